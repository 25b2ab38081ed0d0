#include "jit/image/wrapping.hpp"

namespace scoria::jit {
namespace {

using ir::Value;

/// A position counts texels, or in fixed point subtexels.
float stepsPerTexel(const AxisQuery& query) {
    return query.isFixedPoint ? 1 << kSubtexelBits : 1;
}

/// Such that its floor is in the first texel to read.
Value position(const AxisQuery& query, Value coordinate) {
    const Value size = toFloat(query.size);
    const Value nearest = query.isUnnormalized ? coordinate : coordinate * size;
    if (!query.isLinear) {
        return nearest;
    }
    const float steps = stepsPerTexel(query);
    const float shift = (query.lead - 0.5F) * steps;
    const Value linear = query.isUnnormalized ? coordinate * steps + shift : fma(coordinate * steps, size, shift);
    return query.nearestLanes.isSet() ? select(query.nearestLanes, floor(nearest) * steps, linear) : linear;
}

struct SplitPosition {
    Value texel; ///< I32.
    Value real;  ///< The same as an F32.
    Value fraction;
};

SplitPosition split(const AxisQuery& query, Value position) {
    if (!query.isFixedPoint) {
        const Value whole = floor(position);
        return {toInt(whole), whole, position - whole};
    }
    const Value subtexels = toInt(roundEven(position));
    const Value texel = shiftRightSigned(subtexels, kSubtexelBits);
    return {texel, toFloat(texel), subtexels & ((1 << kSubtexelBits) - 1)};
}

/// Taking whole periods off the coordinate leaves the first texel at most one step outside, for any size.
AxisTexels wrapPeriodic(const AxisQuery& query, int sizesPerPeriod) {
    const Value s = query.coordinate;
    const Value u = position(query, sizesPerPeriod == 1 ? s - floor(s) : fma(floor(s * 0.5F), -2.0F, s));
    const Value period = query.size * sizesPerPeriod;
    SplitPosition at = split(query, u);
    AxisTexels texels = {.fraction = at.fraction, .neighbor = Neighbor::NextOrStart};
    if (query.offset.isSet()) {
        const Value whole = at.real + toFloat(query.offset);
        at.texel = toInt(fma(floor((whole + 0.5F) / toFloat(period)), -toFloat(period), whole));
    }
    const Value first = minUnsigned(at.texel, period - 1);
    texels.isNotNext = equal(first, period - 1);
    texels.index = {first, select(texels.isNotNext, 0, first + 1)};
    return texels;
}

AxisTexels wrapMirrored(const AxisQuery& query) {
    AxisTexels texels = wrapPeriodic(query, 2);
    for (Value& index : texels.index) {
        index = min(index, query.size * 2 - 1 - index);
    }
    texels.neighbor = Neighbor::Anywhere;
    return texels;
}

/// Beyond `low` and `high`, every position reads the same texels.
AxisTexels limitedTexels(const AxisQuery& query, ir::Operand low, Value high) {
    const float steps = stepsPerTexel(query);
    const Value unshifted = position(query, query.coordinate);
    const Value shifted = query.offset.isSet() ? unshifted + toFloat(query.offset) * steps : unshifted;
    const SplitPosition at = split(query, clamp(shifted, low.beside(high) * steps, high * steps));
    return {.index = {at.texel, at.texel + 1}, .unwrapped = at.texel, .fraction = at.fraction};
}

AxisTexels withClampedNeighbor(AxisTexels texels) {
    texels.neighbor = Neighbor::NextOrSame;
    texels.isNotNext = equal(texels.index[0], texels.index[1]);
    return texels;
}

AxisTexels wrapToEdge(const AxisQuery& query) {
    const Value last = query.size - 1;
    if (query.isFixedPoint) {
        AxisTexels texels = limitedTexels(query, 0.0F, toFloat(last));
        texels.index[1] = min(texels.index[1], last);
        texels.neighbor = Neighbor::NextOrUnused;
        texels.isNotNext = equal(texels.index[0], last);
        return texels;
    }
    AxisTexels texels = limitedTexels(query, query.isLinear ? -1.0F : 0.0F, toFloat(last));
    if (query.isLinear) {
        texels.index = {max(texels.index[0], 0), min(texels.index[1], last)};
    }
    return withClampedNeighbor(texels);
}

AxisTexels wrapToBorder(const AxisQuery& query) {
    AxisTexels texels = limitedTexels(query, -2.0F, toFloat(query.size));
    for (uint32_t tap = 0; tap < 2; ++tap) {
        const Value inside = clamp(texels.index[tap], 0, query.size - 1);
        texels.isBorder[tap] = notEqual(inside, texels.index[tap]);
        texels.index[tap] = inside;
    }
    return withClampedNeighbor(texels);
}

AxisTexels wrapMirroredOnce(const AxisQuery& query) {
    AxisTexels texels = limitedTexels(query, toFloat(~query.size), toFloat(query.size));
    for (Value& index : texels.index) {
        index = min(max(index, ~index), query.size - 1);
    }
    return texels;
}

} // namespace

AxisTexels wrapAxis(const AxisQuery& query) {
    switch (query.mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT: return wrapPeriodic(query, 1);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return wrapMirrored(query);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return wrapToBorder(query);
    case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE: return wrapMirroredOnce(query);
    default: return wrapToEdge(query);
    }
}

} // namespace scoria::jit
