// Clips one primitive against the clip volume and its clip distances. It moves positions alone: a clipped vertex
// carries the weights of the primitive's corners, from which its varyings are worked out later.
#pragma once

#include "src/geometry/draw.hpp"

namespace scoria {

struct ClipVertex {
    std::array<double, 4> position = {};
    std::array<double, 3> weights = {};

    /// The point a fraction `t` of the way to `other`, in clip space.
    [[nodiscard]] ClipVertex toward(const ClipVertex& other, double t) const;
};

/// In subpixels, not yet rounded.
struct ScreenPoint {
    float x = 0;
    float y = 0;
    float z = 0;
    float inverseW = 0;
};

ScreenPoint projectVertex(const ClipVertex& vertex, const ViewportTransform& viewport);

class Clipper {
public:
    /// Six planes of the volume, one that keeps w positive, and the clip distances.
    static constexpr uint32_t kMaxPlanes = 7 + kMaxClipAndCullDistances;
    static constexpr uint32_t kMaxVertices = 3 + 2 * kMaxPlanes;

    /// Gives what is left of the primitive: a point, a line, a convex polygon or nothing. In x and y, a polygon is
    /// clipped only to the guard band. The result is valid until the next call.
    std::span<const ClipVertex> clip(const PrimitiveState& state, const ViewportTransform& viewport,
                                     std::span<const ClipOutputs> corners);

private:
    void clipTo(FunctionRef<double(const ClipVertex&)> distanceOf, bool isPolygon);

    std::array<ClipVertex, kMaxVertices> vertices_;
    std::array<ClipVertex, kMaxVertices> kept_;
    uint32_t count_ = 0;
};

} // namespace scoria
