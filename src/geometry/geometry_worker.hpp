// One thread of the front end. It takes a chunk from index fetch, through vertex shading and assembly, to its bins.
#pragma once

#include "src/geometry/stage_runner.hpp"
#include "src/geometry/vertex_set.hpp"

namespace scoria {

class GeometryWorker {
public:
    explicit GeometryWorker(BinMemory& memory)
        : allocator_(memory), processor_(vertices_, allocator_, bins_, scratch_),
          stages_(vertices_, allocator_, processor_, scratch_) {}

    [[nodiscard]] Bins& bins() { return bins_; }

    /// Chunk numbers must rise until the bins have been taken.
    void run(const Chunks::Chunk& chunk, uint32_t chunkNumber, std::span<const Draw> draws);
    /// To follow each run() while any chunk has transform feedback.
    void writeFeedback(uint32_t chunk, FeedbackTurns& turns) { stages_.feedback().finishChunk(chunk, turns); }
    /// To go with each reset of the bin memory.
    void forgetBinMemory() { allocator_.reset(); }

private:
    void runPiece(const Draw& draw, const Piece& piece);
    PrimitiveList assemblePrimitives(const Draw& draw, const Piece& piece);
    void runStagedPiece(const Draw& draw, const Piece& piece);
    void shadeVertices(const Draw& draw, const Piece& piece, const VertexOutputWork& output);
    void countStatistics(const Draw& draw, const Piece& piece, uint32_t primitiveCount);
    void binClear(const ClearPiece& clear);

    BinAllocator allocator_;
    Bins bins_;
    jit::Scratch scratch_;
    VertexSet vertexSet_;
    ShadedVertices vertices_;
    PrimitiveProcessor processor_;
    VertexWork vertexWork_;
    alignas(64) std::array<uint32_t, kLanes> sharedOutcodes_ = {};
    std::vector<uint32_t> corners_;
    std::vector<uint8_t> followsRestart_;
    StageRunner stages_;
};

} // namespace scoria
