// Arithmetic on rectangles of pixels.
#pragma once

#include "scoria/geometry_abi.hpp"
#include "scoria/vulkan.hpp"

#include <algorithm>

namespace scoria {

/// The part of `rect` that lies in the largest framebuffer.
inline PixelBounds boundsOf(const VkRect2D& rect) {
    const auto last = [](int32_t offset, uint32_t extent) {
        return static_cast<int32_t>(std::min<int64_t>(int64_t{offset} + extent, kMaxImageExtent) - 1);
    };
    return {std::max(rect.offset.x, 0), std::max(rect.offset.y, 0), last(rect.offset.x, rect.extent.width),
            last(rect.offset.y, rect.extent.height)};
}

inline PixelBounds intersect(const PixelBounds& a, const PixelBounds& b) {
    return {std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right), std::min(a.bottom, b.bottom)};
}

} // namespace scoria
