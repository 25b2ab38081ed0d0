#include "src/geometry/pieces.hpp"

#include "src/geometry/assembly.hpp"
#include "src/geometry/index_source.hpp"
#include "src/geometry/stage_plan.hpp"

#include <algorithm>

namespace scoria {
namespace {

// Vertices that two pieces share are shaded twice, so an indexed draw takes the longest runs that still give every core
// work. Each length is a multiple of every topology's step.
constexpr uint32_t kShortestRun = 1536;
constexpr uint32_t kLongestRun = 12288;
constexpr uint32_t kRunsWanted = 64;

constexpr uint32_t kChunkVertices = 3072;
constexpr uint32_t kVerticesPerPieceOverhead = 48;
constexpr size_t kMaxPieces = 1 << 15;

void splitIntoRuns(const Draw& draw, uint32_t runLength, Piece run, FunctionRef<void(const Piece&)> visit) {
    const RasterizationState& rasterization = *draw.primitives->rasterization;
    const TopologyShape shape = draw.stages != nullptr ? draw.stages->input : shapeOf(rasterization.topology);
    const bool restarts = draw.range.indexed && rasterization.primitiveRestart;
    const IndexSource source(draw.state.indexBuffer, draw.range.first);
    uint32_t finishedPrimitives = 0;
    while (run.end < draw.range.count) {
        const uint32_t scanned = run.end;
        run.end += std::min(runLength, draw.range.count - run.end);
        visit(run);
        for (uint32_t at = scanned; restarts && (at = source.findRestart(at, run.end)) < run.end;) {
            finishedPrimitives += shape.primitivesIn(at - run.stripStart);
            run.stripStart = ++at;
        }
        const uint32_t inStrip = shape.primitivesIn(run.end - run.stripStart);
        run.begin = run.stripStart + inStrip * shape.step;
        run.repeatedCount = run.end - run.begin;
        run.firstPrimitive = finishedPrimitives + inStrip;
    }
}

} // namespace

void Chunks::add(const Draw& draw, uint32_t drawNumber, uint32_t view, FunctionRef<void()> whenFull) {
    const DrawRange& range = draw.range;
    const uint64_t share = range.vertexCount() / kRunsWanted / kShortestRun * kShortestRun;
    auto runLength = static_cast<uint32_t>(std::clamp<uint64_t>(range.indexed ? share : 0, kShortestRun, kLongestRun));
    uint32_t weight = 1;
    if (draw.stages != nullptr) {
        runLength = std::min(kShortestRun, draw.stages->runLength);
        weight = std::max(1U, kChunkVertices / draw.stages->runLength);
    }
    const auto pushPiece = [&](const Piece& piece, bool joinsChunk) {
        push(piece, weight, joinsChunk, whenFull);
        if (const StagePlan* stages = draw.stages) {
            haveFeedback_ = haveFeedback_ || stages->streams.buffers != nullptr;
            binBytes_.resize(ends_.size());
            binBytes_.back() +=
                stages->binBytesEach * stages->input.primitivesIn(piece.end - piece.begin) * piece.instanceCount;
        }
    };

    if (range.count <= runLength) {
        const uint32_t together = std::max(1U, kChunkVertices / (range.count * weight));
        for (uint32_t done = 0; done < range.instanceCount;) {
            const uint32_t instances = std::min(together, range.instanceCount - done);
            pushPiece({drawNumber, view, done, instances, 0, range.count}, false);
            done += instances;
        }
        return;
    }
    // A stipple pattern runs on along a strip, so one worker takes all of it.
    const RasterizationState& rasterization = *draw.primitives->rasterization;
    const TopologyShape shape = shapeOf(rasterization.topology);
    const bool isSerial =
        rasterization.lineStipple && shape.corners == 2 && shape.step == 1 && !draw.state.shaders->amplifies();
    // Finding restarts takes a walk over the indices, which later instances are spared.
    const bool keepsRuns = range.instanceCount > 1 && range.count / runLength < kMaxPieces;
    runs_.clear();
    for (uint32_t instance = 0; instance < range.instanceCount; ++instance) {
        const auto pushRun = [&](Piece run) {
            run.firstInstance = instance;
            pushPiece(run, isSerial && run.begin != 0);
        };
        if (!runs_.empty()) {
            std::ranges::for_each(runs_, pushRun);
            continue;
        }
        splitIntoRuns(draw, runLength, {drawNumber, view, 0, 1}, [&](const Piece& run) {
            routines_.checkInterruption();
            pushRun(run);
            if (keepsRuns) {
                runs_.push_back(run);
            }
        });
    }
}

void Chunks::addMeshes(const Piece& launch, uint32_t weight, FunctionRef<void()> whenFull) {
    for (Piece run = launch; run.begin < launch.end; run.begin = run.end) {
        run.end = std::min(launch.end, run.begin + (kChunkVertices + weight - 1) / weight);
        push(run, weight, false, whenFull);
    }
}

void Chunks::push(const Piece& piece, uint32_t weight, bool joinsChunk, FunctionRef<void()> whenFull) {
    if (roomInChunk_ == 0 && !joinsChunk) {
        if (pieces_.size() >= kMaxPieces) {
            whenFull();
        }
        ends_.push_back({0, static_cast<uint32_t>(clears_.size())});
        roomInChunk_ = kChunkVertices;
    }
    pieces_.push_back(piece);
    ends_.back().piece = static_cast<uint32_t>(pieces_.size());
    roomInChunk_ -=
        std::min(roomInChunk_, (piece.end - piece.begin) * piece.instanceCount * weight + kVerticesPerPieceOverhead);
}

void Chunks::add(const ClearPiece& clear) {
    clears_.push_back(clear);
    ends_.push_back({static_cast<uint32_t>(pieces_.size()), static_cast<uint32_t>(clears_.size())});
    roomInChunk_ = 0;
}

void Chunks::clear() {
    pieces_.clear();
    clears_.clear();
    ends_.clear();
    binBytes_.clear();
    haveFeedback_ = false;
    roomInChunk_ = 0;
}

Chunks::Chunk Chunks::operator[](uint32_t chunk) const {
    const End start = chunk == 0 ? End{} : ends_[chunk - 1];
    return {std::span(pieces_).subspan(start.piece, ends_[chunk].piece - start.piece),
            std::span(clears_).subspan(start.clear, ends_[chunk].clear - start.clear)};
}

} // namespace scoria
