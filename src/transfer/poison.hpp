// Fills images with poison, and finds it in them, for strict runs.
#pragma once

#include "scoria/poison.hpp"
#include "scoria/surface.hpp"

namespace scoria {

struct PoisonFill {
    Surface surface; ///< In a format that holds the value's bits as they are.
    VkClearColorValue value;
};

/// Depth and stencil get values that are valid, and in the middle of their range.
PoisonFill poisonFill(Surface surface, Poison cause, uint32_t seed);

struct FoundPoison {
    Poison cause = Poison::None; ///< Of the first texel.
    uint32_t x = 0;
    uint32_t y = 0;
    uint64_t texelCount = 0;
};

/// Texels of less than four bytes cannot hold it.
FoundPoison findPoison(const Surface& surface, uint32_t seed);

} // namespace scoria
