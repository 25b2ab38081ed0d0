#include "jit/stages/fragment/advanced_blend.hpp"

#include "jit/ir/builder.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

/// Applies `function` to red, green and blue, and keeps alpha.
Vector4 mapRgb(const Vector4& color, FunctionRef<Value(Value)> function) {
    return {function(color[0]), function(color[1]), function(color[2]), color[3]};
}

Vector4 premultiply(const Vector4& color) {
    return mapRgb(color, [&](Value c) { return c * color[3]; });
}

Vector4 unpremultiply(const Vector4& color) {
    return mapRgb(color, [&](Value c) { return select(equal(color[3], 0.0F), 0.0F, c / color[3]); });
}

Value lowest(const Vector4& color) {
    return min(min(color[0], color[1]), color[2]);
}

Value highest(const Vector4& color) {
    return max(max(color[0], color[1]), color[2]);
}

Value luminosity(const Vector4& color) {
    return color[0] * 0.30F + color[1] * 0.59F + color[2] * 0.11F;
}

/// Moves `base` to the luminosity of `model`, then towards grey until it is in range.
Vector4 withLuminosity(const Vector4& base, const Vector4& model) {
    const Value shift = luminosity(model) - luminosity(base);
    const Vector4 moved = mapRgb(base, [&](Value c) { return c + shift; });
    const Value grey = luminosity(moved);
    const Value low = lowest(moved);
    const Value high = highest(moved);
    return mapRgb(moved, [&](Value c) {
        // Rounding can put a grey just out of range, and it has no direction to move in.
        c = select((low < 0.0F) & (low < grey), grey + (c - grey) * grey / (grey - low), c);
        return select((high > 1.0F) & (high > grey), grey + (c - grey) * (1.0F - grey) / (high - grey), c);
    });
}

Vector4 withSaturation(const Vector4& base, const Vector4& model) {
    const Value low = lowest(base);
    const Value spread = highest(base) - low;
    const Value wanted = highest(model) - lowest(model);
    return mapRgb(base, [&](Value c) { return select(spread > 0.0F, (c - low) * wanted / spread, 0.0F); });
}

Value hardLight(Value s, Value d) {
    return select(s <= 0.5F, 2.0F * s * d, 1.0F - 2.0F * (1.0F - s) * (1.0F - d));
}

Value softLight(Value s, Value d) {
    const Value lighter = select(d <= 0.25F, d * ((16.0F * d - 12.0F) * d + 3.0F), sqrt(d) - d);
    return d + (2.0F * s - 1.0F) * select(s <= 0.5F, d * (1.0F - d), lighter);
}

Value dodge(Value s, Value d) {
    return select(s < 1.0F, min(d / (1.0F - s), 1.0F), 1.0F);
}

Value burn(Value s, Value d) {
    return select(s > 0.0F, 1.0F - min((1.0F - d) / s, 1.0F), 0.0F);
}

Value pinLight(Value s, Value d) {
    return select(2.0F * s - 1.0F > d, max(2.0F * s - 1.0F, 0.0F), min(2.0F * s, d));
}

/// The spec's f, for the operations that treat each component by itself.
Value mixComponent(VkBlendOp operation, Value s, Value d, float halfStep) {
    switch (operation) {
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_SRC_OVER_EXT:
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT: return s;
    case VK_BLEND_OP_MULTIPLY_EXT: return s * d;
    case VK_BLEND_OP_SCREEN_EXT: return s + d - s * d;
    case VK_BLEND_OP_OVERLAY_EXT: return hardLight(d, s);
    case VK_BLEND_OP_DARKEN_EXT: return min(s, d);
    case VK_BLEND_OP_LIGHTEN_EXT: return max(s, d);
    case VK_BLEND_OP_COLORDODGE_EXT: return select(d <= 0.0F, 0.0F, dodge(s, d));
    case VK_BLEND_OP_COLORBURN_EXT: return select(d >= 1.0F, 1.0F, burn(s, d));
    case VK_BLEND_OP_HARDLIGHT_EXT: return hardLight(s, d);
    case VK_BLEND_OP_SOFTLIGHT_EXT: return softLight(s, d);
    case VK_BLEND_OP_DIFFERENCE_EXT: return abs(d - s);
    case VK_BLEND_OP_EXCLUSION_EXT: return s + d - 2.0F * s * d;
    case VK_BLEND_OP_INVERT_EXT: return 1.0F - d;
    case VK_BLEND_OP_INVERT_RGB_EXT: return s * (1.0F - d);
    case VK_BLEND_OP_LINEARDODGE_EXT: return min(s + d, 1.0F);
    case VK_BLEND_OP_LINEARBURN_EXT: return max(s + d - 1.0F, 0.0F);
    case VK_BLEND_OP_VIVIDLIGHT_EXT: return select(s < 0.5F, burn(2.0F * s, d), dodge(2.0F * s - 1.0F, d));
    case VK_BLEND_OP_LINEARLIGHT_EXT: return clamp(2.0F * s + d - 1.0F, 0.0F, 1.0F);
    case VK_BLEND_OP_PINLIGHT_EXT: return pinLight(s, d);
    case VK_BLEND_OP_HARDMIX_EXT: return select(s + d < 1.0F - halfStep, 0.0F, 1.0F);
    default: return d;
    }
}

