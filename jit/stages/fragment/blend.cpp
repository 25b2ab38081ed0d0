#include "jit/stages/fragment/blend.hpp"

#include "base/format/format.hpp"
#include "jit/format/texel_codec.hpp"
#include "jit/stages/fragment/advanced_blend.hpp"
#include "jit/stages/fragment/fixed_blend.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

/// Blending for a fixed-point attachment clamps its inputs to the format's range. One minus a negative input is not
/// clamped again, and so reaches 2: the CTS's reference blends that way.
Value clampToFormat(Value value, NumericFormat numeric) {
    if (numeric == NumericFormat::Unorm || numeric == NumericFormat::Srgb) {
        return clamp(value, 0.0F, 1.0F);
    }
    return numeric == NumericFormat::Snorm ? clamp(value, -1.0F, 1.0F) : value;
}

/// Gives every component a value, of the type that the format takes.
Vector4 complete(Builder& b, Vector4 color, const FormatInfo& format) {
    for (uint32_t i = 0; i < 4; ++i) {
        const Value missing = format.isInteger() ? b.int32(i / 3) : b.float32(i == 3 ? 1.0F : 0.0F);
        color[i] = color[i].isSet() ? bitcast(color[i], missing.type()) : missing;
    }
    return color;
}

struct BlendInputs {
    Vector4 source;
    Vector4 secondSource;
    Vector4 destination;
    Vector4 constant;

    [[nodiscard]] Value factor(uint8_t blendFactor, uint32_t i) const {
        switch (blendFactor) {
        case VK_BLEND_FACTOR_SRC_COLOR: return source[i];
        case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR: return 1.0F - source[i];
        case VK_BLEND_FACTOR_DST_COLOR: return destination[i];
        case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR: return 1.0F - destination[i];
        case VK_BLEND_FACTOR_SRC_ALPHA: return source[3];
        case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return 1.0F - source[3];
        case VK_BLEND_FACTOR_DST_ALPHA: return destination[3];
        case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: return 1.0F - destination[3];
        case VK_BLEND_FACTOR_CONSTANT_COLOR: return constant[i];
        case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR: return 1.0F - constant[i];
        case VK_BLEND_FACTOR_CONSTANT_ALPHA: return constant[3];
        case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA: return 1.0F - constant[3];
        case VK_BLEND_FACTOR_SRC1_COLOR: return secondSource[i];
        case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR: return 1.0F - secondSource[i];
        case VK_BLEND_FACTOR_SRC1_ALPHA: return secondSource[3];
        case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return 1.0F - secondSource[3];
        case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
            return i == 3 ? source[0].builder().float32(1) : min(source[3], 1.0F - destination[3]);
        default: return source[0].builder().float32(1);
        }
    }

    [[nodiscard]] Value term(const Vector4& color, uint8_t blendFactor, uint32_t i) const {
        if (blendFactor == VK_BLEND_FACTOR_ZERO) {
            return color[i].builder().float32(0);
        }
        return blendFactor == VK_BLEND_FACTOR_ONE ? color[i] : color[i] * factor(blendFactor, i);
    }

    [[nodiscard]] Value blend(const BlendEquation& equation, uint32_t i) const {
        const Value sourceTerm = term(source, equation.sourceFactor, i);
        const Value destinationTerm = term(destination, equation.destinationFactor, i);
        switch (equation.blendOp) {
        case VK_BLEND_OP_SUBTRACT: return sourceTerm - destinationTerm;
        case VK_BLEND_OP_REVERSE_SUBTRACT: return destinationTerm - sourceTerm;
        case VK_BLEND_OP_MIN: return min(source[i], destination[i]);
        case VK_BLEND_OP_MAX: return max(source[i], destination[i]);
        default: return sourceTerm + destinationTerm;
        }
    }
};

