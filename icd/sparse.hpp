// Sparse buffers and images. Each has an address range of its own for life, so views, descriptors and commands treat
// it like any other, and a bind only changes which pages lie behind it.
#pragma once

#include "icd/api.hpp"

#include <memory>
#include <vector>

namespace scoria {

/// Where nothing is bound there are private pages, which start as zeros. So no access faults.
class SparseRange {
public:
    /// Rounds up to whole blocks. Throws Error if the address space has no room.
    explicit SparseRange(VkDeviceSize sizeBytes);
    SparseRange(const SparseRange&) = delete;
    SparseRange& operator=(const SparseRange&) = delete;
    ~SparseRange();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return sizeBytes_; }

private:
    VkDeviceSize sizeBytes_;
    std::byte* address_;
};

struct SparseBind {
    std::shared_ptr<const SparseRange> range;
    VkDeviceSize offsetBytes;
    VkDeviceSize sizeBytes;
    std::byte* memory; ///< Null to unbind.

    /// Throws if the kernel refuses.
    void apply() const;
};

/// In order. Throws Error for a bind that does not fit its resource or its memory.
std::vector<SparseBind> sparseBindsOf(const VkBindSparseInfo& info);

} // namespace scoria
