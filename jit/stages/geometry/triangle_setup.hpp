// The routines that take 16 primitives at a time from screen vertices to triangle records. Both read whole batches,
// and the lanes past the count must hold valid corners.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

using CullRoutine = TypedRoutine<SetupUniforms, CullWork>;
using SetupRoutine = TypedRoutine<SetupUniforms, SetupWork>;

/// Gives each primitive its Verdict, so that set-up runs with full lanes on those that may be seen.
struct CullKey {
    using Routine = CullRoutine;
    static constexpr std::string_view kName = "triangle cull";

    uint32_t cornersEach = 3;
};

/// Fills the records and bounds of triangles whose vertices are all inside the guard band. It culls too, for the sake
/// of the triangles that clipping made. A point, or a rectangular line, that needs no clipping becomes a parallelogram.
struct SetupKey {
    using Routine = SetupRoutine;
    static constexpr std::string_view kName = "triangle set-up";

    bool hasDepthBias = false;
    uint32_t cornersEach = 3;
    uint32_t clipOutputsStrideBytes = 0; ///< For points whose size lies there. Otherwise zero.
};

ir::Function generate(const CullKey& key);
ir::Function generate(const SetupKey& key);

} // namespace scoria::jit
