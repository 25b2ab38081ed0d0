#include "src/image/surfaces.hpp"

#include "src/image/image_plane.hpp"

#include <algorithm>

namespace scoria {

Surface crop(const Surface& surface, VkOffset3D offset, VkExtent3D extent) {
    const uint32_t x = std::min(static_cast<uint32_t>(offset.x), surface.width);
    const uint32_t y = std::min(static_cast<uint32_t>(offset.y), surface.height);
    const uint32_t layer = std::min(static_cast<uint32_t>(offset.z), surface.layers);
    Surface part = surface;
    part.address = surface.row(y, layer) + size_t{x} * formatInfo(surface.format).blockBytes;
    part.width = std::min(extent.width, surface.width - x);
    part.height = std::min(extent.height, surface.height - y);
    part.layers = std::min(extent.depth, surface.layers - layer);
    return part;
}

ImageData imageDataOf(const Surface& surface, bool is3d) {
    const size_t rowBytes = size_t{surface.width} * formatInfo(surface.format).blockBytes;
    return {.address = surface.address,
            .layerPitchBytes = surface.layerPitchBytes,
            .extent = {surface.width, surface.height, is3d ? surface.layers : 1},
            .layers = is3d ? 1 : surface.layers,
            .samples = surface.samples,
            .rowPaddingBytes = static_cast<uint32_t>(surface.rowPitchBytes - rowBytes),
            .reach = reachOf(surface)};
}

ImageData imageDataOf(std::byte* address, uint64_t sizeBytes, const FormatInfo& format) {
    return {.address = address,
            .extent = {static_cast<uint32_t>(std::min<uint64_t>(sizeBytes / format.blockBytes, INT32_MAX)), 1, 1},
            .reach = AddressRange::of(address, sizeBytes)};
}

uint64_t spannedBytes(const Surface& surface) {
    if (surface.width == 0 || surface.height == 0 || surface.layers == 0) {
        return 0;
    }
    using Wide = unsigned __int128;
    const Wide bytes =
        Wide{surface.layers - 1} * surface.layerPitchBytes + Wide{surface.samples - 1} * surface.samplePitchBytes +
        Wide{surface.height - 1} * surface.rowPitchBytes + Wide{surface.width} * formatInfo(surface.format).blockBytes;
    return static_cast<uint64_t>(std::min<Wide>(bytes, UINT64_MAX));
}

Surface linearSurface(const Surface& shape, std::byte* address, uint32_t rowLength, uint32_t imageHeight) {
    const FormatInfo& format = formatInfo(shape.format);
    Surface linear = shape;
    linear.address = address;
    linear.samples = 1;
    linear.rowPitchBytes = size_t{divideRoundingUp(rowLength, format.blockWidth)} * format.blockBytes;
    if (__builtin_mul_overflow(linear.rowPitchBytes, divideRoundingUp(imageHeight, format.blockHeight),
                               &linear.layerPitchBytes)) {
        linear.layerPitchBytes = SIZE_MAX;
    }
    return linear;
}

Surface withSamples(Surface surface, uint32_t samples) {
    surface.samples = samples;
    surface.rowPitchBytes = size_t{surface.width} * formatInfo(surface.format).blockBytes;
    surface.samplePitchBytes = surface.rowPitchBytes * surface.height;
    surface.layerPitchBytes = surface.samplePitchBytes * samples;
    return surface;
}

} // namespace scoria
