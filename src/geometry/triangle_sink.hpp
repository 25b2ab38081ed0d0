// Gathers triangles, sets them up in full batches, and bins them in the order they came. It is also where a chunk keeps
// to its budget: the bins may be drawn in any call that takes or flushes, and the vertex records then move.
#pragma once

#include "src/binning/bin_budget.hpp"
#include "src/binning/bins.hpp"
#include "src/geometry/draw.hpp"
#include "src/geometry/work_array.hpp"

namespace scoria {

/// The vertices of one piece, as the last shader before rasterization left them.
struct ShadedVertices {
    LineAlignedArray<ScreenVertex> screen;
    LineAlignedArray<std::byte> clipOutputs;
    uint32_t count = 0; ///< Of screen vertices. Clipping and expansion add theirs after the shaded ones.
    uint32_t shadedCount = 0;
    // The records of the shaded ones, in bin memory.
    uint32_t recordsOffset = 0;
    uint32_t recordsBytes = 0;

    uint32_t add(const ScreenVertex& vertex) {
        makeRoom(screen, count)[count] = vertex;
        return count++;
    }
};

/// Where triangles go, and what they stand for.
struct TriangleTarget {
    enum class Kind : uint8_t { Polygon, FrontOutline, BackOutline, PointOrLine };
    /// What each Triangle is: just that, three corners of a parallelogram, or a point or line for set-up to expand.
    enum class Form : uint8_t { Triangle, Parallelogram, Unexpanded };

    Kind kind = Kind::Polygon; ///< An outline is the points or lines of a polygon that is not filled.
    Form form = Form::Triangle;
    bool samplesAtCenter = false;
    uint32_t viewport = 0;
    uint32_t layer = 0;
    float polygonSlope = -1; ///< For an outline.

    bool operator==(const TriangleTarget&) const = default;
};

class TriangleSink {
public:
    TriangleSink(ShadedVertices& vertices, BinAllocator& allocator, Bins& bins, BinBudget& budget,
                 jit::Scratch& scratch)
        : vertices_(vertices), allocator_(allocator), bins_(bins), budget_(budget), scratch_(scratch) {}

    /// Makes room for a routine to write `count` vertices in place of the last ones, with their records in bin memory.
    /// It must run before anything else is allocated.
    VertexOutputWork prepareVertices(const PrimitiveState& state, uint32_t count, uint32_t* sharedOutcodes);
    /// For when all their triangles have been flushed.
    void releaseVertices();

    void begin(const Draw& draw, const TriangleTarget& target);
    void setTarget(const TriangleTarget& target);
    [[nodiscard]] const TriangleTarget& target() const { return target_; }
    [[nodiscard]] const SetupUniforms& uniforms() const { return uniforms_; }

    /// Room for up to `count` more triangles, of which commit() then says how many were written.
    Triangle* reserve(uint32_t count) { return makeRoom(triangles_, count_ + count) + count_; }
    void commit(uint32_t count) { count_ += count; }

    void add(const Triangle& triangle) {
        *reserve(1) = triangle;
        commit(1);
    }

    /// For when no added vertex will be named again. It bounds what one piece, or one line, can pile up.
    void endPolygons() {
        if (vertices_.count - vertices_.shadedCount >= kBetweenLooks) {
            dropAddedVertices();
        }
    }

    void flush();

private:
    /// The budget is looked at after about this many added vertices, or triangles.
    static constexpr uint32_t kBetweenLooks = 1024;

    void dropAddedVertices();
    bool isOverBudget();

    ShadedVertices& vertices_;
    BinAllocator& allocator_;
    Bins& bins_;
    BinBudget& budget_;
    jit::Scratch& scratch_;
    const Draw* draw_ = nullptr;
    TriangleTarget target_;
    SetupUniforms uniforms_;
    std::vector<Triangle> triangles_;
    std::vector<PackedBounds> bounds_;
    uint32_t count_ = 0;
    uint32_t trianglesSinceLook_ = 0;
};

/// A positive area is clockwise in a framebuffer, whose y points down.
inline bool isFrontFacing(const RasterizationState& state, bool areaIsPositive) {
    return areaIsPositive == (state.frontFace == VK_FRONT_FACE_CLOCKWISE);
}

inline bool isCulled(const RasterizationState& state, bool frontFacing) {
    return (state.cullMode & (frontFacing ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0;
}

} // namespace scoria
