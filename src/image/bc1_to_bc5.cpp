// The S3TC and RGTC formats: two endpoints, and a small index for each texel.
#include "src/image/block_bits.hpp"
#include "src/image/block_decoders.hpp"

#include <algorithm>

namespace scoria {
namespace {

int divideToNearest(int value, int divisor) {
    return (value + (value < 0 ? -divisor : divisor) / 2) / divisor;
}

/// The RGB565 colour that is `step` of `steps` along the way from `first` to `second`.
Rgba8 mixColors(int first, int second, int step, int steps) {
    const auto mix = [&](int lowestBit, int bits) {
        const int sum = bitField(first, lowestBit, bits) * (steps - step) + bitField(second, lowestBit, bits) * step;
        return static_cast<uint8_t>(divideToNearest(sum * 255, ((1 << bits) - 1) * steps));
    };
    return {mix(11, 5), mix(5, 6), mix(0, 5), 255};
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
    std::array<Rgba8, 4> palette = {mixColors(first, second, 0, 1), mixColors(first, second, 1, 1)};
    if (first > second || order == Bc1Order::Ignored) {
        palette[2] = mixColors(first, second, 1, 3);
        palette[3] = mixColors(first, second, 2, 3);
    } else {
        palette[2] = mixColors(first, second, 1, 2);
        palette[3][3] = order == Bc1Order::Transparent ? 0 : 255;
    }
    Block<Rgba8> texels;
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel] = palette[bitField(bits, 32 + 2 * texel, 2)];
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
