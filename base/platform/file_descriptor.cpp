#include "base/platform/file_descriptor.hpp"

#include "base/error.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <span>

namespace scoria {
namespace {

bool isAnyReadable(std::span<pollfd> files, int timeoutMilliseconds) {
    int readyCount = 0;
    do {
        readyCount = poll(files.data(), files.size(), timeoutMilliseconds);
    } while (readyCount < 0 && errno == EINTR);
    return readyCount > 0;
}

} // namespace

FileDescriptor requireOpened(int result) {
    if (result < 0) {
        failWithErrno(VK_ERROR_TOO_MANY_OBJECTS, "open a file descriptor");
    }
    return FileDescriptor(result);
}

FileDescriptor tryToDuplicate(int descriptor) {
    return FileDescriptor(fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
}

FileDescriptor duplicate(int descriptor) {
    return requireOpened(tryToDuplicate(descriptor).release());
}

bool isReadable(int descriptor, int timeoutMilliseconds) {
    pollfd file = {descriptor, POLLIN, 0};
    return isAnyReadable({&file, 1}, timeoutMilliseconds);
}

void waitUntilReadable(int first, int second) {
    std::array<pollfd, 2> files = {{{first, POLLIN, 0}, {second, POLLIN, 0}}};
    isAnyReadable(files, -1);
}

bool isOpenAndEmpty(int descriptor) {
    struct stat status = {};
    return fstat(descriptor, &status) == 0 && status.st_size == 0;
}

std::pair<FileDescriptor, FileDescriptor> createSocketPair() {
    std::array<int, 2> ends = {};
    const bool isOpen = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
    return {requireOpened(isOpen ? ends[0] : -1), FileDescriptor(ends[1])};
}

void shutDownWriting(int socket) {
    shutdown(socket, SHUT_WR);
}

bool isLocalSocket(int socket) {
    sockaddr_storage address = {};
    socklen_t sizeBytes = sizeof address;
    return getsockname(socket, reinterpret_cast<sockaddr*>(&address), &sizeBytes) == 0 && address.ss_family == AF_UNIX;
}

std::string peerAddress(int socket) {
    sockaddr_storage address = {};
    socklen_t sizeBytes = sizeof address;
    if (getpeername(socket, reinterpret_cast<sockaddr*>(&address), &sizeBytes) != 0 ||
        sizeBytes <= sizeof(sa_family_t)) {
        return {};
    }
    return {reinterpret_cast<const char*>(&address), sizeBytes};
}

} // namespace scoria
