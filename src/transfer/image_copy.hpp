// One region of a copy to or from an image, in the form that commands and host copies share.
#pragma once

#include "src/image/image_storage.hpp"

namespace scoria {

class BufferAddresses;

struct ImageCopy {
    Surface from;
    Surface to;
    const ImageStorage* written = nullptr; ///< The image that `to` is part of, if any.
    ImageRegion region;                    ///< Of that image.

    void run(Workers& workers) const;
};

/// A region of an image, and its texels in linear memory.
struct MemoryRegion {
    VkDeviceAddressRangeKHR memory;
    uint32_t rowLength; ///< In texels; zero for the region's width.
    uint32_t imageHeight;
    VkImageSubresourceLayers subresource;
    VkOffset3D offset;
    VkExtent3D extent;
    /// For a bare device address: one of these must hold the texels, whatever the size of `memory`.
    const BufferAddresses* buffers = nullptr;
};

enum class CopyDirection : uint8_t { ToImage, ToMemory };

/// Throws if the texels do not fit in the memory.
ImageCopy copyWithMemory(const ImageStorage& image, const MemoryRegion& region, CopyDirection direction);

/// Calls `visit` with each bit of `aspects` by itself, or with both masks as they are if they differ.
template <typename Region, typename Visit>
void forEachAspect(Region region, const Visit& visit) {
    const VkImageAspectFlags aspects = region.srcSubresource.aspectMask;
    if (aspects != region.dstSubresource.aspectMask) {
        visit(region);
        return;
    }
    for (VkImageAspectFlags rest = aspects; rest != 0; rest &= rest - 1) {
        region.srcSubresource.aspectMask = rest & -rest;
        region.dstSubresource.aspectMask = rest & -rest;
        visit(region);
    }
}

/// For one aspect of a VkImageCopy or a VkImageResolve, in either version. The extent counts the source's texels.
template <typename Region>
ImageCopy copyBetweenImages(const ImageStorage& from, const ImageStorage& to, const Region& region) {
    const ImageRegion source = from.region(region.srcSubresource, region.srcOffset, region.extent);
    ImageRegion destination = to.region(region.dstSubresource, region.dstOffset, region.extent);
    destination.extent = source.extent;
    return {from.surface(source), to.surface(destination), &to, destination};
}

} // namespace scoria
