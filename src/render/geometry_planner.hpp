// Finds the routines and works out the state that the front end needs for each of a row of draws. It redoes only what
// depends on a block of state that has changed.
#pragma once

#include "src/render/pass_layout.hpp"
#include "src/render/stage_planner.hpp"

namespace scoria {

class GeometryPlanner {
public:
    GeometryPlanner(Team& team, Arena& arena, const PassLayout& pass)
        : team_(team), arena_(arena), pass_(pass), stages_(team, arena) {}

    /// Fills in the routines and the primitive state of a draw that has its state and range. `streams` may be null.
    void plan(Draw& draw, uint32_t samples, const Streams* streams);
    /// The same for a mesh draw, whose pieces will name some of `launches`.
    void planMeshes(Draw& draw, uint32_t samples, const Streams* streams, const MeshLaunches& launches);

private:
    const PrimitiveState* planPrimitives(const DrawState& state, uint32_t samples);
    jit::VertexRoutine findVertexRoutine(const DrawState& state);
    jit::IndexFetchRoutine findIndexRoutine(const DrawState& state);

    Team& team_;
    Arena& arena_;
    const PassLayout& pass_;
    StagePlanner stages_;

    DrawState last_;
    SpecializedShader vertexShader_;
    bool hasHugeBuffers_ = false;
    bool usesRecords_ = false;
    const PrimitiveState* primitives_ = nullptr;
    jit::VertexRoutine vertex_;
    std::array<jit::IndexFetchRoutine, 6> indexFetch_;
};

} // namespace scoria
