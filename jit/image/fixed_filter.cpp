#include "jit/image/fixed_filter.hpp"

#include "base/format/srgb.hpp"
#include "jit/ir/shortcuts.hpp"

#include <algorithm>

namespace scoria::jit {
namespace {

using ir::kZeroByte;
using ir::pairOf;
using ir::Value;
using ir::Vector4;

constexpr uint32_t kWeightBits = 14;
constexpr uint32_t kWholeWeight = 1 << kWeightBits;
constexpr float kWeightStep = 1.0F / kWholeWeight;

bool hasNormalizedBytes(const FormatInfo& format) {
    const auto isByte = [](ComponentBits bits) { return bits.count == 0 || (bits.count == 8 && bits.offset % 8 == 0); };
    return (format.numeric == NumericFormat::Unorm || format.numeric == NumericFormat::Srgb) &&
           format.blockBytes <= 4 && std::ranges::all_of(format.components, isByte);
}

bool isSrgb(const FormatInfo& format, uint32_t component) {
    return format.numeric == NumericFormat::Srgb && component < 3;
}

/// From a pair of codes, each times 257, to their linear values. No half borrows from the other, or carries into it.
Value decodeSrgbPair(Value x) {
    const auto [a, b, c, d, e] = srgb::kFixedDecode;
    const Value inner = pairOf(c) - multiplyPairs(x, pairOf(d) - multiplyPairs(x, pairOf(e)));
    const Value slope = pairOf(a) + multiplyPairs(x, pairOf(b) + multiplyPairs(x, inner));
    return multiplyPairs(x, maxPairs(slope, pairOf(srgb::kFixedToe)));
}

/// What addBytes() gives for a texel with all the weight. With no neighbour, two components can share a pair.
Vector4 sumsOfOneTexel(const FormatInfo& format, Value texel) {
    Vector4 sums;
    for (uint32_t component = 0; component < 4; ++component) {
        const uint32_t byte = format.components[component].offset / 8;
        const uint32_t low = byte & 1;
        const Value pair = isSrgb(format, component)
                               ? decodeSrgbPair(shuffleBytes(texel, texel, {low, low, low + 2, low + 2}))
                               : shuffleBytes(texel, texel, {low, kZeroByte, low + 2, kZeroByte});
        sums[component] = dotPairs(pair, kWholeWeight << (byte & 2) * 8);
    }
    return sums;
}

/// Gives a third of the weight of a cube's missing corner to each tap beside it. It holds the remaining texel itself.
void shareCorners(Vector4& rows, const Footprint& footprint) {
    const Vector4 before = rows;
    for (uint32_t tap = 0; tap < 4; ++tap) {
        const Value weight = before[tap >> 1] >> 16 * (tap & 1) & 0xffff;
        const Value third = select(footprint.isCorner(tap), multiplyPairs(weight, 0xffff / 3), 0);
        const Value own = third << 16 * (tap & 1);
        rows[tap >> 1] = rows[tap >> 1] - own - own + (third << 16 * (~tap & 1));
        rows[tap >> 1 ^ 1] = rows[tap >> 1 ^ 1] + own;
    }
}

} // namespace

FixedFilter::FixedFilter(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point)
    : LevelFilter(image, sampler, point), sums_(point.depthReference.isSet()         ? Sums::Comparisons
                                                : hasNormalizedBytes(image.format()) ? Sums::Bytes
                                                                                     : Sums::Floats) {}

Vector4 FixedFilter::weigh(const Footprint& footprint, uint32_t rowCount) const {
    const auto inside = [&](Value weights, Value isBorder, uint32_t keptBits) {
        return hasBorder_ && isBorder.isSet() ? select(isBorder, weights & keptBits, weights) : weights;
    };
    const AxisTexels& x = footprint.axes[0];
    const Value right = x.fraction << (kWeightBits - kSubtexelBits);
    Vector4 rows = {
        inside(inside((right << 16) + (kWholeWeight - right), x.isBorder[0], 0xffff0000), x.isBorder[1], 0xffff)};
    for (uint32_t axis = 1, count = 1; count < rowCount; ++axis, count *= 2) {
        const AxisTexels& along = footprint.axes[axis];
        const Value share = along.fraction << (16 - kSubtexelBits);
        for (uint32_t row = 0; row < count; ++row) {
            const Value further = multiplyPairs(rows[row], shuffleBytes(share, share, {0, 1, 0, 1}));
            rows[row + count] = inside(further, along.isBorder[1], 0);
            rows[row] = inside(rows[row] - further, along.isBorder[0], 0);
        }
    }
    if (crossesFaces_) {
        updateIfAny(footprint.hasCorner(), {&rows, 1}, [&] { shareCorners(rows, footprint); }, ir::Need::Rare);
    }
    return rows;
}

void FixedFilter::addBytes(Vector4& sums, Value weights, Value left, Value right) const {
    const FormatInfo& format = image_.format();
    for (uint32_t component = 0; component < 4; ++component) {
        if (format.components[component].count == 0) {
            continue;
        }
        // Two components share the step that takes two words, which costs most.
        const uint32_t byte = format.components[component].offset / 8;
        const uint32_t half = byte & 2;
        const Value both = shuffleBytes(left, right, {half, half + 1, half + 4, half + 5});
        const uint32_t first = byte & 1;
        const Value pair = isSrgb(format, component)
                               ? decodeSrgbPair(shuffleBytes(both, both, {first, first, first + 2, first + 2}))
                               : shuffleBytes(both, both, {first, kZeroByte, first + 2, kZeroByte});
        const Value term = dotPairs(pair, weights);
        sums[component] = sums[component].isSet() ? sums[component] + term : term;
    }
}

void FixedFilter::addFloats(Vector4& sums, Value weight, TexelWords words) const {
    const FormatInfo& format = image_.format();
    // Zero times an infinity would not be zero. The first tap has weight, unless it is in the border.
    const bool mayBeInfinite = format.numeric == NumericFormat::Sfloat || format.numeric == NumericFormat::Ufloat;
    for (Value& word : words) {
        word = word.isSet() && mayBeInfinite && (sums[0].isSet() || hasBorder_) ? select(weight > 0, word, 0) : word;
    }
    const Vector4 texel = decodeTexel(image_.builder(), format.format, words);
    const Value share = toFloat(weight) * kWeightStep;
    for (uint32_t component = 0; component < 4; ++component) {
        const Value sum = sums[component];
        sums[component] = sum.isSet() ? fma(texel[component], share, sum) : texel[component] * share;
    }
}

void FixedFilter::addRow(Vector4& sums, Value weights, const TexelWords& left, const TexelWords& right) const {
    const bool hasRight = right[0].isSet();
    if (sums_ == Sums::Bytes) {
        addBytes(sums, weights, left[0], hasRight ? right[0] : left[0]);
        return;
    }
    for (uint32_t side = 0; side < (hasRight ? 2 : 1); ++side) {
        const TexelWords& words = side == 0 ? left : right;
        if (sums_ == Sums::Floats) {
            addFloats(sums, side == 0 ? weights & 0xffff : weights >> 16, words);
            continue;
        }
        const Value passed =
            select(passes(decodeTexel(image_.builder(), image_.format().format, words)[0]), weights, 0);
        sums[side] = sums[side].isSet() ? sums[side] + passed : passed;
    }
}

Vector4 FixedFilter::scaled(const Vector4& sums) const {
    const FormatInfo& format = image_.format();
    ir::Builder& builder = image_.builder();
    Vector4 result = {builder.float32(0), builder.float32(0), builder.float32(0), builder.float32(1)};
    if (sums_ == Sums::Comparisons) {
        result[0] = toFloat((sums[0] & 0xffff) + (sums[1] >> 16)) * kWeightStep;
        return result;
    }
    const bool isSigned = format.numeric == NumericFormat::Sfloat || format.numeric == NumericFormat::Snorm;
    for (uint32_t component = 0; component < 4; ++component) {
        if (format.components[component].count == 0) {
            continue;
        }
        if (sums_ == Sums::Bytes) {
            const float one = isSrgb(format, component) ? srgb::kFixedOne : 255;
            result[component] = toFloat(sums[component]) * (kWeightStep / one);
        } else {
            // A tap that was skipped would have made a negative zero positive.
            result[component] = isSigned ? sums[component] + 0.0F : sums[component];
        }
    }
    return result;
}

Vector4 FixedFilter::withBorder(Vector4 inside, const Vector4& weights) const {
    if (!hasBorder_) {
        return inside;
    }
    Value pair = weights[0];
    for (const Value row : std::span(weights).subspan(1)) {
        pair = row.isSet() ? pair + row : pair;
    }
    const Value weight = kWholeWeight - dotPairs(pair, pairOf(1));
    for (uint32_t component = 0; component < 4; ++component) {
        if (image_.format().components[component].count != 0) {
            const Value color = borderComponent(component, ir::Type::F32);
            const Value border =
                sums_ == Sums::Comparisons && component == 0 ? select(passes(color), 1.0F, 0.0F) : color;
            inside[component] = fma(select(weight > 0, border, 0.0F), toFloat(weight) * kWeightStep, inside[component]);
        }
    }
    return inside;
}

Vector4 FixedFilter::filterRows(const Footprint& footprint, uint32_t rowCount) const {
    const std::vector<TexelWords> taps = footprint.loadRows(0, rowCount);
    const Vector4 weights = weigh(footprint, rowCount);
    Vector4 sums;
    for (size_t row = 0; row < rowCount; ++row) {
        addRow(sums, weights[row], taps[2 * row], taps[2 * row + 1]);
    }
    return withBorder(scaled(sums), weights);
}

Vector4 FixedFilter::filter(const MipLevel& level) const {
    return filterRows(Footprint(image_, sampler_, point_, level), 1U << (point_.axisCount - 1));
}

Vector4 FixedFilter::filterAlone(const MipLevel& level) const {
    if (point_.axisCount != 2 || point_.face || sums_ == Sums::Comparisons || hasBorder_) {
        return filter(level);
    }
    const Footprint footprint(image_, sampler_, point_, level);
    const auto atCenters = [&] {
        const TexelWords texel = footprint.loadFirstTap();
        Vector4 sums;
        if (sums_ == Sums::Bytes) {
            return scaled(sumsOfOneTexel(image_.format(), texel[0]));
        }
        addRow(sums, image_.builder().int32(kWholeWeight), texel, {});
        return scaled(sums);
    };
    const auto onRows = [&] {
        return chooseIfAny(footprint.axes[0].fraction > 0, [&] { return filterRows(footprint, 1); }, atCenters);
    };
    return chooseIfAny(footprint.axes[1].fraction > 0, [&] { return filterRows(footprint, 2); }, onRows);
}

} // namespace scoria::jit
