// From a sampling coordinate along one axis to the one or two texels that a filter reads: the spec's "Wrapping
// Operation". The indices are inside the level for every input, NaN and infinity included.
#pragma once

#include "jit/ir/value.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

/// A position in fixed point has this many bits below a texel.
inline constexpr uint32_t kSubtexelBits = 9;

struct AxisQuery {
    ir::Value coordinate;
    ir::Value size;
    ir::Value offset; ///< In texels, or unset.
    VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    bool isUnnormalized = false;
    bool isLinear = false;
    ir::Value nearestLanes;    ///< Lanes of a linear filter that give all the weight to the nearest texel, or unset.
    float lead = 0;            ///< Texels added to the position of a linear filter.
    bool isFixedPoint = false; ///< Whether a linear filter's position is rounded to kSubtexelBits.
};

/// Where the second texel lies, seen from the first. With NextOrUnused, it has no weight wherever it is not the next.
enum class Neighbor : uint8_t { Anywhere, NextOrUnused, NextOrSame, NextOrStart };

/// A nearest filter uses only the first entries.
struct AxisTexels {
    std::array<ir::Value, 2> index;
    std::array<ir::Value, 2> isBorder; ///< Unset for a mode without a border.
    ir::Value unwrapped;               ///< The first index before wrapping, in a mode with a border.
    ir::Value fraction;                ///< The weight of the second texel: F32, or in fixed point an I32 of subtexels.
    Neighbor neighbor = Neighbor::Anywhere;
    ir::Value isNotNext; ///< The lanes where `neighbor` is not the next texel.
};

AxisTexels wrapAxis(const AxisQuery& query);

} // namespace scoria::jit
