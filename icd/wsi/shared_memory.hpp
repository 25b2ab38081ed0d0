// Zeroed memory that a display server can map too, given its file descriptor. A page is committed when first touched.
#pragma once

#include <cstddef>

namespace scoria {

class SharedMemory {
public:
    /// Throws Error if there is no room.
    explicit SharedMemory(size_t sizeBytes);
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;
    ~SharedMemory();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] int descriptor() const { return descriptor_; }

private:
    size_t sizeBytes_;
    int descriptor_;
    std::byte* address_ = nullptr;
};

} // namespace scoria
