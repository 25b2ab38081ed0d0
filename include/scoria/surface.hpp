// Where the texels of one mip level of one plane of an image lie. Rows are linear; each sample has a plane of its
// own; depth and stencil are separate surfaces.
#pragma once

#include "scoria/vulkan.hpp"

#include <cstddef>
#include <cstdint>

namespace scoria {

struct Surface {
    std::byte* address = nullptr; ///< Null for no surface.
    /// Of this plane alone: depth is D16_UNORM, X8_D24_UNORM_PACK32 or D32_SFLOAT, and stencil is S8_UINT.
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t width = 0;
    uint32_t height = 0;
    uint32_t layers = 0; ///< Array layers, or the slices of a 3D image.
    uint32_t samples = 1;
    size_t rowPitchBytes = 0;
    size_t layerPitchBytes = 0;
    size_t samplePitchBytes = 0;

    explicit operator bool() const { return address != nullptr; }

    [[nodiscard]] std::byte* row(uint32_t y, uint32_t layer, uint32_t sample = 0) const {
        return address + y * rowPitchBytes + layer * layerPitchBytes + sample * samplePitchBytes;
    }
};

} // namespace scoria
