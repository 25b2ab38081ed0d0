#include "src/geometry/stage_runner.hpp"

#include "jit/stages/geometry/primitive_stages.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

/// About how many vertices a stage makes before the next takes them.
constexpr uint32_t kSliceVertices = 2048;

bool needsNeighbours(const Draw& draw) {
    return draw.primitives->rasterization->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY &&
           draw.stages->geometry.routine && !draw.stages->control.routine;
}

} // namespace

Piece StageRunner::withNeighbours(const Draw& draw, const Piece& piece) {
    Piece wider = piece;
    if (needsNeighbours(draw)) {
        wider.begin -= piece.startsInsideStrip() ? 2 : 0;
        wider.end += std::min(2U, draw.range.count - piece.end);
    }
    return wider;
}

std::byte* StageRunner::vertexRecords(const Draw& draw, size_t count) {
    return makeRoom(vertexRecords_, size_t{batchesFor(count)} * kLanes * draw.stages->vertexOutputs->strideBytes);
}

void StageRunner::run(const Draw& draw, const Piece& piece, std::span<const uint32_t> vertices,
                      uint32_t verticesPerInstance) {
    draw_ = &draw;
    plan_ = draw.stages;
    view_ = piece.view;
    assembleInputs(piece, vertices, verticesPerInstance);
    if (inputs_.count() == 0) {
        return;
    }
    if (plan_->control.routine) {
        runControl();
        tessellate();
    } else if (plan_->geometry.routine) {
        runGeometry(inputs_);
    } else {
        finish(inputs_, 0);
    }
}

void StageRunner::runMeshes(const Draw& draw, const Piece& piece) {
    draw_ = &draw;
    plan_ = draw.stages;
    view_ = piece.view;
    finish(meshes_.run(draw, piece), 0);
}

void StageRunner::assembleInputs(const Piece& piece, std::span<const uint32_t> vertices, uint32_t verticesPerInstance) {
    const RasterizationState& state = *draw_->primitives->rasterization;
    const TopologyShape shape = plan_->input;
    const uint32_t before = piece.begin - withNeighbours(*draw_, piece).begin;
    const std::span<const uint32_t> own = vertices.subspan(before, piece.end - piece.begin);
    const AssemblyRules rules{state.topology, state.provokingVertexLast, true, piece.startsOdd(shape.step)};
    inputs_.reset(shape.corners);
    inputs_.records = vertexRecords_.data();
    inputs_.isStrip = shape.step == 1;
    inputs_.continuesStrip = shape.step == 1 && piece.startsInsideStrip();
    if (needsNeighbours(*draw_)) {
        appendStripsWithAdjacency(rules, vertices, before, before + own.size(), inputs_.corners);
    } else if (plan_->control.routine || shape.corners > shapeOf(state.topology).corners) {
        appendWholePrimitives(shape, own, inputs_.corners);
    } else {
        appendInOrder(rules, own, inputs_.corners);
    }
    if (state.lineStipple && shape.corners == 2) {
        markRestarts(shape, own, piece.instanceCount, inputs_.followsRestart);
    }

    const size_t cornerCount = inputs_.corners.size();
    for (uint32_t instance = 0; instance < piece.instanceCount; ++instance) {
        for (uint32_t i = 0; i < cornerCount / shape.corners; ++i) {
            inputs_.ids.push_back(piece.firstPrimitive + i);
        }
        for (size_t i = 0; instance > 0 && i < cornerCount; ++i) {
            inputs_.corners.push_back(inputs_.corners[i] + instance * verticesPerInstance);
        }
    }
    if (draw_->statistics != nullptr) {
        const auto isVertex = [](uint32_t vertex) { return vertex != kRestart; };
        const uint64_t newVertices = std::ranges::count_if(own.subspan(piece.repeatedCount), isVertex);
        count(&Counters::inputVertices, newVertices * piece.instanceCount);
        count(&Counters::inputPrimitives, inputs_.count());
        count(&Counters::vertexInvocations, uint64_t{verticesPerInstance} * piece.instanceCount);
    }
}

size_t StageRunner::patchStrideBytes() const {
    const jit::RecordLayout& layout = *plan_->control.outputs;
    return layout.patchBytes + size_t{plan_->patchVertices} * layout.strideBytes;
}

