#include "base/platform/dma_buffer.hpp"

#include "base/error.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/vfs.h>

#include <cstdint>

namespace scoria {
namespace {

// These are the kernel's interface, which the headers of the oldest systems that the driver is built on lack.
struct CreateRequest {
    uint32_t memoryFile;
    uint32_t flags;
    uint64_t offsetBytes;
    uint64_t sizeBytes;
};
constexpr uint32_t kCloseOnExec = 1;
constexpr unsigned long kCreate = _IOW('u', 0x42, CreateRequest);
constexpr long kDmaBufferFileSystem = 0x444D4142;

FileDescriptor openDevice() {
    return FileDescriptor(open("/dev/udmabuf", O_RDWR | O_CLOEXEC));
}

} // namespace

bool kernelOffersDmaBuffers() {
    static const bool isOffered = openDevice().isOpen();
    return isOffered;
}

FileDescriptor createDmaBuffer(int memoryFile, size_t sizeBytes) {
    const CreateRequest request{static_cast<uint32_t>(memoryFile), kCloseOnExec, 0, sizeBytes};
    FileDescriptor buffer(ioctl(openDevice().get(), kCreate, &request));
    if (!buffer.isOpen()) {
        failWithErrno(VK_ERROR_OUT_OF_DEVICE_MEMORY, "make a dma-buf");
    }
    return buffer;
}

std::optional<size_t> sizeOfDmaBuffer(int descriptor) {
    struct statfs system = {};
    if (fstatfs(descriptor, &system) != 0 || system.f_type != kDmaBufferFileSystem) {
        return std::nullopt;
    }
    const off_t end = lseek(descriptor, 0, SEEK_END);
    return end >= 0 ? std::optional(static_cast<size_t>(end)) : std::nullopt;
}

} // namespace scoria
