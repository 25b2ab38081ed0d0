#include "icd/shared_pages.hpp"

#include "icd/memory.hpp"

#include <sys/mman.h>

#include <cstring>

namespace scoria {

std::byte* mapSharedPages(size_t sizeBytes) {
    void* mapping = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return mapping != MAP_FAILED ? static_cast<std::byte*>(mapping) : nullptr;
}

void freeSharedPages(std::byte* pages, size_t sizeBytes) {
    // A sparse resource that is still bound to one of the pages would otherwise keep them all.
    madvise(pages, sizeBytes, MADV_REMOVE);
    munmap(pages, sizeBytes);
}

bool aliasSharedPages(std::byte* pages, size_t sizeBytes, std::byte* place) {
    // With an old size of zero, mremap keeps the old address too.
    return mremap(pages, 0, sizeBytes, MREMAP_MAYMOVE | MREMAP_FIXED, place) != MAP_FAILED;
}

MovedBlocks::MovedBlocks(std::byte* mapping, size_t sizeBytes)
    : mapping_(mapping), sizeBytes_(sizeBytes), isMoved_(roundUp(sizeBytes, kSparseBlockBytes) / kSparseBlockBytes),
      shared_(mapSharedPages(sizeBytes)) {
    if (shared_ == nullptr) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
    }
}

MovedBlocks::~MovedBlocks() {
    freeSharedPages(shared_, sizeBytes_);
}

std::byte* MovedBlocks::move(size_t offsetBytes, size_t sizeBytes) {
    for (size_t start = offsetBytes; start < offsetBytes + sizeBytes; start += kSparseBlockBytes) {
        if (isMoved_[start / kSparseBlockBytes]) {
            continue;
        }
        const size_t blockBytes = std::min<size_t>(kSparseBlockBytes, sizeBytes_ - start);
        std::memcpy(shared_ + start, mapping_ + start, blockBytes);
        if (!aliasSharedPages(shared_ + start, blockBytes, mapping_ + start)) {
            throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
        }
        isMoved_[start / kSparseBlockBytes] = true;
    }
    return shared_ + offsetBytes;
}

} // namespace scoria
