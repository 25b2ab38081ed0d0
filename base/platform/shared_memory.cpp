#include "base/platform/shared_memory.hpp"

#include "base/error.hpp"
#include "base/platform/dma_buffer.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

namespace scoria {
namespace {

constexpr int kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

} // namespace

SharedMemory::SharedMemory(const char* name, size_t sizeBytes)
    : file_(memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
    if (!file_.isOpen() || ftruncate(file_.get(), static_cast<off_t>(sizeBytes)) != 0 ||
        fcntl(file_.get(), F_ADD_SEALS, kSeals) != 0) {
        failWithErrno(VK_ERROR_OUT_OF_DEVICE_MEMORY, "allocate shared memory");
    }
    map(sizeBytes);
}

SharedMemory::SharedMemory(int descriptor, size_t sizeBytes) {
    const int seals = fcntl(descriptor, F_GET_SEALS);
    struct stat status = {};
    const bool isSealedFile = seals >= 0 && (seals & kSeals) == kSeals && fstat(descriptor, &status) == 0;
    if (sizeOfDmaBuffer(descriptor).value_or(isSealedFile ? static_cast<size_t>(status.st_size) : 0) < sizeBytes) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor " + std::to_string(descriptor) +
                                                          " is not of an exported object of " +
                                                          std::to_string(sizeBytes) + " bytes");
    }
    file_ = duplicate(descriptor);
    map(sizeBytes);
}

void SharedMemory::map(size_t sizeBytes) {
    pages_ = Pages::ofFile(file_.get(), sizeBytes);
    if (!pages_) {
        failWithErrno(VK_ERROR_OUT_OF_DEVICE_MEMORY, "map shared memory");
    }
}

} // namespace scoria
