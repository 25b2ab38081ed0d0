#include "src/geometry/vertex_set.hpp"

#include "src/geometry/assembly.hpp"
#include "src/geometry/index_source.hpp"
#include "src/geometry/work_array.hpp"

#include <numeric>

namespace scoria {
namespace {

/// Whether the first vertex of the run stands for the hub of a fan that began before it.
bool startsInsideFan(const Draw& draw, const Piece& piece) {
    return draw.primitives->rasterization->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN &&
           piece.stripStart != piece.begin;
}

} // namespace

void VertexSet::build(const Draw& draw, const Piece& piece, jit::Scratch& scratch) {
    runLength_ = piece.end - piece.begin;
    restartCount_ = 0;
    uint32_t* run = makeRoom(run_, runLength_);
    makeRoom(vertexIndices_, runLength_);

    if (!draw.range.indexed) {
        takeRange(draw.range.first + piece.begin, runLength_);
        std::iota(run, run + runLength_, 0);
        if (startsInsideFan(draw, piece)) {
            vertexIndices_[0] = draw.range.first + piece.stripStart;
        }
        return;
    }
    const IndexBounds bounds = fetchIndices(draw, piece, scratch);
    const uint32_t restartIndex = draw.state.indexBuffer.restartIndex;
    const auto vertexOffset = static_cast<uint32_t>(draw.range.vertexOffset);

    // Shading every vertex between the bounds costs less than finding the distinct ones, unless they are far apart.
    const uint32_t spread = bounds.highest - bounds.lowest;
    const bool isDense = bounds.lowest <= bounds.highest && spread < std::max(runLength_ * 3 / 4, kLanes);
    if (isDense && draw.mayShadeUnnamedVertices) {
        takeRange(bounds.lowest + vertexOffset, spread + 1);
        numberFromLowest(bounds.lowest, restartIndex);
    } else {
        takeDistinct(restartIndex, vertexOffset);
    }
}

VertexSet::IndexBounds VertexSet::fetchIndices(const Draw& draw, const Piece& piece, jit::Scratch& scratch) {
    const IndexSource source(draw.state.indexBuffer, draw.range.first);
    IndexWork work{.source = source.addressOf(piece.begin),
                   .indices = run_.data(),
                   .count = runLength_,
                   .readableCount = source.readableIn(piece.begin, piece.end),
                   .restartIndex = draw.state.indexBuffer.restartIndex};
    std::ranges::fill(work.lowest, UINT32_MAX);
    draw.indexFetch->run(nullptr, &work, batchesFor(runLength_), scratch);

    IndexBounds bounds;
    uint32_t restarts = 0;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        bounds = {std::min(bounds.lowest, work.lowest[lane]), std::max(bounds.highest, work.highest[lane])};
        restarts += work.restarts[lane];
    }
    restartCount_ = restarts;
    if (startsInsideFan(draw, piece)) {
        run_[0] = source.at(piece.stripStart);
        bounds = {std::min(bounds.lowest, run_[0]), std::max(bounds.highest, run_[0])};
    }
    return bounds;
}

void VertexSet::takeRange(uint32_t firstVertexIndex, uint32_t count) {
    vertexCount_ = count;
    std::iota(vertexIndices_.data(), vertexIndices_.data() + count, firstVertexIndex);
}

void VertexSet::numberFromLowest(uint32_t lowest, uint32_t restartIndex) {
    if (restartCount_ != 0) {
        for (uint32_t& index : run()) {
            index = index == restartIndex ? kRestart : index - lowest;
        }
    } else if (lowest != 0) {
        for (uint32_t& index : run()) {
            index -= lowest;
        }
    }
}

void VertexSet::takeDistinct(uint32_t restartIndex, uint32_t vertexOffset) {
    const bool hasRestarts = restartCount_ != 0;
    uint32_t* distinct = vertexIndices_.data();
    uint32_t count = 0;
    for (uint32_t& index : run()) {
        if (hasRestarts && index == restartIndex) {
            index = kRestart;
            continue;
        }
        const uint32_t vertexIndex = index + vertexOffset;
        uint16_t& recent = recent_[vertexIndex % recent_.size()];
        // Whether an index is new cannot be predicted, so this has no branch.
        const uint32_t known = recent;
        const uint32_t isNew =
            static_cast<uint32_t>(known >= count) | static_cast<uint32_t>(distinct[known] != vertexIndex);
        distinct[count] = vertexIndex;
        index = known + ((count - known) & -isNew);
        recent = static_cast<uint16_t>(index);
        count += isNew;
    }
    vertexCount_ = count;
}

} // namespace scoria
