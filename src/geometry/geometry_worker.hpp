// One thread of the front end. It takes a chunk from index fetch, through vertex shading and assembly, to its bins.
#pragma once

#include "src/geometry/stage_runner.hpp"
#include "src/geometry/vertex_set.hpp"

namespace scoria {

class GeometryWorker {
public:
    GeometryWorker(BinBudget& budget, TileDirectory& directory)
        : allocator_(budget.memory()), bins_(directory), sink_(vertices_, allocator_, bins_, budget, scratch_),
          processor_(vertices_, allocator_, sink_, scratch_), stages_(sink_, processor_, budget.crew(), scratch_) {}

    [[nodiscard]] Bins& bins() { return bins_; }
    [[nodiscard]] BinAllocator& allocator() { return allocator_; }

    /// For a member of the budget's crew. Chunk numbers must rise until the bins have been taken.
    void run(const Chunks::Chunk& chunk, uint32_t chunkNumber, std::span<const Draw> draws);
    /// To follow each run() while any chunk has transform feedback.
    void writeFeedback() { stages_.feedback().finishChunk(); }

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
    TriangleSink sink_;
    PrimitiveProcessor processor_;
    VertexWork vertexWork_;
    alignas(64) std::array<uint32_t, kLanes> sharedOutcodes_ = {};
    std::vector<uint32_t> corners_;
    std::vector<uint8_t> followsRestart_;
    StageRunner stages_;
};

} // namespace scoria
