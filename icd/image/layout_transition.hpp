// Layouts change nothing in memory, so only one transition has work to do: a compressed image that starts as zeroed
// memory has zeros where its decoded texels belong, and a block of zeros does not decode to those.
#pragma once

#include "icd/image/image.hpp"

namespace scoria {

/// Calls `decode` with each region that an image barrier or a host transition needs decoded.
template <typename Transition>
void forEachDecode(const Transition& transition, FunctionRef<void(const ImageStorage&, const ImageRegion&)> decode) {
    if (transition.oldLayout != VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT) {
        return;
    }
    if (const ImageStorage& image = Image::from(transition.image)->storage(); image.format().isCompressed()) {
        image.forEachLevel(transition.subresourceRange, [&](const ImageRegion& region) { decode(image, region); });
    }
}

/// Calls `discard` with the texels that an image barrier makes undefined, where a strict run can poison them.
template <typename Transition>
void forEachDiscard(const Transition& transition, FunctionRef<void(const Surface&)> discard) {
    const ImageStorage& image = Image::from(transition.image)->storage();
    const FormatInfo& format = image.format();
    if (transition.oldLayout != VK_IMAGE_LAYOUT_UNDEFINED || transition.newLayout == VK_IMAGE_LAYOUT_UNDEFINED ||
        transition.srcQueueFamilyIndex != transition.dstQueueFamilyIndex || format.isCompressed() ||
        format.kind == FormatKind::Planar || format.blockBytes > 16) {
        return;
    }
    VkImageSubresourceRange range = transition.subresourceRange;
    // With maintenance9, a range may name only some slices of a 3D image.
    if (image.shape().is3d && (range.baseArrayLayer != 0 || range.layerCount != VK_REMAINING_ARRAY_LAYERS)) {
        return;
    }
    for (VkImageAspectFlags rest = range.aspectMask & format.aspects(); rest != 0; rest &= rest - 1) {
        range.aspectMask = rest & -rest;
        image.forEachLevel(range, [&](const ImageRegion& region) { discard(image.surface(region)); });
    }
}

} // namespace scoria
