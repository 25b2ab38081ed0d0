#include "jit/stages/fragment/fixed_blend.hpp"

#include "base/format/format.hpp"
#include "jit/ir/builder.hpp"

#include <algorithm>

namespace scoria::jit {
namespace {

using namespace ir;

/// A texel's bytes 0 and 2, and its bytes 1 and 3, where 65,535 stands for one. Byte 3 is alpha.
using Pairs = std::array<Value, 2>;

Pairs pairsOf(const Vector4& color, const FormatInfo& format) {
    Vector4 byByte;
    for (uint32_t i = 0; i < 4; ++i) {
        // The addend leaves the rounded product in the low bits.
        byByte[format.components[i].offset / 8] = asInt(fma(color[i], 65535.0F, 0x1.8p23F));
    }
    return {shuffleBytes(byByte[0], byByte[2], {0, 1, 4, 5}), shuffleBytes(byByte[1], byByte[3], {0, 1, 4, 5})};
}

struct Operands {
    Pairs source;
    Pairs secondSource;
    Pairs destination;
    Pairs constant;

    [[nodiscard]] Value factor(uint8_t blendFactor, uint32_t pair) const {
        const auto alpha = [](const Pairs& color) { return shuffleBytes(color[1], color[1], {2, 3, 2, 3}); };
        switch (blendFactor) {
        case VK_BLEND_FACTOR_ZERO: return source[0].builder().int32(0);
        case VK_BLEND_FACTOR_SRC_COLOR: return source[pair];
        case VK_BLEND_FACTOR_DST_COLOR: return destination[pair];
        case VK_BLEND_FACTOR_SRC_ALPHA: return alpha(source);
        case VK_BLEND_FACTOR_DST_ALPHA: return alpha(destination);
        case VK_BLEND_FACTOR_CONSTANT_COLOR: return constant[pair];
        case VK_BLEND_FACTOR_CONSTANT_ALPHA: return alpha(constant);
        case VK_BLEND_FACTOR_SRC1_COLOR: return secondSource[pair];
        case VK_BLEND_FACTOR_SRC1_ALPHA: return alpha(secondSource);
        // Each of the others is one minus the factor before it.
        default: return ~factor(blendFactor - 1, pair);
        }
    }

    [[nodiscard]] Value term(const Pairs& color, uint32_t pair, uint8_t lowFactor, uint8_t highFactor) const {
        const Value low = factor(lowFactor, pair);
        if (lowFactor != highFactor) {
            return multiplyPairs(color[pair], shuffleBytes(low, factor(highFactor, pair), {0, 1, 6, 7}));
        }
        return lowFactor <= VK_BLEND_FACTOR_ONE ? color[pair] & low : multiplyPairs(color[pair], low);
    }
};

} // namespace

bool suitsFixedPoint(const ColorKey& key) {
    const FormatInfo& format = formatInfo(key.format);
    const auto isPlain = [&](const BlendEquation& equation) {
        return equation.blendOp <= VK_BLEND_OP_REVERSE_SUBTRACT && equation.blendOp == key.color.blendOp &&
               equation.sourceFactor != VK_BLEND_FACTOR_SRC_ALPHA_SATURATE &&
               equation.destinationFactor != VK_BLEND_FACTOR_SRC_ALPHA_SATURATE;
    };
    return format.numeric == NumericFormat::Unorm && format.components[3].offset == 24 &&
           std::ranges::all_of(format.components, [](ComponentBits bits) { return bits.count == 8; }) &&
           isPlain(key.color) && isPlain(key.alpha);
}

Value blendInFixedPoint(const ColorKey& key, const Vector4& source, const Vector4& secondSource,
                        const Vector4& constant, Value destination) {
    const FormatInfo& format = formatInfo(key.format);
    const Operands operands = {
        pairsOf(source, format),
        pairsOf(secondSource, format),
        {shuffleBytes(destination, destination, {0, 0, 2, 2}), shuffleBytes(destination, destination, {1, 1, 3, 3})},
        pairsOf(constant, format)};
    Pairs result;
    for (uint32_t pair = 0; pair < 2; ++pair) {
        const BlendEquation& high = pair == 1 ? key.alpha : key.color;
        const Value from = operands.term(operands.source, pair, key.color.sourceFactor, high.sourceFactor);
        const Value onto =
            operands.term(operands.destination, pair, key.color.destinationFactor, high.destinationFactor);
        const Value sum = key.color.blendOp == VK_BLEND_OP_ADD        ? addPairs(from, onto)
                          : key.color.blendOp == VK_BLEND_OP_SUBTRACT ? subtractPairs(from, onto)
                                                                      : subtractPairs(onto, from);
        // The high bytes are then the sums over 257, rounded.
        result[pair] = multiplyPairs(addPairs(sum, pairOf(128)), pairOf(65281));
    }
    return shuffleBytes(result[0], result[1], {1, 5, 3, 7});
}

} // namespace scoria::jit
