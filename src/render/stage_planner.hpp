// Finds the routines of a draw whose vertices pass through records, and how finely it must be cut.
#pragma once

#include "src/geometry/stage_plan.hpp"
#include "src/render/specialized_shader.hpp"
#include "src/system/arena.hpp"

namespace scoria {

class StagePlanner {
public:
    StagePlanner(Team& team, Arena& arena) : team_(team), arena_(arena) {}

    /// For a draw that has its primitive state. `streams` may be null. The plan lies in the arena.
    const StagePlan* plan(const Draw& draw, const Streams* streams);
    const StagePlan* planMeshes(const Draw& draw, const Streams* streams, const MeshLaunches& launches);

private:
    void planTessellation(const DrawState& state, StagePlan& plan);
    void planGeometry(const DrawState& state, StagePlan& plan);
    /// The routine of one stage. Its key has the shader, and then `fields`.
    template <typename Key, typename... Fields>
    typename Key::Routine find(SpecializedShader& specialized, const jit::Shader& shader, const DrawState& state,
                               const Fields&... fields);
    jit::ProjectionRoutine findProjection(const Draw& draw);
    const jit::RecordLayout* layoutOf(const jit::Shader& shader);

    Team& team_;
    Arena& arena_;
    SpecializedShader control_;
    SpecializedShader evaluation_;
    SpecializedShader geometry_;
    SpecializedShader task_;
    SpecializedShader mesh_;
};

} // namespace scoria
