#include "icd/wsi/shared_memory.hpp"

#include "icd/api.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <system_error>

namespace scoria {

SharedMemory::SharedMemory(size_t sizeBytes)
    : sizeBytes_(sizeBytes), descriptor_(memfd_create("scoria swapchain", MFD_CLOEXEC)) {
    void* mapping = MAP_FAILED;
    if (descriptor_ >= 0 && ftruncate(descriptor_, static_cast<off_t>(sizeBytes)) == 0) {
        mapping = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
    }
    if (mapping == MAP_FAILED) {
        const int reason = errno;
        if (descriptor_ >= 0) {
            close(descriptor_);
        }
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                    "cannot allocate a swapchain image: " + std::generic_category().message(reason));
    }
    address_ = static_cast<std::byte*>(mapping);
}

SharedMemory::~SharedMemory() {
    munmap(address_, sizeBytes_);
    close(descriptor_);
}

} // namespace scoria
