// Finds the routines of a draw whose vertices pass through records, and how finely it must be cut.
#pragma once

#include "src/geometry/stage_plan.hpp"
#include "src/render/pass_resources.hpp"

namespace scoria {

class StagePlanner {
public:
    explicit StagePlanner(PassResources& resources) : resources_(resources) {}

    /// For a draw that has its primitive state. `streams` may be null. The plan lasts until the pass ends.
    const StagePlan* plan(const Draw& draw, const Streams* streams);
    const StagePlan* planMeshes(const Draw& draw, const Streams* streams, const MeshLaunches& launches);

private:
    void planTessellation(const DrawState& state, StagePlan& plan);
    void planGeometry(const DrawState& state, StagePlan& plan);
    jit::Routine* findMeshRoutine(RoutineKind kind, SpecializedShader& specialized, const jit::Shader& shader,
                                  const DrawState& state);
    jit::Routine* findProjection(const Draw& draw);
    const jit::RecordLayout* layoutOf(const jit::Shader& shader);

    PassResources& resources_;
    SpecializedShader control_;
    SpecializedShader evaluation_;
    SpecializedShader geometry_;
    SpecializedShader task_;
    SpecializedShader mesh_;
    std::unordered_map<const jit::Shader*, jit::RecordLayout> layouts_;
};

} // namespace scoria
