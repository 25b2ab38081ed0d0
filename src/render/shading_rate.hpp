// Decides whether a draw may have fragments of several pixels.
#pragma once

#include "src/state/graphics_state.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

/// Whether its vertex records hold a shading rate.
bool hasPrimitiveRate(const DrawState& draw);

/// None if every fragment is one pixel. The draw has a fragment shader.
std::optional<CoarseRates> planShadingRate(const DrawState& draw, const RateAttachment& attachment, uint32_t samples);

} // namespace scoria
