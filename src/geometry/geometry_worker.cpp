#include "src/geometry/geometry_worker.hpp"

#include "src/geometry/assembly.hpp"
#include "src/geometry/attribute_sources.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace scoria {

void GeometryWorker::run(const Chunks::Chunk& chunk, uint32_t chunkNumber, std::span<const Draw> draws) {
    allocator_.beginChunk(chunkNumber);
    bins_.beginChunk(chunkNumber);
    processor_.beginChunk();
    stages_.feedback().beginChunk(chunkNumber);
    for (const Piece& piece : chunk.pieces) {
        const Draw& draw = draws[piece.draw];
        if (draw.stages == nullptr) {
            runPiece(draw, piece);
        } else if (draw.stages->mesh) {
            stages_.runMeshes(draw, piece);
        } else {
            runStagedPiece(draw, piece);
        }
    }
    for (const ClearPiece& clear : chunk.clears) {
        binClear(clear);
    }
    allocator_.memory().charge(bins_.takeAddedBytes());
}

void GeometryWorker::runPiece(const Draw& draw, const Piece& piece) {
    vertexSet_.build(draw, piece, scratch_);
    // Only statistics need the primitives of a piece that turns out to be out of view.
    std::optional<PrimitiveList> counted;
    if (draw.statistics != nullptr) {
        counted = assemblePrimitives(draw, piece);
        countStatistics(draw, piece, counted->count);
    }
    const uint32_t count = vertexSet_.vertexCount() * piece.instanceCount;
    if (count == 0) {
        return;
    }
    sharedOutcodes_.fill(UINT32_MAX);
    shadeVertices(draw, piece, sink_.prepareVertices(*draw.primitives, count, sharedOutcodes_.data()));
    const uint32_t outside =
        std::reduce(sharedOutcodes_.begin(), sharedOutcodes_.end(), uint32_t{kOutsideAny}, std::bit_and());
    if (draw.fragmentState != Draw::kNoFragments && outside == 0) {
        processor_.process(draw, counted ? *counted : assemblePrimitives(draw, piece));
    }
    sink_.releaseVertices();
}

void GeometryWorker::runStagedPiece(const Draw& draw, const Piece& piece) {
    vertexSet_.build(draw, StageRunner::withNeighbours(draw, piece), scratch_);
    const uint32_t perInstance = vertexSet_.vertexCount();
    if (perInstance != 0) {
        shadeVertices(draw, piece, {.records = stages_.vertexRecords(draw, size_t{perInstance} * piece.instanceCount)});
        stages_.run(draw, piece, vertexSet_.run(), perInstance);
    }
}

PrimitiveList GeometryWorker::assemblePrimitives(const Draw& draw, const Piece& piece) {
    const RasterizationState& state = *draw.primitives->rasterization;
    const TopologyShape shape = shapeOf(state.topology);
    const std::span<uint32_t> run = vertexSet_.run();
    const AssemblyRules rules{state.topology, state.provokingVertexLast, vertexSet_.restartCount() != 0,
                              piece.startsOdd(shape.step)};
    PrimitiveList list{.cornersEach = shape.corners,
                       .firstId = piece.firstPrimitive,
                       .view = piece.view,
                       .isStrip = shape.step == 1,
                       .continuesStrip = shape.step == 1 && piece.startsInsideStrip()};

    const bool runIsCorners =
        state.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST && !rules.provokingVertexLast && !rules.hasRestarts;
    if (runIsCorners && piece.instanceCount == 1) {
        list.corners = run.data();
        list.idPeriod = static_cast<uint32_t>(run.size() / 3);
    } else {
        list.corners = makeRoom(corners_, run.size() * 3 * piece.instanceCount);
        list.idPeriod = assemble(rules, run, list.corners);
    }
    list.count = list.idPeriod * piece.instanceCount;
    if (state.lineStipple && shape.corners == 2 && rules.hasRestarts) {
        markRestarts(shape, run, piece.instanceCount, followsRestart_);
        list.followsRestart = followsRestart_;
    }

    const size_t cornersPerInstance = size_t{list.idPeriod} * shape.corners;
    const uint32_t verticesPerInstance = vertexSet_.vertexCount();
    for (uint32_t instance = 1; instance < piece.instanceCount; ++instance) {
        std::transform(list.corners, list.corners + cornersPerInstance, list.corners + instance * cornersPerInstance,
                       [first = instance * verticesPerInstance](uint32_t vertex) { return first + vertex; });
    }
    return list;
}

void GeometryWorker::shadeVertices(const Draw& draw, const Piece& piece, const VertexOutputWork& output) {
    VertexWork& work = vertexWork_;
    vertexSet_.describe(piece, work);
    work.baseVertex = draw.range.indexed ? static_cast<uint32_t>(draw.range.vertexOffset) : draw.range.first;
    work.firstInstance = draw.range.firstInstance;
    work.drawIndex = draw.range.drawIndex;
    work.viewIndex = piece.view;
    work.output = output;
    describeAttributes(draw.state, vertexSet_.vertexCount(), work);
    draw.vertex.run(draw.uniforms, work, batchesFor(work.count), scratch_);
}

void GeometryWorker::countStatistics(const Draw& draw, const Piece& piece, uint32_t primitiveCount) {
    const RasterizationState& state = *draw.primitives->rasterization;
    Counters& counters = *draw.statistics;
    counters.inputVertices +=
        uint64_t{piece.end - piece.begin - piece.repeatedCount - vertexSet_.restartCount()} * piece.instanceCount;
    counters.inputPrimitives += primitiveCount;
    counters.vertexInvocations += uint64_t{vertexSet_.vertexCount()} * piece.instanceCount;
    if (!state.rasterizerDiscard) {
        counters.clippingInvocations += primitiveCount;
        counters.clippingPrimitives += primitiveCount;
    }
}

void GeometryWorker::binClear(const ClearPiece& clear) {
    const uint32_t offset = allocator_.allocate(sizeof(TriangleRecord));
    *allocator_.memory().at<TriangleRecord>(offset) = {.flags = clear.fragmentState};
    const auto narrow = [](int32_t pixel) { return static_cast<uint16_t>(pixel); };
    const PixelBounds& pixels = clear.pixels;
    bins_.add(offset / sizeof(TriangleRecord),
              {narrow(pixels.left), narrow(pixels.top), narrow(pixels.right), narrow(pixels.bottom)}, clear.layer,
              nullptr);
}

} // namespace scoria
