// Takes assembled primitives of shaded vertices to the bins. Filled triangles, points and plain lines are culled 16 at
// a time; those that need clipping, and every other kind of primitive, go one by one through the clipper.
#pragma once

#include "src/geometry/primitive_emitter.hpp"

namespace scoria {

struct PrimitiveList {
    uint32_t cornersEach = 3;
    uint32_t count = 0;
    uint32_t* corners = nullptr; ///< With three batches of room after them.
    // Primitive IDs count up from firstId, and start again every idPeriod primitives, as each instance does.
    uint32_t firstId = 0;
    uint32_t idPeriod = 1;
    uint32_t view = 0;
    bool isStrip = false;        ///< Whether lines that share a vertex share a stipple pattern.
    bool continuesStrip = false; ///< Whether the first line goes on from the last of the list before.
    /// From markRestarts(), if there is a stipple pattern. A restart resets it even if the next strip shares a vertex.
    std::span<const uint8_t> followsRestart = {};

    [[nodiscard]] bool continuesPattern(uint32_t line) const {
        const size_t first = size_t{line} * 2;
        const bool isJoined = line == 0 ? continuesStrip : isStrip && corners[first - 1] == corners[first];
        return isJoined && (followsRestart.empty() || followsRestart[line] == 0);
    }
};

class PrimitiveProcessor {
public:
    PrimitiveProcessor(ShadedVertices& vertices, BinAllocator& allocator, TriangleSink& sink, jit::Scratch& scratch)
        : vertices_(vertices), allocator_(allocator), scratch_(scratch), sink_(sink) {}

    /// A strip whose first pieces are out of view must not take up the stipple pattern of this thread's last chunk.
    void beginChunk() { stipplePosition_ = 0; }
    void process(const Draw& draw, const PrimitiveList& list);

private:
    void processInBatches(const PrimitiveState& state, const PrimitiveList& list);
    void processOne(const PrimitiveState& state, const PrimitiveList& list, uint32_t primitive);
    void emitPolygon(PrimitiveEmitter& emitter, std::span<const ClipVertex> polygon, TriangleTarget target);
    void emitOutline(PrimitiveEmitter& emitter, std::span<const ClipVertex> polygon, TriangleTarget target);

    ShadedVertices& vertices_;
    BinAllocator& allocator_;
    jit::Scratch& scratch_;
    TriangleSink& sink_;
    Clipper clipper_;
    std::vector<Verdict> verdicts_;
    double stipplePosition_ = 0;
};

} // namespace scoria
