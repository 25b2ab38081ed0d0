// The format table: one row for each format, which drives fetch, sampling, attachments, copies and the features that
// the device reports.
#pragma once

#include "scoria/vulkan.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace scoria {

enum class NumericFormat : uint8_t { None, Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Ufloat, Sfloat, Srgb };

enum class FormatKind : uint8_t {
    Undefined,
    Color,
    SharedExponent, ///< Colour whose components are mantissas, with one exponent in the bits above them.
    Depth,
    Stencil,
    DepthStencil, ///< Stored as a depth plane and a stencil plane.
    Compressed,
    Packed422, ///< Two texels a block. They share R and B, and the second G lies half a block after the first.
    Planar,
};

enum class Compression : uint8_t {
    None,
    Bc1Rgb,
    Bc1Rgba,
    Bc2,
    Bc3,
    Bc4,
    Bc5,
    Bc6h,
    Bc7,
    Etc2Rgb,
    Etc2RgbA1,
    Etc2Rgba,
    EacR,
    EacRg,
    Astc,
};

/// Where a component lies in a texel, counted from the lowest bit of its first byte.
struct ComponentBits {
    uint16_t offset = 0;
    uint16_t count = 0; ///< Zero for a missing component.
};

struct FormatInfo {
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint8_t blockBytes = 0; ///< Of a texel, or of a compressed block. Zero for a format with several planes.
    NumericFormat numeric = NumericFormat::None;
    std::array<ComponentBits, 4> components = {}; ///< R, G, B and A. Depth or stencil alone is R.
    FormatKind kind = FormatKind::Undefined;
    uint8_t blockWidth = 1;
    uint8_t blockHeight = 1;
    uint8_t chromaShiftX = 0; ///< 1 if R and B have half as many columns as G.
    uint8_t chromaShiftY = 0;
    uint8_t planeCount = 1;
    std::array<VkFormat, 3> planes = {}; ///< What each plane is stored as: the format itself, if it has but one.
    Compression compression = Compression::None;
    /// What one texel is read as: the decoded form of a compressed format, or half a block of a packed 4:2:2 one.
    VkFormat decoded = VK_FORMAT_UNDEFINED;
    std::string_view name; ///< Without VK_FORMAT_.

    [[nodiscard]] bool isInteger() const { return numeric == NumericFormat::Uint || numeric == NumericFormat::Sint; }
    /// Whether it is an uncompressed colour format with one texel a block.
    [[nodiscard]] bool isColor() const { return kind == FormatKind::Color || kind == FormatKind::SharedExponent; }
    [[nodiscard]] bool isCompressed() const { return kind == FormatKind::Compressed; }
    [[nodiscard]] bool hasDepth() const { return kind == FormatKind::Depth || kind == FormatKind::DepthStencil; }
    [[nodiscard]] bool hasStencil() const { return kind == FormatKind::Stencil || kind == FormatKind::DepthStencil; }
    [[nodiscard]] bool is64Bit() const { return components[0].count == 64; }
    /// Whether it is a colour format whose components sit at the top of 16 bits, as those for video do.
    [[nodiscard]] bool isPadded() const {
        const auto [offset, count] = components[0];
        return isColor() && count > 8 && offset != 0 && offset + count == 16;
    }
    /// Depth, stencil or both; or colour, which stands for all the planes of a planar format.
    [[nodiscard]] VkImageAspectFlags aspects() const;
    /// The index into `planes` of the lowest of `aspect`'s bits.
    [[nodiscard]] uint32_t planeOf(VkImageAspectFlags aspect) const;
};

/// The row of VK_FORMAT_UNDEFINED for a format that the table lacks.
const FormatInfo& formatInfo(VkFormat format);

/// Every row, starting with that of VK_FORMAT_UNDEFINED. There are at most 256.
std::span<const FormatInfo> allFormats();

/// The position of a format in allFormats().
uint8_t formatIndex(VkFormat format);

/// A clear colour as the little-endian words of one texel of an uncompressed colour format, or of a depth or
/// stencil plane, whose value is the first component.
std::array<uint32_t, 4> encodeClearColor(VkFormat format, const VkClearColorValue& color);

} // namespace scoria
