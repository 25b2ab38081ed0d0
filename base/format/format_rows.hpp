// Makes the rows of the format table at compile time. A format's name already spells out its components, their order
// and their numeric format (see "Representation and Texel Block Size" in the spec), so a row reads them from there.
#pragma once

#include "base/format/format.hpp"

#include <utility>

namespace scoria::format_rows {

struct Named {
    constexpr Named(VkFormat value, std::string_view text) : format(value), name(text) {}

    [[nodiscard]] constexpr bool has(std::string_view part) const { return name.find(part) != std::string_view::npos; }

    VkFormat format;
    std::string_view name;
};

/// What the planes of a planar format are stored as.
struct PlaneFormats {
    VkFormat oneComponent;
    VkFormat twoComponents;
};

constexpr NumericFormat numericOf(const Named& named) {
    using enum NumericFormat;
    constexpr std::pair<std::string_view, NumericFormat> kWords[] = {
        {"_UNORM", Unorm},   {"_SNORM", Snorm}, {"_USCALED", Uscaled}, {"_SSCALED", Sscaled}, {"_UFLOAT", Ufloat},
        {"_SFLOAT", Sfloat}, {"_SRGB", Srgb},   {"_UINT", Uint},       {"_SINT", Sint},
    };
    for (const auto& [word, numeric] : kWords) {
        if (named.has(word)) {
            return numeric;
        }
    }
    return None;
}

constexpr FormatInfo row(const Named& named, FormatKind kind) {
    return {.format = named.format,
            .numeric = numericOf(named),
            .kind = kind,
            .planes = {named.format},
            .name = named.name};
}

constexpr bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// Takes a field such as "R10" off the front of `text`, and gives its bits; zero at the end of the fields.
constexpr uint16_t takeField(std::string_view& text, char& letter) {
    text.remove_prefix(text.starts_with('_') ? 1 : 0);
    letter = text[0];
    uint16_t bits = 0;
    for (text.remove_prefix(1); isDigit(text[0]); text.remove_prefix(1)) {
        bits = static_cast<uint16_t>(bits * 10 + (text[0] - '0'));
    }
    return isDigit(letter) ? 0 : bits;
}

/// The fields of a packed word are named from its highest bit down, and all others from the lowest address up.
constexpr FormatInfo texel(const Named& named, FormatKind kind = FormatKind::Color) {
    FormatInfo info = row(named, kind);
    const int wordBits = named.has("PACK32") ? 32 : named.has("PACK16") ? 16 : named.has("PACK8") ? 8 : 0;
    std::string_view text = named.name;
    char letter = 0;
    int usedBits = 0;
    while (const uint16_t bits = takeField(text, letter)) {
        const int offset = wordBits == 0 ? usedBits : (usedBits / wordBits + 1) * wordBits - usedBits % wordBits - bits;
        const size_t component = letter == 'D' || letter == 'S' ? 0 : std::string_view("RGBA").find(letter);
        if (component != std::string_view::npos && info.components[component].count == 0) {
            info.components[component] = {static_cast<uint16_t>(offset), bits};
        }
        usedBits += bits;
    }
    info.blockBytes = static_cast<uint8_t>(usedBits / 8);
    return info;
}

constexpr FormatInfo depthStencil(const Named& named, VkFormat depth) {
    FormatInfo info = row(named, FormatKind::DepthStencil);
    info.planeCount = 2;
    info.planes = {depth, VK_FORMAT_S8_UINT};
    return info;
}

constexpr FormatInfo compressed(const Named& named, Compression compression, uint8_t blockBytes, VkFormat decoded) {
    FormatInfo info = row(named, FormatKind::Compressed);
    info.blockBytes = blockBytes;
    info.blockWidth = 4;
    info.blockHeight = 4;
    info.compression = compression;
    info.decoded = decoded;
    return info;
}

constexpr FormatInfo astc(const Named& named, uint8_t blockWidth, uint8_t blockHeight) {
    // "ASTC Decode Mode": without that extension, blocks that are not sRGB decode to halves.
    const VkFormat decoded = named.has("_SRGB") ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R16G16B16A16_SFLOAT;
    FormatInfo info = compressed(named, Compression::Astc, 16, decoded);
    info.blockWidth = blockWidth;
    info.blockHeight = blockHeight;
    return info;
}

constexpr FormatInfo packed422(const Named& named, const PlaneFormats& formats) {
    FormatInfo info = texel(named, FormatKind::Packed422);
    info.decoded = formats.twoComponents;
    info.blockWidth = 2;
    info.chromaShiftX = 1;
    return info;
}

constexpr FormatInfo planar(const Named& named, const PlaneFormats& formats) {
    FormatInfo info = row(named, FormatKind::Planar);
    info.chromaShiftX = named.has("_444_") ? 0 : 1;
    info.chromaShiftY = named.has("_420_") ? 1 : 0;
    if (named.has("_3PLANE_")) {
        info.planeCount = 3;
        info.planes = {formats.oneComponent, formats.oneComponent, formats.oneComponent};
    } else {
        info.planeCount = 2;
        info.planes = {formats.oneComponent, formats.twoComponents};
    }
    return info;
}

} // namespace scoria::format_rows
