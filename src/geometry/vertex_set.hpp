// The vertices that one instance of a piece needs shaded, and the piece's run as numbers into them.
#pragma once

#include "src/geometry/pieces.hpp"

namespace scoria {

class VertexSet {
public:
    void build(const Draw& draw, const Piece& piece, jit::Scratch& scratch);

    [[nodiscard]] uint32_t vertexCount() const { return vertexCount_; }
    /// The VertexIndex and the instance of each vertex to shade, for all the piece's instances. There must be some.
    void describe(const Piece& piece, VertexWork& work);
    /// A number into one instance's vertices for each position of the run, or kRestart. Three batches of room follow.
    [[nodiscard]] std::span<uint32_t> run();
    [[nodiscard]] uint32_t restartCount() const { return restartCount_; }

private:
    struct IndexBounds {
        uint32_t lowest = UINT32_MAX;
        uint32_t highest = 0;
    };

    IndexBounds fetchIndices(const Draw& draw, const Piece& piece, jit::Scratch& scratch);
    bool namesAll(IndexBounds bounds, uint32_t restartIndex);
    void takeRange(uint32_t firstVertexIndex, uint32_t count);
    void takeListed(uint32_t count);
    void numberFromLowest(uint32_t lowest, uint32_t restartIndex);
    void takeDistinct(uint32_t restartIndex, uint32_t vertexOffset);

    LaneNumbers vertexIndices_;      ///< Of one instance.
    std::vector<uint32_t> counting_; ///< 0, 1, 2 and so on.
    std::vector<uint32_t> listed_;   ///< Vertex indices that are no range.
    std::vector<uint32_t> instancedIndices_;
    std::vector<uint32_t> instances_;
    std::vector<uint32_t> run_;
    std::vector<uint8_t> isNamed_;
    bool runIsCounting_ = false; ///< If so, run_ is filled only when asked for: a piece out of view never is.
    uint32_t vertexCount_ = 0;
    uint32_t runLength_ = 0;
    uint32_t restartCount_ = 0;
    /// The latest vertex for each value of an index's low bits. A stale entry fails its check, so none is ever cleared.
    std::array<uint16_t, 8192> recent_ = {};
};

} // namespace scoria
