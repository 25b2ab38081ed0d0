// Finds the routines and works out the state that the front end needs for each draw of a pass. It runs on the queue's
// thread, so it redoes only what depends on a block of state that has changed.
#pragma once

#include "src/binning/bins.hpp"
#include "src/geometry/draw.hpp"
#include "src/render/stage_planner.hpp"

namespace scoria {

class GeometryPlanner {
public:
    GeometryPlanner(PassResources& resources, const TileGrid& grid, bool isMultiview, VkFormat depthFormat)
        : resources_(resources), grid_(grid), isMultiview_(isMultiview), depthFormat_(depthFormat), stages_(resources) {
    }

    /// Fills in the routines and the primitive state of a draw that has its state and range. `streams` may be null.
    void plan(Draw& draw, uint32_t samples, const Streams* streams);
    /// The same for a mesh draw, whose pieces will name some of `launches`.
    void planMeshes(Draw& draw, uint32_t samples, const Streams* streams, const MeshLaunches& launches);

private:
    const PrimitiveState* planPrimitives(const DrawState& state, uint32_t samples);
    jit::Routine* findVertexRoutine(const DrawState& state);
    jit::Routine* findIndexRoutine(const DrawState& state);

    PassResources& resources_;
    const TileGrid& grid_;
    bool isMultiview_;
    VkFormat depthFormat_;
    StagePlanner stages_;

    DrawState last_;
    SpecializedShader vertexShader_;
    bool hasHugeBuffers_ = false;
    bool usesRecords_ = false;
    const PrimitiveState* primitives_ = nullptr;
    jit::Routine* vertex_ = nullptr;
    std::array<jit::Routine*, 6> indexFetch_ = {};
};

} // namespace scoria
