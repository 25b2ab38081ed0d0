#include "failing_allocations.hpp"

#include <dlfcn.h>
#include <link.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <new>

namespace scoria::test {
namespace {

Failures plan;
std::atomic<int64_t> made = 0;
std::atomic<int64_t> held = 0;
std::atomic<int64_t> madeByCompiler = 0;

bool isIn(void* code, const char* library) {
    dl_find_object found;
    return _dl_find_object(code, &found) == 0 && std::strstr(found.dlfo_link_map->l_name, library) != nullptr;
}

bool fails(void* caller) {
    const bool isCompiler = isIn(caller, "libscoria_compiler");
    madeByCompiler += isCompiler ? 1 : 0;
    // The standard library allocates for the driver's strings and threads.
    const bool counts = plan.inCompiler ? isCompiler : isIn(caller, "libvulkan_scoria") || isIn(caller, "libstdc++");
    if (!counts) {
        return false;
    }
    const int64_t index = made++;
    return plan.last ? index >= plan.first : index == plan.first;
}

void* allocateAligned(size_t size, size_t alignment) {
    void* memory = nullptr;
    return posix_memalign(&memory, std::max(alignment, sizeof(void*)), std::max<size_t>(size, 1)) == 0 ? memory
                                                                                                       : nullptr;
}

void* allocate(void* caller, size_t size, size_t alignment = __STDCPP_DEFAULT_NEW_ALIGNMENT__) {
    void* memory = fails(caller) ? nullptr : allocateAligned(size, alignment);
    held += memory != nullptr ? 1 : 0;
    return memory;
}

void* orThrow(void* memory) {
    return memory != nullptr ? memory : throw std::bad_alloc();
}

void release(void* memory) {
    held -= memory != nullptr ? 1 : 0;
    free(memory);
}

int64_t pagesOf(void* caller, size_t size) {
    return isIn(caller, "libvulkan_scoria") ? static_cast<int64_t>((size + 4095) / 4096) : 0;
}

} // namespace

int64_t planFailures(const Failures& failures) {
    plan = failures;
    return made.exchange(0);
}

int64_t heldAllocations() {
    return held;
}

int64_t compilerAllocations() {
    return madeByCompiler;
}

const VkAllocationCallbacks& failingCallbacks() {
    static const VkAllocationCallbacks callbacks = {
        .pfnAllocation = [](void*, size_t size, size_t alignment,
                            VkSystemAllocationScope) { return allocate(__builtin_return_address(0), size, alignment); },
        .pfnReallocation =
            [](void*, void* memory, size_t size, size_t, VkSystemAllocationScope) {
                held += (memory == nullptr ? 1 : 0) - (size == 0 ? 1 : 0);
                return realloc(memory, size);
            },
        .pfnFree = [](void*, void* memory) { release(memory); }};
    return callbacks;
}

} // namespace scoria::test

using namespace scoria::test;

#pragma GCC visibility push(default)

extern "C" void* aligned_alloc(size_t alignment, size_t size) noexcept {
    return fails(__builtin_return_address(0)) ? nullptr : allocateAligned(size, alignment);
}

extern "C" void* mmap(void* address, size_t size, int protection, int flags, int file, off_t offset) noexcept {
    if (fails(__builtin_return_address(0))) {
        errno = ENOMEM;
        return MAP_FAILED;
    }
    auto* mapping = reinterpret_cast<void*>(syscall(SYS_mmap, address, size, protection, flags, file, offset));
    held += mapping != MAP_FAILED ? pagesOf(__builtin_return_address(0), size) : 0;
    return mapping;
}

extern "C" int munmap(void* address, size_t size) noexcept {
    held -= pagesOf(__builtin_return_address(0), size);
    return static_cast<int>(syscall(SYS_munmap, address, size));
}

// A sanitizer's forms do not call one another as the standard library's do, so each is replaced.
#define SCORIA_REPLACE(new, delete)                                                                                    \
    void* operator new(size_t size) {                                                                                  \
        return orThrow(allocate(__builtin_return_address(0), size));                                                   \
    }                                                                                                                  \
    void* operator new(size_t size, std::align_val_t alignment) {                                                      \
        return orThrow(allocate(__builtin_return_address(0), size, static_cast<size_t>(alignment)));                   \
    }                                                                                                                  \
    void* operator new(size_t size, const std::nothrow_t&) noexcept {                                                  \
        return allocate(__builtin_return_address(0), size);                                                            \
    }                                                                                                                  \
    void operator delete(void* memory) noexcept {                                                                      \
        release(memory);                                                                                               \
    }                                                                                                                  \
    void operator delete(void* memory, size_t) noexcept {                                                              \
        release(memory);                                                                                               \
    }                                                                                                                  \
    void operator delete(void* memory, std::align_val_t) noexcept {                                                    \
        release(memory);                                                                                               \
    }                                                                                                                  \
    void operator delete(void* memory, size_t, std::align_val_t) noexcept {                                            \
        release(memory);                                                                                               \
    }

SCORIA_REPLACE(new, delete)
SCORIA_REPLACE(new[], delete[])

#pragma GCC visibility pop
