// Reads the state that pipelines and commands give in the same form.
#pragma once

#include "src/state/graphics_state.hpp"

namespace scoria {

/// Reads the representation from the chain of `info`.
DepthBias readDepthBias(const VkDepthBiasInfoEXT& info, bool enable);
/// Takes the first pixel of the grid, and moves each location to the nearest that a pattern can hold.
SamplePattern readSamplePattern(const VkSampleLocationsInfoEXT& info);

/// A mask with a bit for each of the values that is true, and for every attachment past them.
uint32_t colorWriteEnableMask(std::span<const VkBool32> enables);

} // namespace scoria
