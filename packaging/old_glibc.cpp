// What Debian 12's libraries and headers use of glibc, and glibc 2.28 lacks. old_glibc.py gives this library to the
// packaged binaries, and takes the versions off these symbols. So a program whose own glibc has one gives it to the
// driver, and this one is left unused.
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <span>

namespace {

using Main = int(int, char**, char**);
using Constructor = void(int, char**, char**);

/// On x86-64 and ARM64, the kernel's structure is both `stat` and `stat64`.
int statAt(int folder, const char* path, void* status, int flags) {
    return static_cast<int>(syscall(SYS_newfstatat, folder, path, status, flags));
}

/// Since 2.34, a program's start-up code leaves this to glibc.
void runConstructors(int argumentCount, char** arguments, char** environment) {
    const link_map& program = *_r_debug.r_map;
    Constructor** array = nullptr;
    size_t count = 0;
    for (const ElfW(Dyn)* entry = program.l_ld; entry->d_tag != DT_NULL; ++entry) {
        if (entry->d_tag == DT_INIT) {
            reinterpret_cast<Constructor*>(program.l_addr + entry->d_un.d_ptr)(argumentCount, arguments, environment);
        } else if (entry->d_tag == DT_INIT_ARRAY) {
            array = reinterpret_cast<Constructor**>(program.l_addr + entry->d_un.d_ptr);
        } else if (entry->d_tag == DT_INIT_ARRAYSZ) {
            count = entry->d_un.d_val / sizeof(*array);
        }
    }
    for (Constructor* constructor : std::span(array, count)) {
        constructor(argumentCount, arguments, environment);
    }
}

struct ObjectSearch {
    uintptr_t address;
    dl_find_object* result;
};

int describeIfItHolds(dl_phdr_info* object, size_t /*infoBytes*/, void* data) {
    const auto& search = *static_cast<ObjectSearch*>(data);
    uintptr_t start = UINTPTR_MAX;
    uintptr_t end = 0;
    uintptr_t frames = 0;
    for (const ElfW(Phdr) & segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
        const uintptr_t address = object->dlpi_addr + segment.p_vaddr;
        if (segment.p_type == PT_LOAD) {
            start = std::min(start, address);
            end = std::max(end, address + segment.p_memsz);
        } else if (segment.p_type == PT_GNU_EH_FRAME) {
            frames = address;
        }
    }
    if (search.address < start || search.address >= end) {
        return 0;
    }
    *search.result = {.dlfo_map_start = reinterpret_cast<void*>(start),
                      .dlfo_map_end = reinterpret_cast<void*>(end),
                      .dlfo_eh_frame = reinterpret_cast<void*>(frames)};
    return 1;
}

} // namespace

#pragma GCC visibility push(default)
extern "C" {

/// False is always safe.
char __libc_single_threaded = 0;

int __libc_start_main(Main* main, int argumentCount, char** arguments, Constructor* init, void (*fini)(),
                      void (*linkerFini)(), void* stackEnd);

/// Programs call this in place of __libc_start_main, whose name is as long.
int scoria_start_main(Main* main, int argumentCount, char** arguments, Constructor* /*init*/, void (*fini)(),
                      void (*linkerFini)(), void* stackEnd) {
    return __libc_start_main(main, argumentCount, arguments, runConstructors, fini, linkerFini, stackEnd);
}

int stat(const char* path, struct stat* status) noexcept {
    return statAt(AT_FDCWD, path, status, 0);
}

int lstat(const char* path, struct stat* status) noexcept {
    return statAt(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int fstatat(int folder, const char* path, struct stat* status, int flags) noexcept {
    return statAt(folder, path, status, flags);
}

int fstat(int file, struct stat* status) noexcept {
    return static_cast<int>(syscall(SYS_fstat, file, status));
}

int fstat64(int file, struct stat64* status) noexcept {
    return static_cast<int>(syscall(SYS_fstat, file, status));
}

pid_t gettid() noexcept {
    return static_cast<pid_t>(syscall(SYS_gettid));
}

/// As in glibc, a failure ends the process, since there is no way to report it.
uint32_t arc4random() noexcept {
    uint32_t value = 0;
    if (getentropy(&value, sizeof(value)) != 0) {
        std::abort();
    }
    return value;
}

struct mallinfo2 mallinfo2() noexcept {
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    const struct mallinfo old = mallinfo();
    const auto widen = [](int value) { return size_t{static_cast<unsigned>(value)}; };
    return {widen(old.arena),   widen(old.ordblks), widen(old.smblks),   widen(old.hblks),    widen(old.hblkhd),
            widen(old.usmblks), widen(old.fsmblks), widen(old.uordblks), widen(old.fordblks), widen(old.keepcost)};
}

/// For a condition on the real-time clock, as those of libstdc++ are. A wait is cut to an hour, so that nothing
/// overflows, and only `clock` says whether the time is up. Any other end is a spurious wake-up.
int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const timespec* deadline) {
    constexpr int64_t kSecond = 1'000'000'000;
    const auto nanosecondsLeft = [&] {
        timespec now = {};
        clock_gettime(clock, &now);
        const int64_t seconds = std::clamp(deadline->tv_sec, now.tv_sec - 1, now.tv_sec + 3600) - now.tv_sec;
        return std::max<int64_t>(seconds * kSecond + deadline->tv_nsec - now.tv_nsec, 0);
    };
    const int64_t left = nanosecondsLeft();
    timespec end = {};
    clock_gettime(CLOCK_REALTIME, &end);
    end = {end.tv_sec + (end.tv_nsec + left) / kSecond, (end.tv_nsec + left) % kSecond};
    const int result = pthread_cond_timedwait(condition, mutex, &end);
    return result == ETIMEDOUT && nanosecondsLeft() > 0 ? 0 : result;
}

/// For libgcc's unwinder, which does not read `dlfo_link_map`.
int _dl_find_object(void* address, dl_find_object* result) noexcept {
    ObjectSearch search = {reinterpret_cast<uintptr_t>(address), result};
    return dl_iterate_phdr(describeIfItHolds, &search) != 0 ? 0 : -1;
}

} // extern "C"
#pragma GCC visibility pop
