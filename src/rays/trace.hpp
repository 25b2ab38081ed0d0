// Launches the rays of one command on all the workers, a tile to each.
#pragma once

#include "src/state/ray_state.hpp"

namespace scoria {

class Team;

/// Returns when every shader has finished. Throws Error for a launch that is larger than the device allows.
void traceRays(Team& team, const RayPipeline& pipeline, const ShaderBindings& bindings, const RayGrid& grid);

} // namespace scoria