/// The colour where source and destination overlap. Its alpha means nothing.
Vector4 mix(VkBlendOp operation, const Vector4& s, const Vector4& d, float halfStep) {
    switch (operation) {
    case VK_BLEND_OP_HSL_HUE_EXT: return withLuminosity(withSaturation(s, d), d);
    case VK_BLEND_OP_HSL_SATURATION_EXT: return withLuminosity(withSaturation(d, s), d);
    case VK_BLEND_OP_HSL_COLOR_EXT: return withLuminosity(s, d);
    case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return withLuminosity(d, s);
    default:
        return {mixComponent(operation, s[0], d[0], halfStep), mixComponent(operation, s[1], d[1], halfStep),
                mixComponent(operation, s[2], d[2], halfStep)};
    }
}

/// The spec's X, Y and Z: which parts of the pixel count, of the overlap, the source alone and the destination alone.
std::array<bool, 3> keptParts(VkBlendOp operation) {
    switch (operation) {
    case VK_BLEND_OP_ZERO_EXT: return {false, false, false};
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_DST_ATOP_EXT: return {true, true, false};
    case VK_BLEND_OP_DST_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT:
    case VK_BLEND_OP_INVERT_EXT:
    case VK_BLEND_OP_INVERT_RGB_EXT: return {true, false, true};
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_DST_IN_EXT: return {true, false, false};
    case VK_BLEND_OP_SRC_OUT_EXT: return {false, true, false};
    case VK_BLEND_OP_DST_OUT_EXT: return {false, false, true};
    case VK_BLEND_OP_XOR_EXT: return {false, true, true};
    default: return {true, true, true};
    }
}

/// The areas of the same three parts, from the two alphas.
std::array<Value, 3> partAreas(uint8_t overlap, Value s, Value d) {
    switch (overlap) {
    case VK_BLEND_OVERLAP_CONJOINT_EXT: return {min(s, d), max(s - d, 0.0F), max(d - s, 0.0F)};
    case VK_BLEND_OVERLAP_DISJOINT_EXT: return {max(s + d - 1.0F, 0.0F), min(s, 1.0F - d), min(d, 1.0F - s)};
    default: return {s * d, s * (1.0F - d), d * (1.0F - s)};
    }
}

/// Takes colours that are not premultiplied.
Vector4 blendByParts(VkBlendOp operation, uint8_t overlap, const Vector4& s, const Vector4& d, float halfStep) {
    const std::array<Vector4, 3> colors = {mix(operation, s, d, halfStep), s, d};
    const std::array<Value, 3> areas = partAreas(overlap, s[3], d[3]);
    Vector4 sum;
    sum.fill(s[0].builder().float32(0));
    for (uint32_t part = 0; part < 3; ++part) {
        for (uint32_t i = 0; i < 4 && keptParts(operation)[part]; ++i) {
            sum[i] = sum[i] + (i == 3 ? areas[part] : colors[part][i] * areas[part]);
        }
    }
    return sum;
}

/// Component `i` of the spec's "Additional RGB Blend Operations", which take premultiplied colours.
Value combine(VkBlendOp operation, const Vector4& s, const Vector4& d, uint32_t i) {
    const Value covered = min(s[3] + d[3], 1.0F);
    switch (operation) {
    case VK_BLEND_OP_PLUS_EXT: return s[i] + d[i];
    case VK_BLEND_OP_PLUS_CLAMPED_EXT: return min(s[i] + d[i], 1.0F);
    case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return min(s[i] + d[i], covered);
    case VK_BLEND_OP_PLUS_DARKER_EXT: return max(covered - ((s[3] - s[i]) + (d[3] - d[i])), 0.0F);
    case VK_BLEND_OP_MINUS_EXT: return d[i] - s[i];
    case VK_BLEND_OP_MINUS_CLAMPED_EXT: return max(d[i] - s[i], 0.0F);
    case VK_BLEND_OP_CONTRAST_EXT:
        return i == 3 ? d[3] : d[3] * 0.5F + 2.0F * (d[i] - d[3] * 0.5F) * (s[i] - s[3] * 0.5F);
    case VK_BLEND_OP_INVERT_OVG_EXT:
        return i == 3 ? s[3] + d[3] - s[3] * d[3] : s[3] * (1.0F - d[i]) + (1.0F - s[3]) * d[i];
    default: return operation == VK_BLEND_OP_RED_EXT + i ? s[i] : d[i];
    }
}

} // namespace

Vector4 blendAdvanced(VkBlendOp operation, const AdvancedBlendKey& key, const Vector4& source,
                      const Vector4& destination, float halfStep) {
    Vector4 result;
    if (operation < VK_BLEND_OP_PLUS_EXT) {
        result = blendByParts(operation, key.overlap, key.sourceIsPremultiplied ? unpremultiply(source) : source,
                              key.destinationIsPremultiplied ? unpremultiply(destination) : destination, halfStep);
    } else {
        const Vector4 s = key.sourceIsPremultiplied ? source : premultiply(source);
        const Vector4 d = key.destinationIsPremultiplied ? destination : premultiply(destination);
        for (uint32_t i = 0; i < 4; ++i) {
            result[i] = combine(operation, s, d, i);
        }
    }
    result = key.destinationIsPremultiplied ? result : unpremultiply(result);
    for (Value& component : result) {
        component = key.clampsResult ? clamp(component, 0.0F, 1.0F) : component;
    }
    return result;
}

} // namespace scoria::jit
