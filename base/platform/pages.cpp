#include "base/platform/pages.hpp"

#include "scoria/address.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace scoria {
namespace {

constexpr size_t kHugePageBytes = 2 << 20;
constexpr int kPrivate = MAP_PRIVATE | MAP_ANONYMOUS;

void* map(size_t sizeBytes, int flags, void* place = nullptr, int descriptor = -1) {
    return mmap(place, sizeBytes, PROT_READ | PROT_WRITE, flags, descriptor, 0);
}

} // namespace

Pages::Pages(void* mapping, size_t sizeBytes) {
    if (mapping != MAP_FAILED) {
        address_ = static_cast<std::byte*>(mapping);
        sizeBytes_ = sizeBytes;
    }
}

Pages::~Pages() {
    if (address_ == nullptr) {
        return;
    }
    const int error = errno;
    if (mayHaveAliases_) {
        // An alias of one of the pages would otherwise keep them all.
        madvise(address_, sizeBytes_, MADV_REMOVE);
    }
    munmap(address_, sizeBytes_);
    errno = error;
}

void Pages::swap(Pages& other) noexcept {
    std::swap(address_, other.address_);
    std::swap(sizeBytes_, other.sizeBytes_);
    std::swap(mayHaveAliases_, other.mayHaveAliases_);
}

Pages Pages::allocate(size_t sizeBytes) {
    if (sizeBytes < kHugePageBytes) {
        return {map(sizeBytes, kPrivate), sizeBytes};
    }
    // Huge pages need an aligned start, so a larger range is cut down.
    const size_t keptBytes = roundUp(sizeBytes, sysconf(_SC_PAGESIZE));
    Pages pages(map(keptBytes + kHugePageBytes, kPrivate), sizeBytes);
    if (pages) {
        const size_t skippedBytes = -reinterpret_cast<uintptr_t>(pages.address_) % kHugePageBytes;
        if (skippedBytes != 0) {
            munmap(pages.address_, skippedBytes);
        }
        pages.address_ += skippedBytes;
        munmap(pages.address_ + keptBytes, kHugePageBytes - skippedBytes);
        pages.preferHugePagesFrom(0);
    }
    return pages;
}

Pages Pages::reserve(size_t sizeBytes) {
    return {map(sizeBytes, kPrivate | MAP_NORESERVE), sizeBytes};
}

Pages Pages::share(size_t sizeBytes) {
    Pages pages(map(sizeBytes, MAP_SHARED | MAP_ANONYMOUS), sizeBytes);
    pages.mayHaveAliases_ = true;
    return pages;
}

Pages Pages::ofFile(int descriptor, size_t sizeBytes) {
    return {map(sizeBytes, MAP_SHARED, nullptr, descriptor), sizeBytes};
}

Pages Pages::executable(std::span<const std::byte> head, std::span<const std::byte> rest) {
    const size_t sizeBytes = head.size() + rest.size();
    Pages pages(map(sizeBytes, kPrivate), sizeBytes);
    if (!pages) {
        return {};
    }
    std::ranges::copy(rest, std::ranges::copy(head, pages.address_).out);
    auto* code = reinterpret_cast<char*>(pages.address_);
    __builtin___clear_cache(code, code + sizeBytes);
    return mprotect(code, sizeBytes, PROT_READ | PROT_EXEC) == 0 ? std::move(pages) : Pages();
}

void Pages::preferHugePagesFrom(size_t offsetBytes) const {
    madvise(address_ + offsetBytes, sizeBytes_ - offsetBytes, MADV_HUGEPAGE);
}

bool Pages::alias(size_t offsetBytes, std::span<std::byte> sharedPages) const {
    // With an old size of zero, mremap keeps the old address too.
    constexpr int kFlags = MREMAP_MAYMOVE | MREMAP_FIXED;
    const auto remap = [&](size_t oldBytes, int flags) {
        return mremap(sharedPages.data(), oldBytes, sharedPages.size(), flags, address_ + offsetBytes) != MAP_FAILED;
    };
    if (remap(0, kFlags)) {
        return true;
    }
    // qemu-user refuses that. Since Linux 5.13 a flag does the same, though the old address must fault its pages in
    // again.
    constexpr int kKeepOldAddress = 4; // MREMAP_DONTUNMAP, which glibc 2.28 does not name.
    const int error = errno;
    const bool isAliased = remap(sharedPages.size(), kFlags | kKeepOldAddress);
    errno = error;
    return isAliased;
}

bool Pages::reserveAnew(size_t offsetBytes, size_t sizeBytes) const {
    return map(sizeBytes, kPrivate | MAP_NORESERVE | MAP_FIXED, address_ + offsetBytes) != MAP_FAILED;
}

uint64_t physicalMemoryBytes() {
    static const auto sizeBytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    return sizeBytes;
}

} // namespace scoria
