// The S3TC and RGTC formats: two endpoints, and a small index for each texel.
#include "src/image/block_bits.hpp"
#include "src/image/block_decoders.hpp"

#include <algorithm>
#include <bit>

namespace scoria {
namespace {

constexpr int divideToNearest(int value, int divisor) {
    return (value + (value < 0 ? -divisor : divisor) / 2) / divisor;
}

/// For each count of sixths of the smallest step of a field of `bits`, the nearest byte.
template <int bits>
constexpr auto kBytesOfSixths = [] {
    constexpr int kWhole = 6 * ((1 << bits) - 1);
    std::array<uint8_t, kWhole + 1> bytes = {};
    for (int sixths = 0; sixths <= kWhole; ++sixths) {
        bytes[sixths] = static_cast<uint8_t>(divideToNearest(sixths * 255, kWhole));
    }
    return bytes;
}();

/// The RGB565 colour that is so many sixths of the way from `first` to `second`, as the word of an Rgba8.
template <int sixths>
uint32_t mixColors(int first, int second) {
    const auto mix = [&](int lowestBit, int bits) {
        return bitField(first, lowestBit, bits) * (6 - sixths) + bitField(second, lowestBit, bits) * sixths;
    };
    return kBytesOfSixths<5>[mix(11, 5)] | kBytesOfSixths<6>[mix(5, 6)] << 8 | kBytesOfSixths<5>[mix(0, 5)] << 16 |
           0xff000000;
}

/// One channel, scaled so that 1 becomes `one`.
Block<uint16_t> decodeChannel(const std::byte* block, bool isSigned, int one) {
    const uint64_t bits = littleEndian64(block);
    const int largest = isSigned ? 127 : 255;
    const int rawFirst = isSigned ? signExtend(bitField(bits, 0, 8), 8) : bitField(bits, 0, 8);
    const int rawSecond = isSigned ? signExtend(bitField(bits, 8, 8), 8) : bitField(bits, 8, 8);
    const int steps = rawFirst > rawSecond ? 7 : 5;
    const auto mix = [&](int step) {
        const int sum = std::max(rawFirst, -largest) * (steps - step) + std::max(rawSecond, -largest) * step;
        return divideToNearest(sum * one, largest * steps);
    };
    std::array<int, 8> palette = {mix(0), mix(steps), 0, 0, 0, 0, isSigned ? -one : 0, one};
    for (int step = 1; step < steps; ++step) {
        palette[step + 1] = mix(step);
    }
    Block<uint16_t> texels;
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel] = static_cast<uint16_t>(palette[bitField(bits, 16 + 3 * texel, 3)]);
    }
    return texels;
}

} // namespace

Block<Rgba8> decodeBc1(const std::byte* block, Bc1Order order) {
    const uint64_t bits = littleEndian64(block);
    const int first = bitField(bits, 0, 16);
    const int second = bitField(bits, 16, 16);
    const bool hasFourColors = first > second || order == Bc1Order::Ignored;
    const uint32_t black = order == Bc1Order::Transparent ? 0 : 0xff000000;
    // Both kinds of palette are worked out, as that costs less than a branch which is mispredicted.
    const uint32_t palettes[2][4] = {
        {mixColors<0>(first, second), mixColors<6>(first, second), mixColors<3>(first, second), black},
        {mixColors<0>(first, second), mixColors<6>(first, second), mixColors<2>(first, second),
         mixColors<4>(first, second)}};
    const uint32_t* palette = palettes[hasFourColors ? 1 : 0];
    Block<Rgba8> texels;
#pragma GCC unroll 16
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel] = std::bit_cast<Rgba8>(palette[bitField(bits, 32 + 2 * texel, 2)]);
    }
    return texels;
}

Block<Rgba8> decodeBc2(const std::byte* block) {
    Block<Rgba8> texels = decodeBc1(block + 8, Bc1Order::Ignored);
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel][3] = static_cast<uint8_t>(widenTo8Bits(bitField(littleEndian64(block), 4 * texel, 4), 4));
    }
    return texels;
}

Block<Rgba8> decodeBc3(const std::byte* block) {
    Block<Rgba8> texels = decodeBc1(block + 8, Bc1Order::Ignored);
    const Block<uint16_t> alpha = decodeChannel(block, false, 255);
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel][3] = static_cast<uint8_t>(alpha[texel]);
    }
    return texels;
}

Block<uint16_t> decodeBc4(const std::byte* block, bool isSigned) {
    return decodeChannel(block, isSigned, isSigned ? INT16_MAX : UINT16_MAX);
}

} // namespace scoria
