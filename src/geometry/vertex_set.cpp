#include "src/geometry/vertex_set.hpp"

#include "src/geometry/assembly.hpp"
#include "src/geometry/index_source.hpp"
#include "src/geometry/work_array.hpp"

#include <numeric>
#include <utility>

namespace scoria {
namespace {

/// Whether the first vertex of the run stands for the hub of a fan that began before it.
bool startsInsideFan(const Draw& draw, const Piece& piece) {
    return draw.primitives->rasterization->topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN && piece.startsInsideStrip();
}

/// Lanes past the last vertex shade it again, so they read nothing that the draw does not.
void repeatLast(uint32_t* numbers, uint32_t count) {
    if (count != 0) {
        std::fill_n(numbers + count, kLanes, numbers[count - 1]);
    }
}

} // namespace

void VertexSet::build(const Draw& draw, const Piece& piece, jit::Scratch& scratch) {
    runLength_ = piece.end - piece.begin;
    restartCount_ = 0;
    runIsCounting_ = !draw.range.indexed;
    makeRoom(run_, runLength_);
    makeRoom(listed_, runLength_);
    if (counting_.size() < run_.size()) {
        counting_.resize(run_.size());
        std::iota(counting_.begin(), counting_.end(), 0);
    }

    if (!draw.range.indexed) {
        takeRange(draw.range.first + piece.begin, runLength_);
        if (startsInsideFan(draw, piece)) {
            std::iota(listed_.data(), listed_.data() + runLength_, draw.range.first + piece.begin);
            listed_[0] = draw.range.first + piece.stripStart;
            takeListed(runLength_);
        }
        return;
    }
    const IndexBounds bounds = fetchIndices(draw, piece, scratch);
    const uint32_t restartIndex = draw.state.indexBuffer.restartIndex;
    const auto vertexOffset = static_cast<uint32_t>(draw.range.vertexOffset);

    // Shading every vertex between the bounds costs less than finding the distinct ones, unless they are far apart.
    const uint32_t spread = bounds.highest - bounds.lowest;
    const bool isDense = bounds.lowest <= bounds.highest && spread < std::max(runLength_ * 3 / 4, kLanes);
    if (isDense && (draw.vertexRanges == VertexRanges::Always ||
                    (draw.vertexRanges == VertexRanges::WithoutHoles && namesAll(bounds, restartIndex)))) {
        takeRange(bounds.lowest + vertexOffset, spread + 1);
        numberFromLowest(bounds.lowest, restartIndex);
    } else {
        takeDistinct(restartIndex, vertexOffset);
    }
}

void VertexSet::describe(const Piece& piece, VertexWork& work) {
    work.count = vertexCount_ * piece.instanceCount;
    work.runBatches = vertexIndices_.offsets == counting_.data() ? vertexCount_ / kLanes : 0;
    if (piece.instanceCount == 1) {
        work.vertexIndices = vertexIndices_;
        work.instances = {counting_.data(), piece.firstInstance, 0};
        return;
    }
    uint32_t* indices = makeRoom(instancedIndices_, work.count);
    uint32_t* instances = makeRoom(instances_, work.count);
    for (uint32_t instance = 0; instance < piece.instanceCount; ++instance) {
        std::copy_n(vertexIndices_.offsets, vertexCount_, indices + size_t{instance} * vertexCount_);
        std::fill_n(instances + size_t{instance} * vertexCount_, vertexCount_, instance);
    }
    repeatLast(indices, work.count);
    repeatLast(instances, work.count);
    work.vertexIndices = {indices, vertexIndices_.first};
    work.instances = {instances, piece.firstInstance};
}

std::span<uint32_t> VertexSet::run() {
    if (std::exchange(runIsCounting_, false)) {
        std::copy_n(counting_.data(), runLength_, run_.data());
    }
    return {run_.data(), runLength_};
}

VertexSet::IndexBounds VertexSet::fetchIndices(const Draw& draw, const Piece& piece, jit::Scratch& scratch) {
    const IndexSource source(draw.state.indexBuffer, draw.range.first);
    IndexWork work{.source = source.addressOf(piece.begin),
                   .indices = run_.data(),
                   .count = runLength_,
                   .readableCount = source.readableIn(piece.begin, piece.end),
                   .restartIndex = draw.state.indexBuffer.restartIndex};
    std::ranges::fill(work.lowest, UINT32_MAX);
    draw.indexFetch.run({}, work, batchesFor(runLength_), scratch);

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

bool VertexSet::namesAll(IndexBounds bounds, uint32_t restartIndex) {
    isNamed_.assign(bounds.highest - bounds.lowest + 1, 0);
    for (const uint32_t index : run()) {
        if (restartCount_ == 0 || index != restartIndex) {
            isNamed_[index - bounds.lowest] = 1;
        }
    }
    return std::ranges::find(isNamed_, 0) == isNamed_.end();
}

void VertexSet::takeRange(uint32_t firstVertexIndex, uint32_t count) {
    vertexCount_ = count;
    vertexIndices_ = {counting_.data(), firstVertexIndex, count - 1};
}

void VertexSet::takeListed(uint32_t count) {
    vertexCount_ = count;
    vertexIndices_ = {listed_.data()};
    repeatLast(listed_.data(), count);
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
    uint32_t* distinct = listed_.data();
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
    takeListed(count);
}

} // namespace scoria
