#include "jit/image/float_filter.hpp"

#include "jit/ir/shortcuts.hpp"

namespace scoria::jit {
namespace {

using ir::Value;
using ir::Vector4;

/// A point this many texels from the centre of a row counts as on it. Interpolated coordinates are never exact.
constexpr float kRowTolerance = 0x1p-11F;

/// Makes the fourth texel at a corner of a cube the mean of the other three, of which it was loaded as one.
void averageCorners(std::vector<Vector4>& texels, const Footprint& footprint) {
    const std::vector<Vector4> loaded = texels;
    for (uint32_t tap = 0; tap < 4; ++tap) {
        for (uint32_t component = 0; component < 4; ++component) {
            const Value own = loaded[tap][component];
            const Value differences = (loaded[tap ^ 1][component] - own) + (loaded[tap ^ 2][component] - own);
            texels[tap][component] = select(footprint.isCorner(tap), fma(differences, 1.0F / 3, own), own);
        }
    }
}

} // namespace

Vector4 FloatFilter::decodeTap(const TexelWords& words, const Footprint& footprint, uint32_t tap) const {
    const FormatInfo& format = image_.format();
    const Vector4 unscaled = decodeUnscaled(image_.builder(), format.format, words);
    Vector4 texel = scalesEachTexel() ? scaleDecoded(format.format, unscaled) : unscaled;
    Value isBorder;
    for (uint32_t axis = 0; axis < point_.axisCount && hasBorder_; ++axis) {
        if (const Value beyond = footprint.axes[axis].isBorder[tap >> axis & 1]; beyond.isSet()) {
            isBorder = isBorder.isSet() ? isBorder | beyond : beyond;
        }
    }
    for (uint32_t component = 0; component < 4 && isBorder.isSet(); ++component) {
        if (format.components[component].count != 0) {
            texel[component] = select(isBorder, borderComponent(component, texel[component].type()), texel[component]);
        }
    }
    if (point_.depthReference.isSet()) {
        texel[0] = select(passes(texel[0]), 1.0F, 0.0F);
    }
    return texel;
}

std::vector<Vector4> FloatFilter::decode(const std::vector<TexelWords>& taps, const Footprint& footprint,
                                         uint32_t firstTap) const {
    std::vector<Vector4> texels;
    for (uint32_t tap = 0; tap < taps.size(); ++tap) {
        texels.push_back(decodeTap(taps[tap], footprint, firstTap + tap));
    }
    return texels;
}

Vector4 FloatFilter::reduce(std::vector<Vector4> texels, const Footprint& footprint) const {
    for (size_t axis = 0, count = texels.size(); count > 1; ++axis, count /= 2) {
        for (size_t pair = 0; pair < count / 2; ++pair) {
            texels[pair] = combine(texels[2 * pair], texels[2 * pair + 1], footprint.axes[axis].fraction);
        }
    }
    return texels[0];
}

Vector4 FloatFilter::filter(const MipLevel& level) const {
    const Footprint footprint(image_, sampler_, point_, level);
    std::vector<Vector4> texels = decode(footprint.loadAll(), footprint);
    Vector4 result = reduce(texels, footprint);
    const auto filterCorners = [&] {
        averageCorners(texels, footprint);
        result = reduce(texels, footprint);
    };
    if (crossesFaces_) {
        replaceWhere(footprint.hasCorner(), {&result, 1}, filterCorners, ir::Need::Rare);
    }
    return result;
}

Vector4 FloatFilter::filterAlone(const MipLevel& level) const {
    if (!point_.isLinear || point_.axisCount != 2 || point_.face || point_.depthReference.isSet()) {
        return filter(level);
    }
    const Footprint footprint(image_, sampler_, point_, level, kRowTolerance);
    const auto filterRow = [&](uint32_t row) {
        return reduce(decode(footprint.loadRows(row, 1), footprint, 2 * row), footprint);
    };
    const Value fraction = footprint.axes[1].fraction;
    Vector4 result = filterRow(0);
    replaceWhere(fraction > 2 * kRowTolerance, {&result, 1},
                 [&] { result = combine(result, filterRow(1), fraction - kRowTolerance); });
    return result;
}

std::array<Vector4, 4> FloatFilter::gather(const MipLevel& level) const {
    const Footprint footprint(image_, sampler_, point_, level);
    std::vector<Vector4> texels = decode(footprint.loadAll(), footprint);
    if (crossesFaces_ && !image_.format().isInteger() && !point_.depthReference.isSet()) {
        averageCorners(texels, footprint);
    }
    return {texels[0], texels[1], texels[2], texels[3]};
}

Vector4 FloatFilter::finish(const Vector4& filtered) const {
    return scalesEachTexel() ? filtered : scaleDecoded(image_.format().format, filtered);
}

} // namespace scoria::jit
