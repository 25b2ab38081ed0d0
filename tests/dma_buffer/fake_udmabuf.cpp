// Preloaded, this stands in for the kernel's udmabuf device, and refuses what that refuses. Its dma-buf is the memory
// file opened again, with O_APPEND as the mark.
#include <fcntl.h>
#include <linux/magic.h>
#include <linux/udmabuf.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <string>

namespace {

int openFile(const std::string& path, int flags, mode_t mode) {
    return static_cast<int>(syscall(SYS_openat, AT_FDCWD, path.c_str(), flags, mode));
}

} // namespace

// The C library declares two of these with a variable list, which the calling conventions pass in the same registers.
int fakeOpen(const char* path, int flags, mode_t mode) asm("open");
int fakeIoctl(int descriptor, unsigned long request, void* argument) asm("ioctl");
int fakeFstatfs(int descriptor, struct statfs* system) asm("fstatfs");

[[gnu::visibility("default")]] int fakeOpen(const char* path, int flags, mode_t mode) {
    return openFile(path == std::string("/dev/udmabuf") ? "/dev/null" : path, flags, mode);
}

[[gnu::visibility("default")]] int fakeIoctl(int descriptor, unsigned long request, void* argument) {
    if (request != UDMABUF_CREATE) {
        return static_cast<int>(syscall(SYS_ioctl, descriptor, request, argument));
    }
    const auto& create = *static_cast<const udmabuf_create*>(argument);
    const auto file = static_cast<int>(create.memfd);
    const bool isSealed = (fcntl(file, F_GET_SEALS) & (F_SEAL_SHRINK | F_SEAL_WRITE)) == F_SEAL_SHRINK;
    if (!isSealed || create.size % static_cast<size_t>(getpagesize()) != 0 ||
        static_cast<off_t>(create.offset + create.size) > lseek(file, 0, SEEK_END)) {
        errno = EINVAL;
        return -1;
    }
    return openFile("/proc/self/fd/" + std::to_string(file), O_RDWR | O_APPEND | O_CLOEXEC, 0);
}

[[gnu::visibility("default")]] int fakeFstatfs(int descriptor, struct statfs* system) {
    const auto result = static_cast<int>(syscall(SYS_fstatfs, descriptor, system));
    if (result == 0 && system->f_type == TMPFS_MAGIC && (fcntl(descriptor, F_GETFL) & O_APPEND) != 0) {
        system->f_type = DMA_BUF_MAGIC;
    }
    return result;
}
