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

} // namespace scoria
