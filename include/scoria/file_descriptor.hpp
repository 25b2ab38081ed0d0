// Owns an open file descriptor, or none.
#pragma once

#include <unistd.h>

#include <utility>

namespace scoria {

class FileDescriptor {
public:
    /// A negative number, as a failed system call gives, stands for none.
    explicit FileDescriptor(int number = -1) : number_(number) {}
    FileDescriptor(FileDescriptor&& other) noexcept : number_(other.release()) {}
    FileDescriptor& operator=(FileDescriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~FileDescriptor() {
        if (isOpen()) {
            close(number_);
        }
    }

    [[nodiscard]] bool isOpen() const { return number_ >= 0; }
    [[nodiscard]] int get() const { return number_; }
    /// The caller must close it.
    int release() { return std::exchange(number_, -1); }

private:
    int number_;
};

} // namespace scoria
