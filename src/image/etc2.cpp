// ETC2 and EAC. Their blocks are big-endian, and number their texels down each column.
#include "src/image/block_bits.hpp"
#include "src/image/block_decoders.hpp"

#include <algorithm>

namespace scoria {
namespace {

using Color = std::array<int, 3>;
using Palette = std::array<Rgba8, 4>;

constexpr int kSmallModifiers[] = {2, 5, 9, 13, 18, 24, 33, 47};
constexpr int kLargeModifiers[] = {8, 17, 29, 42, 60, 80, 106, 183};
constexpr int kDistances[] = {3, 6, 11, 16, 23, 32, 41, 64};

/// The modifiers for EAC indices 4 to 7. Those for 0 to 3 are their complements.
constexpr int kEacModifiers[16][4] = {
    {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
    {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
    {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
};

uint64_t bigEndian64(const std::byte* block) {
    return __builtin_bswap64(littleEndian64(block));
}

int columnMajor(int texel) {
    return texel % 4 * 4 + texel / 4;
}

uint8_t saturate(int value) {
    return static_cast<uint8_t>(std::clamp(value, 0, 255));
}

Color widen(const Color& color, int bits) {
    return {widenTo8Bits(color[0], bits), widenTo8Bits(color[1], bits), widenTo8Bits(color[2], bits)};
}

Rgba8 brighten(const Color& color, int amount) {
    return {saturate(color[0] + amount), saturate(color[1] + amount), saturate(color[2] + amount), 255};
}

/// Each half of the block has a palette. Index 2 is transparent in a block that is not opaque.
Block<Rgba8> paint(uint64_t bits, const std::array<Palette, 2>& palettes, bool isOpaque) {
    const bool isFlipped = bitField(bits, 32, 1) != 0;
    Block<Rgba8> texels;
    for (int texel = 0; texel < 16; ++texel) {
        const int index = bitField(bits, 16 + columnMajor(texel), 1) << 1 | bitField(bits, columnMajor(texel), 1);
        const int half = (isFlipped ? texel / 4 : texel % 4) / 2;
        texels[texel] = !isOpaque && index == 2 ? Rgba8{} : palettes[half][index];
    }
    return texels;
}

Block<Rgba8> decodeHalves(uint64_t bits, const Color& first, const Color& second, bool isOpaque) {
    const auto palette = [&](const Color& color, int table) {
        const int small = isOpaque ? kSmallModifiers[table] : 0;
        const int large = kLargeModifiers[table];
        return Palette{brighten(color, small), brighten(color, large), brighten(color, -small),
                       brighten(color, -large)};
    };
    return paint(bits, {palette(first, bitField(bits, 37, 3)), palette(second, bitField(bits, 34, 3))}, isOpaque);
}

Block<Rgba8> decodeTMode(uint64_t bits, bool isOpaque) {
    const auto field = [&](int lowestBit, int count) { return bitField(bits, lowestBit, count); };
    const Color first = widen({field(59, 2) << 2 | field(56, 2), field(52, 4), field(48, 4)}, 4);
    const Color second = widen({field(44, 4), field(40, 4), field(36, 4)}, 4);
    const int distance = kDistances[field(34, 2) << 1 | field(32, 1)];
    const Palette palette = {brighten(first, 0), brighten(second, distance), brighten(second, 0),
                             brighten(second, -distance)};
    return paint(bits, {palette, palette}, isOpaque);
}

Block<Rgba8> decodeHMode(uint64_t bits, bool isOpaque) {
    const auto field = [&](int lowestBit, int count) { return bitField(bits, lowestBit, count); };
    const Color first = widen({field(59, 4), field(56, 3) << 1 | field(52, 1), field(51, 1) << 3 | field(47, 3)}, 4);
    const Color second = widen({field(43, 4), field(39, 4), field(35, 4)}, 4);
    const int distance = kDistances[field(34, 1) << 2 | field(32, 1) << 1 | (first >= second ? 1 : 0)];
    const Palette palette = {brighten(first, distance), brighten(first, -distance), brighten(second, distance),
                             brighten(second, -distance)};
    return paint(bits, {palette, palette}, isOpaque);
}

Block<Rgba8> decodePlanarMode(uint64_t bits) {
    const auto field = [&](int lowestBit, int count) { return bitField(bits, lowestBit, count); };
    const auto color = [](int red, int green, int blue) {
        return Color{widenTo8Bits(red, 6), widenTo8Bits(green, 7), widenTo8Bits(blue, 6)};
    };
    const Color origin =
        color(field(57, 6), field(56, 1) << 6 | field(49, 6), field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3));
    const Color right = color(field(34, 5) << 1 | field(32, 1), field(25, 7), field(19, 6));
    const Color below = color(field(13, 6), field(6, 7), field(0, 6));
    Block<Rgba8> texels;
    for (int texel = 0; texel < 16; ++texel) {
        const auto at = [&](int component) {
            const int base = origin[component];
            const int quarters = texel % 4 * (right[component] - base) + texel / 4 * (below[component] - base);
            return saturate((quarters + 4 * base + 2) >> 2);
        };
        texels[texel] = {at(0), at(1), at(2), 255};
    }
    return texels;
}

int eacModifier(uint64_t bits, int texel) {
    const int index = bitField(bits, 45 - 3 * columnMajor(texel), 3);
    const int modifier = kEacModifiers[bitField(bits, 48, 4)][index % 4];
    return index < 4 ? ~modifier : modifier;
}

} // namespace

Block<Rgba8> decodeEtc2(const std::byte* block, bool hasPunchThrough) {
    const uint64_t bits = bigEndian64(block);
    const auto colorAt = [&](int lowestBit, int count) {
        return Color{bitField(bits, lowestBit, count), bitField(bits, lowestBit - 8, count),
                     bitField(bits, lowestBit - 16, count)};
    };
    // This bit tells differential colours from individual ones, or opaque blocks from the rest.
    const bool isOpaque = bitField(bits, 33, 1) != 0;
    if (!hasPunchThrough && !isOpaque) {
        return decodeHalves(bits, widen(colorAt(60, 4), 4), widen(colorAt(56, 4), 4), true);
    }
    const Color first = colorAt(59, 5);
    Color second = colorAt(56, 3);
    for (int component = 0; component < 3; ++component) {
        second[component] = first[component] + signExtend(second[component], 3);
    }
    // A component that overflows selects one of the other modes.
    const auto overflows = [&](int component) { return second[component] < 0 || second[component] > 31; };
    if (overflows(0)) {
        return decodeTMode(bits, isOpaque);
    }
    if (overflows(1)) {
        return decodeHMode(bits, isOpaque);
    }
    return overflows(2) ? decodePlanarMode(bits) : decodeHalves(bits, widen(first, 5), widen(second, 5), isOpaque);
}

Block<Rgba8> decodeEtc2WithAlpha(const std::byte* block) {
    const uint64_t bits = bigEndian64(block);
    Block<Rgba8> texels = decodeEtc2(block + 8, false);
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel][3] = saturate(bitField(bits, 56, 8) + eacModifier(bits, texel) * bitField(bits, 52, 4));
    }
    return texels;
}

Block<uint16_t> decodeEac(const std::byte* block, bool isSigned) {
    const uint64_t bits = bigEndian64(block);
    const int code = bitField(bits, 56, 8);
    const int base = isSigned ? std::max(signExtend(code, 8), -127) * 8 : code * 8 + 4;
    const int multiplier = std::max(bitField(bits, 52, 4) * 8, 1);
    const int magnitudeBits = isSigned ? 10 : 11;
    const int largest = (1 << magnitudeBits) - 1;
    Block<uint16_t> texels;
    for (int texel = 0; texel < 16; ++texel) {
        const int value = std::clamp(base + eacModifier(bits, texel) * multiplier, isSigned ? -largest : 0, largest);
        const int magnitude = std::abs(value) << 5 | std::abs(value) >> (magnitudeBits - 5);
        texels[texel] = static_cast<uint16_t>(value < 0 ? -magnitude : magnitude);
    }
    return texels;
}

} // namespace scoria
