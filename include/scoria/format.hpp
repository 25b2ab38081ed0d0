// The format table: one row for each format, which drives fetch, sampling, attachments, copies and the features that
// the device reports.
#pragma once

#include "scoria/vulkan.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace scoria {

enum class NumericFormat : uint8_t { None, Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Ufloat, Sfloat, Srgb };

/// Where a component lies in a texel, counted from the lowest bit of its first byte.
struct ComponentBits {
    uint16_t offset = 0;
    uint16_t count = 0; ///< Zero for a missing component.
};

struct FormatInfo {
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint8_t blockBytes = 0; ///< Of a texel, or of a compressed block.
    NumericFormat numeric = NumericFormat::None;
    std::array<ComponentBits, 4> components = {}; ///< R, G, B and A. Depth or stencil alone is R.

    [[nodiscard]] bool isInteger() const { return numeric == NumericFormat::Uint || numeric == NumericFormat::Sint; }
};

/// The row of VK_FORMAT_UNDEFINED for a format that the table lacks.
const FormatInfo& formatInfo(VkFormat format);

/// A clear colour as the little-endian words of one texel of an uncompressed colour format.
std::array<uint32_t, 4> encodeClearColor(VkFormat format, const VkClearColorValue& color);

} // namespace scoria
