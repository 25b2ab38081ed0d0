// Turns points on one source primitive into screen vertices with records of their own, and hands triangles of them to
// the sink. Clipped polygons, points and lines all come out through it.
#pragma once

#include "src/geometry/clipper.hpp"
#include "src/geometry/triangle_sink.hpp"

#include <cstring>

namespace scoria {

struct SourcePrimitive {
    std::span<const uint32_t> corners; ///< Numbers of shaded vertices.
    uint32_t provoking = 0;            ///< Which corner.
    uint32_t id = 0;
};

class PrimitiveEmitter {
public:
    PrimitiveEmitter(const PrimitiveState& primitiveState, const ViewportTransform& viewport,
                     const SourcePrimitive& source, ShadedVertices& vertices, BinAllocator& allocator,
                     TriangleSink& sink)
        : state(primitiveState), viewport_(viewport), source_(source), vertices_(vertices), allocator_(allocator),
          sink_(sink) {}

    [[nodiscard]] ScreenPoint project(const ClipVertex& vertex) const { return projectVertex(vertex, viewport_); }
    [[nodiscard]] float pointSize(const ClipVertex& vertex) const;

    /// The offset of a vertex record with the varyings at `vertex`. It may be a shaded vertex's own.
    uint32_t recordAt(const ClipVertex& vertex);
    /// The same, but always a new one, which the caller may change. `extraBytes`, a multiple of 16, follow it.
    uint32_t newRecordAt(const ClipVertex& vertex, uint32_t extraBytes = 0);
    [[nodiscard]] float* words(uint32_t record) const { return allocator_.memory().at<float>(record); }

    /// Gives the number of a new screen vertex.
    uint32_t addVertex(float x, float y, float z, uint32_t record);
    /// Adds a convex polygon of screen vertices.
    void addPolygon(std::span<const uint32_t> corners);
    /// The same for one whose four corners are those of a parallelogram, but for rounding.
    void addParallelogram(const std::array<uint32_t, 4>& corners);
    /// Gives up the numbers of all new vertices, and the offsets of all records.
    void endPolygons() { sink_.endPolygons(); }

    const PrimitiveState& state;

private:
    /// Fills in the barycentric coordinates, and the inputs that are read at each corner.
    void describeCorners(float* record, const std::array<double, 3>& weights,
                         const std::array<double, 3>& screenWeights) const;
    [[nodiscard]] uint32_t recordOf(size_t corner) const { return vertices_.screen[source_.corners[corner]].record(); }

    const ViewportTransform& viewport_;
    const SourcePrimitive& source_;
    ShadedVertices& vertices_;
    BinAllocator& allocator_;
    TriangleSink& sink_;
};

inline ClipOutputs clipOutputsOf(const ShadedVertices& vertices, const PrimitiveState& state, uint32_t vertex) {
    const size_t lane = vertex % kLanes;
    const std::byte* first = &vertices.clipOutputs[(vertex - lane) * state.clipOutputsStrideBytes + lane * 4];
    ClipOutputs outputs = {};
    for (size_t at = 0; at < state.clipOutputsStrideBytes; at += 4) {
        std::memcpy(reinterpret_cast<std::byte*>(&outputs) + at, first + at * kLanes, 4);
    }
    return outputs;
}

} // namespace scoria
