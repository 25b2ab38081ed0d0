// The blocks of a private mapping that have been replaced by shared pages with the same contents. This serves
// applications that bind ordinary memory to a sparse resource. Its methods throw Error if there is no room.
#pragma once

#include "base/platform/pages.hpp"

#include <cstddef>
#include <vector>

namespace scoria {

class MovedBlocks {
public:
    explicit MovedBlocks(const Pages& mapping);

    /// Gives the shared pages of a range that starts at a block. A write to a block while it moves may be lost.
    std::byte* move(size_t offsetBytes, size_t sizeBytes);

private:
    const Pages& mapping_;
    std::vector<bool> isMoved_;
    Pages shared_; ///< As large as the mapping, so that a run of blocks is a run here too.
};

} // namespace scoria
