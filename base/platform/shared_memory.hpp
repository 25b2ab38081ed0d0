// Memory that another process can map too, given its file descriptor. A page is committed when first touched. The
// file's size is sealed, so that no other process can make an access fault.
#pragma once

#include "base/platform/file_descriptor.hpp"
#include "base/platform/pages.hpp"

#include <cstddef>

namespace scoria {

class SharedMemory {
public:
    /// Zeroed. `name` shows in /proc. Throws Error if there is no room.
    SharedMemory(const char* name, size_t sizeBytes);
    /// Maps the start of another SharedMemory or of a dma-buf, and leaves `descriptor` to the caller. Throws Error if
    /// it is anything else, or too small.
    SharedMemory(int descriptor, size_t sizeBytes);

    [[nodiscard]] std::byte* address() const { return pages_.address(); }
    [[nodiscard]] int descriptor() const { return file_.get(); }

private:
    void map(size_t sizeBytes);

    FileDescriptor file_;
    Pages pages_;
};

} // namespace scoria
