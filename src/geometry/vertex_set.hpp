// The vertices that one instance of a piece needs shaded, and the piece's run as numbers into them.
#pragma once

#include "src/geometry/pieces.hpp"

namespace scoria {

class VertexSet {
public:
    void build(const Draw& draw, const Piece& piece, jit::Scratch& scratch);

    /// The VertexIndex of each vertex to shade.
    [[nodiscard]] std::span<const uint32_t> vertexIndices() const { return {vertexIndices_.data(), vertexCount_}; }
    /// A number into those for each position of the run, or kRestart. Three more batches of room follow.
    [[nodiscard]] std::span<uint32_t> run() { return {run_.data(), runLength_}; }
    [[nodiscard]] uint32_t restartCount() const { return restartCount_; }

private:
    struct IndexBounds {
        uint32_t lowest = UINT32_MAX;
        uint32_t highest = 0;
    };

    IndexBounds fetchIndices(const Draw& draw, const Piece& piece, jit::Scratch& scratch);
    void takeRange(uint32_t firstVertexIndex, uint32_t count);
    void numberFromLowest(uint32_t lowest, uint32_t restartIndex);
    void takeDistinct(uint32_t restartIndex, uint32_t vertexOffset);

    std::vector<uint32_t> vertexIndices_;
    std::vector<uint32_t> run_;
    uint32_t vertexCount_ = 0;
    uint32_t runLength_ = 0;
    uint32_t restartCount_ = 0;
    /// The latest vertex for each value of an index's low bits. A stale entry fails its check, so none is ever cleared.
    std::array<uint16_t, 8192> recent_ = {};
};

} // namespace scoria
