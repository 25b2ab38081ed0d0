// Anonymous pages that can appear at more than one address, as sparse binding needs. They take no file descriptor,
// since an application may allocate each block by itself.
#pragma once

#include <cstddef>
#include <vector>

namespace scoria {

/// Zeroed, or null if there is no room.
std::byte* mapSharedPages(size_t sizeBytes);
/// Other addresses of the pages stay valid, and read as zeros.
void freeSharedPages(std::byte* pages, size_t sizeBytes);
/// Replaces whatever is mapped at `place`. Sets errno if it fails.
[[nodiscard]] bool aliasSharedPages(std::byte* pages, size_t sizeBytes, std::byte* place);

/// The blocks of a private mapping that have been replaced by shared pages with the same contents. This serves
/// applications that bind ordinary memory to a sparse resource. Its methods throw Error if there is no room.
class MovedBlocks {
public:
    MovedBlocks(std::byte* mapping, size_t sizeBytes);
    MovedBlocks(const MovedBlocks&) = delete;
    MovedBlocks& operator=(const MovedBlocks&) = delete;
    ~MovedBlocks();

    /// Gives the shared pages of a range that starts at a block. A write to a block while it moves may be lost.
    std::byte* move(size_t offsetBytes, size_t sizeBytes);

private:
    std::byte* mapping_;
    size_t sizeBytes_;
    std::vector<bool> isMoved_;
    std::byte* shared_; ///< As large as the mapping, so that a run of blocks is a run here too.
};

} // namespace scoria
