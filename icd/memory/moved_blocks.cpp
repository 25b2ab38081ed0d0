#include "icd/memory/moved_blocks.hpp"

#include "icd/memory/memory.hpp"

#include <cstring>

namespace scoria {

MovedBlocks::MovedBlocks(const Pages& mapping)
    : mapping_(mapping), isMoved_(roundUp(mapping.sizeBytes(), kSparseBlockBytes) / kSparseBlockBytes),
      shared_(Pages::share(mapping.sizeBytes())) {
    if (!shared_) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
    }
}

std::byte* MovedBlocks::move(size_t offsetBytes, size_t sizeBytes) {
    for (size_t start = offsetBytes; start < offsetBytes + sizeBytes; start += kSparseBlockBytes) {
        if (isMoved_[start / kSparseBlockBytes]) {
            continue;
        }
        const size_t blockBytes = std::min<size_t>(kSparseBlockBytes, mapping_.sizeBytes() - start);
        std::memcpy(shared_.address() + start, mapping_.address() + start, blockBytes);
        if (!mapping_.alias(start, {shared_.address() + start, blockBytes})) {
            throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
        }
        isMoved_[start / kSparseBlockBytes] = true;
    }
    return shared_.address() + offsetBytes;
}

} // namespace scoria
