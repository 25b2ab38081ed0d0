// Sparse buffers and images. Each has an address range of its own for life, so views, descriptors and commands treat
// it like any other, and a bind only changes which pages lie behind it.
#pragma once

#include "base/platform/pages.hpp"
#include "icd/core/api.hpp"
#include "icd/instance/memory_types.hpp"

namespace scoria {

/// Where nothing is bound there are private pages, which start as zeros. So no access faults.
class SparseRange {
public:
    /// Rounds up to whole blocks. Throws Error if the address space has no room.
    explicit SparseRange(VkDeviceSize sizeBytes) : pages_(Pages::reserve(roundUp(sizeBytes, kSparseBlockBytes))) {
        if (!pages_) {
            throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
        }
    }

    [[nodiscard]] const Pages& pages() const { return pages_; }
    [[nodiscard]] std::byte* address() const { return pages_.address(); }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return pages_.sizeBytes(); }

private:
    Pages pages_;
};

} // namespace scoria
