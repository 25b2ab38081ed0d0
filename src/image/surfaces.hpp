// Surfaces made from other surfaces: parts of one, and the same texels as they lie in a buffer or in a pass's memory.
#pragma once

#include "jit/image/image_keys.hpp"
#include "scoria/surface.hpp"

namespace scoria {

/// The part of a surface that starts at `offset`, whose z is a layer, cut to fit inside it.
Surface crop(const Surface& surface, VkOffset3D offset, VkExtent3D extent);

/// A surface as a view of one level, whose layers are the slices of a volume if `is3d`.
ImageData imageDataOf(const Surface& surface, bool is3d);

/// Texels of that format in a row, as a texel buffer has them.
ImageData imageDataOf(std::byte* address, uint64_t sizeBytes, const FormatInfo& format);

/// From its first texel to the end of its last. The size saturates, as an application may give any pitch.
uint64_t spannedBytes(const Surface& surface);

inline AddressRange reachOf(const Surface& surface) {
    return AddressRange::of(surface.address, surface ? spannedBytes(surface) : 0);
}

/// The texels of `shape`, in rows of `rowLength` texels and layers of `imageHeight` rows that start at `address`.
Surface linearSurface(const Surface& shape, std::byte* address, uint32_t rowLength, uint32_t imageHeight);

/// The same texels with so many samples each, and no padding. The caller gives it memory of spannedBytes().
Surface withSamples(Surface surface, uint32_t samples);

} // namespace scoria
