#include "icd/shared_memory.hpp"

#include "icd/api.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <system_error>

namespace scoria {
namespace {

constexpr int kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

[[noreturn]] void failWithErrno(VkResult result, const char* action) {
    const std::string reason = std::generic_category().message(errno);
    throw Error(result, std::string("cannot ") + action + ": " + reason);
}

} // namespace

SharedMemory::SharedMemory(const char* name, size_t sizeBytes)
    : sizeBytes_(sizeBytes), file_(memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
    if (!file_.isOpen() || ftruncate(file_.get(), static_cast<off_t>(sizeBytes)) != 0 ||
        fcntl(file_.get(), F_ADD_SEALS, kSeals) != 0) {
        failWithErrno(VK_ERROR_OUT_OF_DEVICE_MEMORY, "allocate shared memory");
    }
    map();
}

SharedMemory::SharedMemory(int descriptor, size_t sizeBytes) : sizeBytes_(sizeBytes) {
    const int seals = fcntl(descriptor, F_GET_SEALS);
    struct stat status = {};
    if (seals < 0 || (seals & kSeals) != kSeals || fstat(descriptor, &status) != 0 ||
        static_cast<size_t>(status.st_size) < sizeBytes) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor " + std::to_string(descriptor) +
                                                          " is not of an exported object of " +
                                                          std::to_string(sizeBytes) + " bytes");
    }
    file_ = duplicate(descriptor);
    map();
}

SharedMemory::~SharedMemory() {
    munmap(address_, sizeBytes_);
}

void SharedMemory::map() {
    void* mapping = mmap(nullptr, sizeBytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file_.get(), 0);
    if (mapping == MAP_FAILED) {
        failWithErrno(VK_ERROR_OUT_OF_DEVICE_MEMORY, "map shared memory");
    }
    address_ = static_cast<std::byte*>(mapping);
}

FileDescriptor requireOpened(int result) {
    if (result < 0) {
        failWithErrno(VK_ERROR_TOO_MANY_OBJECTS, "open a file descriptor");
    }
    return FileDescriptor(result);
}

FileDescriptor duplicate(int descriptor) {
    return requireOpened(fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
}

} // namespace scoria
