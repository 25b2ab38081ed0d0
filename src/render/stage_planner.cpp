#include "src/render/stage_planner.hpp"

#include "jit/stages/mesh_stages.hpp"
#include "jit/stages/primitive_stages.hpp"
#include "src/geometry/tessellator.hpp"

#include <algorithm>

namespace scoria {
namespace {

/// Emptying bin memory inside a chunk holds up all the others, so this bounds the vertices that one can make.
constexpr uint64_t kMostVerticesFromChunk = 1 << 16;

uint64_t mostVerticesFromPrimitive(const GraphicsShaders& shaders) {
    uint64_t mostFromEach = shaders.tessellates() ? Tessellator::kMaxPoints : 1;
    if (shaders.geometry != nullptr) {
        const jit::ShaderInfo& geometry = shaders.geometry->info();
        mostFromEach *= uint64_t{geometry.geometryInvocations} * std::max(geometry.outputVertices, 1U);
    }
    return mostFromEach;
}

uint32_t runLengthOf(const GraphicsShaders& shaders, const TopologyShape& input) {
    const uint64_t primitives = std::max<uint64_t>(kMostVerticesFromChunk / mostVerticesFromPrimitive(shaders), 1);
    return std::max(static_cast<uint32_t>(primitives) * input.step, input.firstVertices);
}

/// A vertex has a record, and brings about two triangles. A point with coordinates has a record for each corner too.
uint64_t binBytesOfVertex(const jit::VaryingLayout& layout) {
    const uint64_t records = layout.wordOf(jit::BuiltIn::PointCoord, 0) != 0 ? 5 : 1;
    return records * layout.strideBytes + 2 * sizeof(TriangleRecord);
}

} // namespace

const StagePlan* StagePlanner::plan(const Draw& draw, const Streams* streams) {
    const GraphicsShaders& shaders = *draw.state.shaders;
    StagePlan plan;
    plan.input = shapeOf(draw.primitives->rasterization->topology);
    plan.vertexOutputs = layoutOf(*shaders.vertex);
    plan.lastOutputs = plan.vertexOutputs;
    if (shaders.tessellates()) {
        planTessellation(draw.state, plan);
    }
    if (shaders.geometry != nullptr) {
        plan.input.corners = plan.input.firstVertices;
        planGeometry(draw.state, plan);
    }
    plan.runLength = runLengthOf(shaders, plan.input);
    if (draw.fragmentState != Draw::kNoFragments) {
        plan.projection = findProjection(draw);
        plan.binBytesEach = mostVerticesFromPrimitive(shaders) * binBytesOfVertex(*draw.primitives->layout);
    }
    plan.fragmentsReadPrimitiveId =
        shaders.fragment != nullptr && shaders.fragment->info().reads(jit::BuiltIn::PrimitiveId);
    plan.streams = streams != nullptr ? *streams : Streams{};
    return resources_.arena.copy(plan);
}

const StagePlan* StagePlanner::planMeshes(const Draw& draw, const Streams* streams, const MeshLaunches& launches) {
    const GraphicsShaders& shaders = *draw.state.shaders;
    StagePlan plan;
    if (shaders.task != nullptr) {
        plan.task = findMeshRoutine(RoutineKind::Task, task_, *shaders.task, draw.state);
    }
    plan.mesh = findMeshRoutine(RoutineKind::Mesh, mesh_, *shaders.mesh, draw.state);
    plan.launches = &launches;
    plan.lastOutputs = layoutOf(*shaders.mesh);
    plan.projection = draw.fragmentState != Draw::kNoFragments ? findProjection(draw) : nullptr;
    if (streams != nullptr) {
        plan.streams = {.generatedQueries = streams->generatedQueries, .meshQuery = streams->meshQuery};
    }
    return resources_.arena.copy(plan);
}

jit::Routine* StagePlanner::findMeshRoutine(RoutineKind kind, SpecializedShader& specialized, const jit::Shader& shader,
                                            const DrawState& state) {
    specialized.update(resources_.engine, &shader, state.bindings.descriptorSets);
    const auto build = [&] { return jit::buildMeshRoutine(shader, specialized.descriptorKeys); };
    return resources_.routine(keyOf(kind).with(specialized.hash), build, state.shaders);
}

void StagePlanner::planTessellation(const DrawState& state, StagePlan& plan) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    const jit::Shader& control = *state.shaders->control;
    const jit::Shader& evaluation = *state.shaders->evaluation;
    const uint32_t controlPoints = std::clamp(rasterization.patchControlPoints, 1U, kMaxPatchVertices);
    plan.input = {controlPoints, controlPoints, controlPoints};
    plan.patchVertices = std::max({control.info().outputVertices, evaluation.info().outputVertices, 1U});
    plan.tessellation = control.info().tessellation.mergedWith(evaluation.info().tessellation);
    plan.tessellation.isClockwise = plan.tessellation.isClockwise != rasterization.domainOriginLowerLeft;

    control_.update(resources_.engine, &control, state.bindings.descriptorSets);
    const auto buildControl = [&] {
        return jit::buildControlRoutine(control, control_.descriptorKeys, *plan.vertexOutputs, plan.patchVertices);
    };
    const Hash controlKey =
        keyOf(RoutineKind::Control).with(control_.hash).with(*plan.vertexOutputs).with(plan.patchVertices);
    plan.control = {resources_.routine(controlKey, buildControl, state.shaders), layoutOf(control)};

    evaluation_.update(resources_.engine, &evaluation, state.bindings.descriptorSets);
    const auto buildEvaluation = [&] {
        return jit::buildEvaluationRoutine(evaluation, evaluation_.descriptorKeys, *plan.control.outputs,
                                           plan.patchVertices, plan.tessellation.domain);
    };
    const Hash evaluationKey = keyOf(RoutineKind::Evaluation)
                                   .with(evaluation_.hash)
                                   .with(*plan.control.outputs)
                                   .with(plan.patchVertices)
                                   .with(plan.tessellation.domain);
    plan.evaluation = {resources_.routine(evaluationKey, buildEvaluation, state.shaders), layoutOf(evaluation)};
    plan.lastOutputs = plan.evaluation.outputs;
}

void StagePlanner::planGeometry(const DrawState& state, StagePlan& plan) {
    const jit::Shader& geometry = *state.shaders->geometry;
    geometry_.update(resources_.engine, &geometry, state.bindings.descriptorSets);
    const auto build = [&] { return jit::buildGeometryRoutine(geometry, geometry_.descriptorKeys, *plan.lastOutputs); };
    const Hash key = keyOf(RoutineKind::Geometry).with(geometry_.hash).with(*plan.lastOutputs);
    plan.geometry = {resources_.routine(key, build, state.shaders), layoutOf(geometry)};
    plan.lastOutputs = plan.geometry.outputs;
}

jit::Routine* StagePlanner::findProjection(const Draw& draw) {
    const PrimitiveState& state = *draw.primitives;
    const jit::ClipVolume volume{state.rasterization->depthClip, state.rasterization->depthNegativeOneToOne};
    const Hash key = keyOf(RoutineKind::Projection)
                         .with(*layoutOf(draw.state.shaders->lastBeforeRasterization()))
                         .with(state.layout->hash)
                         .with(volume);
    const auto build = [&] { return jit::buildProjectionRoutine(*state.shader, *state.layout, volume); };
    return resources_.routine(key, build, draw.state.shaders);
}

const jit::RecordLayout* StagePlanner::layoutOf(const jit::Shader& shader) {
    return &layouts_.try_emplace(&shader, shader.info()).first->second;
}

} // namespace scoria
