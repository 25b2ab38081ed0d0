// The routines that take 16 triangles at a time from screen vertices to triangle records. The first argument of each
// is a SetupUniforms. Both read whole batches, and the lanes past the count must hold valid corners.
#pragma once

#include "jit/ir/ir.hpp"

namespace scoria::jit {

/// Gives each triangle of a CullWork its Verdict, so that set-up runs with full lanes on those that may be seen.
ir::Function buildTriangleCull();

/// Fills the records and bounds of a SetupWork, whose vertices are all inside the guard band. It culls too, for the
/// sake of the triangles that clipping made.
ir::Function buildTriangleSetup(bool depthBias);

} // namespace scoria::jit
