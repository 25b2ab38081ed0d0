// Memory that another process can map too, given its file descriptor. A page is committed when first touched. The
// file's size is sealed, so that no other process can make an access fault.
#pragma once

#include "scoria/file_descriptor.hpp"

#include <cstddef>

namespace scoria {

class SharedMemory {
public:
    /// Zeroed. `name` shows in /proc. Throws Error if there is no room.
    SharedMemory(const char* name, size_t sizeBytes);
    /// Maps the start of another SharedMemory, and leaves `descriptor` to the caller. Throws Error if it is anything
    /// else, or too small.
    SharedMemory(int descriptor, size_t sizeBytes);
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;
    ~SharedMemory();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] int descriptor() const { return file_.get(); }

private:
    void map();

    size_t sizeBytes_;
    FileDescriptor file_;
    std::byte* address_ = nullptr;
};

/// Owns what a system call has just returned. Throws Error if that is no file descriptor.
FileDescriptor requireOpened(int result);
/// Throws Error if the process may open no more files.
FileDescriptor duplicate(int descriptor);

} // namespace scoria
