// Names the dynamic states that a draw reads and that no command has set since a pipeline last gave them.
#pragma once

#include "src/state/graphics_state.hpp"

#include <string>

namespace scoria {

/// Empty if there is none. It knows the states of Vulkan 1.3, and the layout of vertices.
std::string describeUnsetState(const DrawState& draw, bool hasDepth);

} // namespace scoria
