#include "jit/image/wrapping.hpp"

namespace scoria::jit {
namespace {

using ir::Value;

/// In texels, such that its floor is the first texel to read.
Value position(const AxisQuery& query, Value coordinate) {
    const Value size = toFloat(query.size);
    const Value nearest = query.isUnnormalized ? coordinate : coordinate * size;
    if (!query.isLinear) {
        return nearest;
    }
    const float shift = query.lead - 0.5F;
    const Value linear = query.isUnnormalized ? coordinate + shift : fma(coordinate, size, shift);
    return query.nearestLanes.isSet() ? select(query.nearestLanes, floor(nearest), linear) : linear;
}

/// Taking whole periods off the coordinate leaves the first texel at most one step outside, for any size.
AxisTexels wrapPeriodic(const AxisQuery& query, int sizesPerPeriod) {
    const Value s = query.coordinate;
    const Value u = position(query, sizesPerPeriod == 1 ? s - floor(s) : fma(floor(s * 0.5F), -2.0F, s));
    const Value period = query.size * sizesPerPeriod;
    Value whole = floor(u);
    AxisTexels texels = {.fraction = u - whole, .neighbor = Neighbor::NextOrStart};
    if (query.offset.isSet()) {
        whole = whole + toFloat(query.offset);
        whole = fma(floor((whole + 0.5F) / toFloat(period)), -toFloat(period), whole);
    }
    const Value first = minUnsigned(toInt(whole), period - 1);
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
    const Value unshifted = position(query, query.coordinate);
    const Value u = clamp(query.offset.isSet() ? unshifted + toFloat(query.offset) : unshifted, low, high);
    const Value first = toInt(floor(u));
    return {.index = {first, first + 1}, .unwrapped = first, .fraction = u - floor(u)};
}

AxisTexels withClampedNeighbor(AxisTexels texels) {
    texels.neighbor = Neighbor::NextOrSame;
    texels.isNotNext = equal(texels.index[0], texels.index[1]);
    return texels;
}

AxisTexels wrapToEdge(const AxisQuery& query) {
    const Value last = query.size - 1;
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