TexelWords blend(const FragmentBatch& batch, const ColorKey& key, const ColorOutput& output, const TexelWords& stored) {
    const NumericFormat numeric = formatInfo(key.format).numeric;
    BlendInputs inputs;
    for (uint32_t i = 0; i < 4; ++i) {
        const Value constant = batch.uniforms[&FragmentUniforms::blendConstants][i].load();
        inputs.source[i] = clampToFormat(output.source[i], numeric);
        inputs.secondSource[i] = clampToFormat(output.secondSource[i], numeric);
        inputs.constant[i] = clampToFormat(constant, numeric);
    }
    if (batch.key.arithmetic >= Arithmetic::Revision2 && suitsFixedPoint(key)) {
        return {blendInFixedPoint(key, inputs.source, inputs.secondSource, inputs.constant, stored[0])};
    }
    inputs.destination = decodeTexel(batch.builder, key.format, stored);
    if (key.color.blendOp >= BlendEquation::kFirstAdvancedOp) {
        const int operation = VK_BLEND_OP_ZERO_EXT + key.color.blendOp - BlendEquation::kFirstAdvancedOp;
        const uint32_t bits = formatInfo(key.format).components[0].count;
        const float halfStep = numeric == NumericFormat::Unorm ? 0.5F / static_cast<float>((1U << bits) - 1) : 0;
        return encodeTexel(key.format, blendAdvanced(static_cast<VkBlendOp>(operation), key.advanced, inputs.source,
                                                     inputs.destination, halfStep));
    }
    batch.builder.setMayFuse(true);
    const Vector4 result = {inputs.blend(key.color, 0), inputs.blend(key.color, 1), inputs.blend(key.color, 2),
                            inputs.blend(key.alpha, 3)};
    batch.builder.setMayFuse(false);
    return encodeTexel(key.format, result);
}

/// The bits of a VkLogicOp are its truth table.
Value applyLogicOp(uint8_t logicOp, Value source, Value destination) {
    const Value rows[] = {source & destination, source & ~destination, ~source & destination, ~(source | destination)};
    Value result = source.builder().int32(0);
    for (uint32_t row = 0; row < 4; ++row) {
        if ((logicOp >> row & 1) != 0) {
            result = result | rows[row];
        }
    }
    return result;
}

/// The bits of one word of a texel that belong to components outside the write mask.
uint32_t keptBits(const ColorKey& key, uint32_t word) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < 4; ++i) {
        const ComponentBits component = formatInfo(key.format).components[i];
        if ((key.writeMask >> i & 1) == 0 && component.offset / 32 == word) {
            bits |= static_cast<uint32_t>(((uint64_t{1} << component.count) - 1) << component.offset % 32);
        }
    }
    return bits;
}

} // namespace

void emitColorWrite(const FragmentBatch& batch, uint32_t attachment, const ColorOutput& output, Value coverage,
                    Value onlySample) {
    Builder& b = batch.builder;
    const ColorKey& key = batch.key.colors[attachment];
    const FormatInfo& format = formatInfo(key.format);
    const uint32_t wordCount = wordsPerTexel(format.blockBytes);
    const ColorOutput color{complete(b, output.source, format), complete(b, output.secondSource, format)};
    const TexelWords unblended = encodeTexel(key.format, color.source);

    batch.forEachSample(onlySample, [&](Value sample) {
        const Address first =
            batch.inTile(batch.work[&FragmentWork::planes][&TilePlanes::colors][attachment], sample * wordCount);
        TexelWords stored;
        for (uint32_t word = 0; word < wordCount && key.readsDestination(); ++word) {
            stored[word] = batch.loadTile(first.plus(word * kPlaneBytes));
        }
        const TexelWords result = key.blends ? blend(batch, key, color, stored) : unblended;
        for (uint32_t word = 0; word < wordCount; ++word) {
            Value bits = result[word];
            if (key.hasLogicOp) {
                const uint32_t texelBits = format.blockBytes < 4 ? (1U << format.blockBytes * 8) - 1 : UINT32_MAX;
                bits = applyLogicOp(key.logicOp, bits, stored[word]) & texelBits;
            }
            if (!key.writesAll) {
                bits = (bits & ~keptBits(key, word)) | (stored[word] & keptBits(key, word));
            }
            batch.storeTile(first.plus(word * kPlaneBytes), bits, notEqual(coverage & 1 << sample, 0));
        }
    });
}

} // namespace scoria::jit
