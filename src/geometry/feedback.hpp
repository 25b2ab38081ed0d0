// Transform feedback, and the queries that count the primitives of a vertex stream.
#pragma once

#include "src/geometry/stage_plan.hpp"

namespace scoria {

/// Captures as many of the primitives as fit whole in every buffer of the stream. While transform feedback is active,
/// calls must come one at a time and in primitive order.
void feedStreams(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream);

} // namespace scoria
