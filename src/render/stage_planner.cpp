#include "src/render/stage_planner.hpp"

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

template <typename Key, typename... Fields>
typename Key::Routine StagePlanner::find(SpecializedShader& specialized, const jit::Shader& shader,
                                         const DrawState& state, const Fields&... fields) {
    specialized.update(team_, &shader, state.bindings.descriptorSets);
    return team_.member().routines.find(Key{specialized.variant(), fields...}, state.shaders->codeStore);
}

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
    return arena_.copy(plan);
}

const StagePlan* StagePlanner::planMeshes(const Draw& draw, const Streams* streams, const MeshLaunches& launches) {
    const GraphicsShaders& shaders = *draw.state.shaders;
    StagePlan plan;
    if (shaders.task != nullptr) {
        plan.task = find<jit::MeshKey>(task_, *shaders.task, draw.state);
    }
    plan.mesh = find<jit::MeshKey>(mesh_, *shaders.mesh, draw.state);
    plan.launches = &launches;
    plan.lastOutputs = layoutOf(*shaders.mesh);
    plan.projection = draw.fragmentState != Draw::kNoFragments ? findProjection(draw) : jit::ProjectionRoutine();
    if (streams != nullptr) {
        plan.streams = {.generatedQueries = streams->generatedQueries, .meshQuery = streams->meshQuery};
    }
    return arena_.copy(plan);
}

void StagePlanner::planTessellation(const DrawState& state, StagePlan& plan) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    const jit::Shader& control = *state.shaders->control;
    const jit::Shader& evaluation = *state.shaders->evaluation;
    const uint32_t controlPoints = std::clamp(rasterization.patchControlPoints, 1U, kMaxPatchVertices);
    plan.input = {controlPoints, controlPoints, controlPoints};
    plan.patchVertices = std::max({control.info().outputVertices, evaluation.info().outputVertices, 1U});
    plan.tessellation = control.info().tessellation.mergedWith(evaluation.info().tessellation);
    plan.arithmetic = team_.engine.settings.arithmetic;
    plan.tessellation.isClockwise = plan.tessellation.isClockwise != rasterization.domainOriginLowerLeft;

    plan.control = {find<jit::ControlKey>(control_, control, state, *plan.vertexOutputs, plan.patchVertices),
                    layoutOf(control)};
    plan.evaluation = {find<jit::EvaluationKey>(evaluation_, evaluation, state, *plan.control.outputs,
                                                plan.patchVertices, plan.tessellation.domain),
                       layoutOf(evaluation)};
    plan.lastOutputs = plan.evaluation.outputs;
}

void StagePlanner::planGeometry(const DrawState& state, StagePlan& plan) {
    const jit::Shader& geometry = *state.shaders->geometry;
    plan.geometry = {find<jit::GeometryKey>(geometry_, geometry, state, *plan.lastOutputs), layoutOf(geometry)};
    plan.lastOutputs = plan.geometry.outputs;
}

jit::ProjectionRoutine StagePlanner::findProjection(const Draw& draw) {
    const PrimitiveState& state = *draw.primitives;
    const jit::ProjectionKey key = {*layoutOf(draw.state.shaders->lastBeforeRasterization()),
                                    jit::ClipShape(*state.shader),
                                    *state.layout,
                                    {state.rasterization->depthClip, state.rasterization->depthNegativeOneToOne}};
    return team_.member().routines.find(key, draw.state.shaders->codeStore);
}

const jit::RecordLayout* StagePlanner::layoutOf(const jit::Shader& shader) {
    return &team_.member().routines.recordsOf(shader);
}

} // namespace scoria
