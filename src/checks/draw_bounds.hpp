// For SCORIA_DEBUG=bounds: finds what a draw fetches from outside its index and vertex buffers. It reads the indices
// by itself, before the draw, so the routines that fetch need no slower form.
#pragma once

#include "src/state/graphics_state.hpp"

#include <string>
#include <vector>

namespace scoria {

struct BoundsFault {
    std::string description;
    const std::byte* boundAddress = nullptr; ///< Null if nothing is bound.
};

/// At most one fault for the indices, and one for each attribute that the shader reads: the read that goes furthest.
/// A buffer that was bound as null is read on purpose, and is no fault.
std::vector<BoundsFault> findBoundsFaults(const DrawState& state, const DrawRange& range);

} // namespace scoria