void StageRunner::runControl() {
    const uint32_t lanesEach = jit::lanesOfPatch(plan_->patchVertices);
    const uint32_t together = lanesEach > kLanes ? 1 : inputs_.count();
    const size_t sizeBytes = inputs_.count() * patchStrideBytes();
    std::memset(makeRoom(patches_, sizeBytes), 0, sizeBytes);
    for (size_t first = 0; first < inputs_.count(); first += together) {
        const StageWork work{.inputs = inputs_.records,
                             .outputs = &patches_[first * patchStrideBytes()],
                             .corners = &inputs_.corners[first * inputs_.cornersEach],
                             .primitiveIds = &inputs_.ids[first],
                             .cornersEach = inputs_.cornersEach,
                             .count = together,
                             .viewIndex = view_};
        plan_->control.routine.run(draw_->uniforms, work, batchesFor(size_t{together} * lanesEach), scratch_);
    }
    count(&Counters::controlPatches, inputs_.count());
}

void StageRunner::tessellate() {
    const uint32_t cornersEach = Tessellator::cornersEach(plan_->tessellation);
    for (uint32_t patch = 0; patch < inputs_.count();) {
        points_.clear();
        tessellated_.reset(cornersEach);
        for (; patch < inputs_.count() && points_.size() < kSliceVertices; ++patch) {
            TessellationLevels levels;
            std::memcpy(&levels, &patches_[patch * patchStrideBytes()], sizeof(levels));
            tessellator_.run(plan_->tessellation, levels, plan_->arithmetic);
            for (const uint32_t corner : tessellator_.corners()) {
                tessellated_.corners.push_back(static_cast<uint32_t>(points_.size()) + corner);
            }
            tessellated_.ids.resize(tessellated_.corners.size() / cornersEach, inputs_.ids[patch]);
            for (const DomainPoint& point : tessellator_.points()) {
                points_.push_back({point.u, point.v, patch});
            }
        }
        if (!points_.empty()) {
            evaluate();
        }
    }
}

void StageRunner::evaluate() {
    const auto pointCount = static_cast<uint32_t>(points_.size());
    points_.resize(pointCount + kLanes);
    const StageWork work{.inputs = patches_.data(),
                         .outputs =
                             makeRoom(evaluatedRecords_, points_.size() * plan_->evaluation.outputs->strideBytes),
                         .primitiveIds = inputs_.ids.data(),
                         .points = points_.data(),
                         .count = pointCount,
                         .viewIndex = view_};
    plan_->evaluation.routine.run(draw_->uniforms, work, batchesFor(pointCount), scratch_);
    count(&Counters::evaluationInvocations, pointCount);
    tessellated_.records = work.outputs;
    if (plan_->geometry.routine) {
        runGeometry(tessellated_);
    } else {
        finish(tessellated_, 0);
    }
}

void StageRunner::runGeometry(const RecordedPrimitives& inputs) {
    const jit::ShaderInfo& shader = *draw_->primitives->shader;
    const uint32_t total = inputs.count() * shader.geometryInvocations;
    const uint32_t together =
        batchesFor(std::min(total, kSliceVertices / std::max(shader.outputVertices, 1U))) * kLanes;
    const size_t recordCount = size_t{together} * shader.outputVertices;
    StageWork work{.inputs = inputs.records,
                   .outputs = makeRoom(emittedRecords_, recordCount * plan_->geometry.outputs->strideBytes),
                   .corners = inputs.corners.data(),
                   .primitiveIds = inputs.ids.data(),
                   .emittedCounts = makeRoom(emittedCounts_, together),
                   .emittedTags = makeRoom(emittedTags_, recordCount),
                   .cornersEach = inputs.cornersEach,
                   .viewIndex = view_};
    const bool allStreamsCount = plan_->streams != Streams{} || draw_->statistics != nullptr;
    for (; work.firstInvocation < total; work.firstInvocation += together) {
        work.count = std::min(together, total - work.firstInvocation);
        plan_->geometry.routine.run(draw_->uniforms, work, batchesFor(work.count), scratch_);
        for (uint32_t stream = 0; stream < kMaxVertexStreams; ++stream) {
            if (allStreamsCount || stream == draw_->primitives->rasterization->rasterizationStream) {
                assembleEmitted(stream, work.count);
                count(&Counters::geometryPrimitives, emitted_.count());
                finish(emitted_, stream);
            }
        }
    }
    count(&Counters::geometryInvocations, total);
}

