// The edge functions of a triangle or a parallelogram, in exact integer arithmetic with the top-left rule.
#pragma once

#include "scoria/geometry_abi.hpp"

namespace scoria {

struct Edge {
    int32_t x;
    int32_t y;
    int32_t dx;
    int32_t dy;

    /// Not negative where the point, in subpixels, is inside. It changes by -dy for each subpixel in x, and by dx in y.
    [[nodiscard]] int64_t at(int32_t pointX, int32_t pointY) const {
        const bool isTopOrLeft = (dy < 0) | ((dy == 0) & (dx > 0));
        return int64_t{dx} * (pointY - y) - int64_t{dy} * (pointX - x) - (isTopOrLeft ? 0 : 1);
    }
};

inline bool isParallelogram(const TriangleRecord& triangle) {
    return (triangle.flags & TriangleRecord::kParallelogram) != 0;
}

/// The two that meet at the first corner, and then the one opposite each. For a triangle that is the same one twice.
inline std::array<Edge, 4> edgesOf(const TriangleRecord& t) {
    const int32_t both = isParallelogram(t) ? 0 : 1;
    return {Edge{t.x0, t.y0, t.dx1, t.dy1}, Edge{t.x0, t.y0, -t.dx2, -t.dy2},
            Edge{t.x0 + t.dx2, t.y0 + t.dy2, both * t.dx2 - t.dx1, both * t.dy2 - t.dy1},
            Edge{t.x0 + t.dx1, t.y0 + t.dy1, t.dx2 - both * t.dx1, t.dy2 - both * t.dy1}};
}

} // namespace scoria
