// From a sampling coordinate along one axis to the one or two texels that a filter reads: the spec's "Wrapping
// Operation". The indices are inside the level for every input, NaN and infinity included.
#pragma once

#include "jit/ir/value.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

struct AxisQuery {
    ir::Value coordinate;
    ir::Value size;
    ir::Value offset; ///< In texels, or unset.
    VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    bool isUnnormalized = false;
    bool isLinear = false;
    ir::Value nearestLanes; ///< Lanes of a linear filter that give all the weight to the nearest texel, or unset.
    float lead = 0;         ///< Texels added to the position of a linear filter.
};

/// Where the second texel lies, seen from the first.
enum class Neighbor : uint8_t { Anywhere, NextOrSame, NextOrStart };

/// A nearest filter uses only the first entries.
struct AxisTexels {
    std::array<ir::Value, 2> index;
    std::array<ir::Value, 2> isBorder; ///< Unset for a mode without a border.
    ir::Value unwrapped;               ///< The first index before wrapping, in a mode with a border.
    ir::Value fraction;                ///< The weight of the second texel.
    Neighbor neighbor = Neighbor::Anywhere;
    ir::Value isNotNext; ///< The lanes where `neighbor` is not the next texel.
};

AxisTexels wrapAxis(const AxisQuery& query);

} // namespace scoria::jit