void StageRunner::assembleEmitted(uint32_t stream, uint32_t invocations) {
    const jit::ShaderInfo& shader = *draw_->primitives->shader;
    strips_.clear();
    for (uint32_t invocation = 0; invocation < invocations; ++invocation) {
        const uint32_t first = invocation * shader.outputVertices;
        for (uint32_t record = first; record < first + emittedCounts_[invocation]; ++record) {
            if (emittedTags_[record] == (stream | kStartsStrip)) {
                strips_.push_back(kRestart);
            }
            if ((emittedTags_[record] & ~kStartsStrip) == stream) {
                strips_.push_back(record);
            }
        }
    }
    emitted_.reset(shapeOf(shader.outputTopology).corners);
    emitted_.records = emittedRecords_.data();
    appendInOrder({shader.outputTopology, draw_->primitives->rasterization->provokingVertexLast, true}, strips_,
                  emitted_.corners);
    emitted_.ids.resize(emitted_.corners.size() / emitted_.cornersEach);
}

void StageRunner::finish(const RecordedPrimitives& primitives, uint32_t stream) {
    const RasterizationState& state = *draw_->primitives->rasterization;
    feedback_.add(*draw_, primitives, stream);
    if (stream != state.rasterizationStream || state.rasterizerDiscard || primitives.count() == 0) {
        return;
    }
    count(&Counters::clippingInvocations, primitives.count());
    count(&Counters::clippingPrimitives, primitives.count());
    if (plan_->projection) {
        rasterize(primitives);
    }
}

void StageRunner::project(const RecordedPrimitives& primitives) {
    const PrimitiveState& state = *draw_->primitives;
    vertexOfRecord_.assign(std::ranges::max(primitives.corners) + 1, UINT32_MAX);
    recordOfVertex_.clear();
    for (const uint32_t record : primitives.corners) {
        if (vertexOfRecord_[record] == UINT32_MAX) {
            vertexOfRecord_[record] = static_cast<uint32_t>(recordOfVertex_.size());
            recordOfVertex_.push_back(record);
        }
    }
    const auto vertexCount = static_cast<uint32_t>(recordOfVertex_.size());
    recordOfVertex_.resize(vertexCount + kLanes, primitives.corners.front());

    alignas(64) std::array<uint32_t, kLanes> sharedOutcodes = {};
    const ProjectionWork work{primitives.records, recordOfVertex_.data(),
                              sink_.prepareVertices(state, vertexCount, sharedOutcodes.data())};
    plan_->projection.run({}, work, batchesFor(vertexCount), scratch_);
}

void StageRunner::rasterize(const RecordedPrimitives& primitives) {
    project(primitives);
    const uint32_t each = primitives.cornersEach;
    // The processor wants the provoking vertex of a triangle first, and one ID for a whole list.
    const uint32_t turn = each == 3 && draw_->primitives->rasterization->provokingVertexLast ? 2 : 0;
    for (uint32_t first = 0, last = 0; first < primitives.count(); first = last) {
        uint32_t* const corners = makeRoom(corners_, primitives.corners.size());
        uint32_t* next = corners;
        do {
            for (uint32_t corner = 0; corner < each; ++corner) {
                *next++ = vertexOfRecord_[primitives.corners[last * each + (corner + turn) % 3]];
            }
            ++last;
        } while (last < primitives.count() &&
                 (!plan_->fragmentsReadPrimitiveId || primitives.ids[last] == primitives.ids[first]));
        const bool goesOn = first == 0 ? primitives.continuesStrip
                                       : primitives.isStrip && primitives.corners[size_t{first} * each - 1] ==
                                                                   primitives.corners[size_t{first} * each];
        const std::span<const uint8_t> restarts = primitives.followsRestart;
        processor_.process(*draw_, {.cornersEach = each,
                                    .count = last - first,
                                    .corners = corners,
                                    .firstId = primitives.ids[first],
                                    .view = view_,
                                    .isStrip = primitives.isStrip,
                                    .continuesStrip = goesOn,
                                    .followsRestart = restarts.empty() ? restarts : restarts.subspan(first)});
    }
    sink_.releaseVertices();
}

void StageRunner::count(std::atomic<uint64_t> Counters::* counter, uint64_t amount) const {
    if (draw_->statistics != nullptr) {
        draw_->statistics->*counter += amount;
    }
}

} // namespace scoria
