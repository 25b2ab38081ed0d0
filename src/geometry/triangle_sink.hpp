// Gathers triangles, sets them up in full batches, and bins them in the order they came.
#pragma once

#include "src/binning/bin_memory.hpp"
#include "src/binning/bins.hpp"
#include "src/geometry/draw.hpp"
#include "src/geometry/work_array.hpp"

namespace scoria {

/// The vertices of one piece, as the last shader before rasterization left them.
struct ShadedVertices {
    LineAlignedArray<ScreenVertex> screen;
    LineAlignedArray<std::byte> clipOutputs;
    uint32_t count = 0; ///< Of screen vertices. Clipping and expansion add theirs after the shaded ones.

    uint32_t add(const ScreenVertex& vertex) {
        makeRoom(screen, count)[count] = vertex;
        return count++;
    }

    /// Makes room for a routine to write `newCount` vertices in place of these, with their records in bin memory.
    VertexOutputWork prepare(const PrimitiveState& state, uint32_t newCount, BinAllocator& allocator,
                             uint32_t* sharedOutcodes) {
        const size_t lanes = size_t{batchesFor(newCount)} * kLanes;
        const uint32_t records = allocator.allocate(lanes * state.layout->strideBytes);
        count = newCount;
        return {makeRoom(screen, count),        makeRoom(clipOutputs, lanes * state.clipOutputsStrideBytes),
                allocator.memory().at(records), records,
                state.viewports[0].transform,   sharedOutcodes};
    }
};

/// Where triangles go, and what they stand for.
struct TriangleTarget {
    enum class Kind : uint8_t { Polygon, FrontOutline, BackOutline, PointOrLine };

    Kind kind = Kind::Polygon; ///< An outline is the points or lines of a polygon that is not filled.
    bool samplesAtCenter = false;
    uint32_t viewport = 0;
    uint32_t layer = 0;
    float polygonSlope = -1; ///< For an outline.

    bool operator==(const TriangleTarget&) const = default;
};

class TriangleSink {
public:
    TriangleSink(const ShadedVertices& vertices, BinAllocator& allocator, Bins& bins, jit::Scratch& scratch)
        : vertices_(vertices), allocator_(allocator), bins_(bins), scratch_(scratch) {}

    void begin(const Draw& draw, const TriangleTarget& target);
    void setTarget(const TriangleTarget& target);
    [[nodiscard]] const SetupUniforms& uniforms() const { return uniforms_; }

    /// Room for up to `count` more triangles, of which commit() then says how many were written.
    Triangle* reserve(uint32_t count) { return makeRoom(triangles_, count_ + count) + count_; }
    void commit(uint32_t count) { count_ += count; }

    void add(const Triangle& triangle) {
        *reserve(1) = triangle;
        commit(1);
    }

    void flush();

private:
    const ShadedVertices& vertices_;
    BinAllocator& allocator_;
    Bins& bins_;
    jit::Scratch& scratch_;
    const Draw* draw_ = nullptr;
    TriangleTarget target_;
    SetupUniforms uniforms_;
    std::vector<Triangle> triangles_;
    std::vector<PackedBounds> bounds_;
    uint32_t count_ = 0;
};

/// A positive area is clockwise in a framebuffer, whose y points down.
inline bool isFrontFacing(const RasterizationState& state, bool areaIsPositive) {
    return areaIsPositive == (state.frontFace == VK_FRONT_FACE_CLOCKWISE);
}

inline bool isCulled(const RasterizationState& state, bool frontFacing) {
    return (state.cullMode & (frontFacing ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0;
}

} // namespace scoria
