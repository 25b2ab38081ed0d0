// Owns an open file descriptor, or none, and asks the system about one.
#pragma once

#include <unistd.h>

#include <string>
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

/// Owns what a system call has just returned. Throws Error if that is no file descriptor.
FileDescriptor requireOpened(int result);
/// None if the process may open no more files.
FileDescriptor tryToDuplicate(int descriptor);
/// Throws Error in that case.
FileDescriptor duplicate(int descriptor);

/// Waits for up to that long, or for ever if it is negative.
bool isReadable(int descriptor, int timeoutMilliseconds = 0);
/// Waits until either is readable.
void waitUntilReadable(int first, int second);
/// Whether it is open and has no contents, as a sync file has none.
bool isOpenAndEmpty(int descriptor);

/// Two connected sockets. Throws Error if the process may open no more files.
std::pair<FileDescriptor, FileDescriptor> createSocketPair();
/// Makes the socket's peer readable for good, even if a forked child holds the socket too.
void shutDownWriting(int socket);
/// Whether it is of the kind that carries file descriptors.
bool isLocalSocket(int socket);
/// The bytes of the address that it is connected to. Empty if there is none.
std::string peerAddress(int socket);

} // namespace scoria
