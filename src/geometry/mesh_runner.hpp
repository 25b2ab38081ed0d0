// Runs the mesh workgroups of one piece, and gathers their primitives in order. Those that are culled, or name a vertex
// that their workgroup did not count, are left out.
#pragma once

#include "jit/stages/workgroup/mesh_stages.hpp"
#include "src/compute/grid.hpp"
#include "src/geometry/pieces.hpp"
#include "src/geometry/stage_plan.hpp"

namespace scoria {

/// The first argument of a draw's task or mesh routine, less its arrays.
jit::MeshDispatch meshArguments(const Draw& draw, std::array<uint32_t, 3> groupCount, uint32_t view);

class MeshRunner {
public:
    /// The result lasts until the next call.
    const RecordedPrimitives& run(const Draw& draw, const Piece& piece);

private:
    void shade(const Draw& draw, const Piece& piece, const jit::MeshShape& shape);
    void gather(const Draw& draw, const jit::MeshShape& shape, uint32_t group);

    WorkgroupMemory memory_;
    std::vector<jit::GroupCounts> counts_;
    std::vector<uint32_t> records_;
    std::vector<jit::MeshPrimitive> primitives_;
    RecordedPrimitives gathered_;
};

} // namespace scoria
