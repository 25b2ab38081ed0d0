// Copies whose regions are read from memory when they run. A region need only be aligned to four bytes. Each throws
// Error for an address that no buffer holds.
#pragma once

#include "src/transfer/image_copy.hpp"

namespace scoria {

struct IndirectByteCopies {
    const std::byte* regions; ///< Of VkCopyMemoryIndirectCommandKHR.
    VkDeviceSize strideBytes;
    uint32_t count;

    void run(Workers& workers, const BufferAddresses& buffers) const;
};

struct IndirectImageCopy {
    const std::byte* region; ///< A VkCopyMemoryToImageIndirectCommandKHR.
    const ImageStorage* image;
    VkImageSubresourceLayers layers; ///< Unlike those of other copies, they name the slices of a 3D image.

    void run(Workers& workers, const BufferAddresses& buffers) const;
};

} // namespace scoria
