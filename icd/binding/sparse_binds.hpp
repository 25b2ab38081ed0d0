// The binds of vkQueueBindSparse, checked when they are submitted and applied when their turn comes.
#pragma once

#include "icd/memory/sparse_range.hpp"
#include "src/image/sparse_tiles.hpp"

#include <memory>
#include <vector>

namespace scoria {

struct SparseBind {
    std::shared_ptr<const SparseRange> range;
    VkDeviceSize offsetBytes;
    VkDeviceSize sizeBytes;
    std::byte* memory; ///< Null to unbind.
    const ImageStorage* image =
        nullptr; ///< With a tile of an image that may be partly resident, in the place of a range.
    uint64_t tile = 0;

    /// Throws if the kernel refuses.
    void apply(SparseTiles& tiles) const;
};

/// In order. Throws Error for a bind that does not fit its resource or its memory.
std::vector<SparseBind> sparseBindsOf(const VkBindSparseInfo& info);

} // namespace scoria
