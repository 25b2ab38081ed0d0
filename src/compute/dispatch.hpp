// Runs a grid of compute workgroups on all the workers. Each workgroup stays on one thread.
#pragma once

#include "src/state/counters.hpp"
#include "src/state/graphics_state.hpp"

#include <array>

namespace scoria {

class Team;

/// Returns when every workgroup has finished. `statistics` may be null.
void dispatch(Team& team, const Program& program, const ShaderBindings& bindings, std::array<uint32_t, 3> baseGroup,
              std::array<uint32_t, 3> groupCount, Counters* statistics);

} // namespace scoria
