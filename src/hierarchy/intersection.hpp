// One ray against eight boxes, or against eight triangles. One source serves every instruction set.
#pragma once

#include "src/hierarchy/box.hpp"
#include "src/hierarchy/lanes.hpp"
#include "src/hierarchy/structure.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace scoria::hierarchy {

/// A ray in one space, with what every test needs of it.
struct PreparedRay {
    /// False for one that can hit nothing. It has no branch, as none could be predicted.
    bool prepare(Point from, Point direction) {
        using Words = uint32_t __attribute__((vector_size(16)));
        constexpr uint32_t kSign = 1U << 31;
        const Words signs = reinterpret_cast<Words>(direction) & kSign;
        const auto size = reinterpret_cast<Point>(reinterpret_cast<Words>(direction) ^ signs);
        origin = from;
        inverse = 1 / reinterpret_cast<Point>(reinterpret_cast<Words>(highest(size, Point{} + 0x1p-100F)) | signs);
        for (uint32_t axis = 0; axis < 3; ++axis) {
            nearRow[axis] = 2 * axis + (signs[axis] >> 31);
        }
        const auto prefersY = static_cast<uint32_t>(size[1] > size[0]);
        const auto prefersZ = static_cast<uint32_t>(size[2] > size[0]) & static_cast<uint32_t>(size[2] > size[1]);
        const uint32_t z = (prefersY & ~prefersZ) + 2 * prefersZ;
        // Swapping x and y keeps the winding.
        static constexpr std::array<uint32_t, 3> kAxes[] = {{1, 2, 0}, {2, 1, 0}, {2, 0, 1},
                                                            {0, 2, 1}, {0, 1, 2}, {1, 0, 2}};
        axes = kAxes[nearRow[z]];
        shear = {direction[axes[0]] * inverse[z], direction[axes[1]] * inverse[z], inverse[z]};
        const Point check = 0 * from + 0 * direction;
        return check[0] + check[1] + check[2] == 0;
    }

    Point origin;
    Point inverse;
    uint32_t nearRow[3];
    std::array<uint32_t, 3> axes; ///< The last is the one that the ray runs most along.
    std::array<float, 3> shear;
};

inline const Floats& rowOf(const float* rows, size_t stride, size_t number) {
    return *reinterpret_cast<const Floats*>(rows + number * stride);
}

/// The boxes that the ray may meet between the two distances, and where it enters them.
template <typename Bits>
uint32_t intersectBoxes(const PreparedRay& ray, const float* rows, uint32_t stride, float tMin, float tMax,
                        Floats& entries, Masks& isMet) {
    Floats near = Floats{} + tMin;
    Floats far = Floats{} + tMax;
#pragma GCC unroll 3
    for (uint32_t axis = 0; axis < 3; ++axis) {
        const Floats in = (rowOf(rows, stride, ray.nearRow[axis]) - ray.origin[axis]) * ray.inverse[axis];
        const Floats out = (rowOf(rows, stride, ray.nearRow[axis] ^ 1) - ray.origin[axis]) * ray.inverse[axis];
        near = SCORIA_CHOOSE(near > in, near, in);
        far = SCORIA_CHOOSE(far < out, far, out);
    }
    // Each distance has been rounded three times.
    entries = near * (1 - 0x1p-20F);
    isMet = entries <= far;
    return Bits::of(isMet);
}

struct TriangleHits {
    Floats t;
    Floats weights[2];  ///< Of the second and third corners, times `determinant`.
    Floats determinant; ///< Positive for a front face.
};

/// The sign of twice the area between the ray and the edge from p to q. On the edge itself, it is the sign that a ray
/// a little to the side would have, which is opposite for the two triangles that share the edge.
inline int sideOfEdge(double px, double py, double qx, double qy) {
    const double area = qx * py - qy * px;
    const double decider = area != 0 ? area : py != qy ? py - qy : qx - px;
    return (decider > 0 ? 1 : 0) - (decider < 0 ? 1 : 0);
}

/// After Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection": the corners are sheared so that the ray is the
/// z axis, and then each edge gets the same function in both of its triangles.
template <typename Bits>
uint32_t intersectTriangles(const PreparedRay& ray, const float* rows, uint32_t count, float tMin, float tMax,
                            TriangleHits& hits) {
    const Masks isThere = Masks{0, 1, 2, 3, 4, 5, 6, 7} < static_cast<int32_t>(count);
    Floats x[3];
    Floats y[3];
    Floats z[3];
#pragma GCC unroll 3
    for (uint32_t corner = 0; corner < 3; ++corner) {
        Floats along[3];
#pragma GCC unroll 3
        for (uint32_t i = 0; i < 3; ++i) {
            // Spare lanes hold other words, which may be slow denormals.
            along[i] = SCORIA_CHOOSE(isThere, rowOf(rows, count, 3 * corner + ray.axes[i]), Floats{}) -
                       ray.origin[ray.axes[i]];
        }
        x[corner] = along[0] - ray.shear[0] * along[2];
        y[corner] = along[1] - ray.shear[1] * along[2];
        z[corner] = ray.shear[2] * along[2];
    }
    const Floats u = x[2] * y[1] - y[2] * x[1];
    const Floats v = x[0] * y[2] - y[0] * x[2];
    const Floats w = x[1] * y[0] - y[1] * x[0];
    uint32_t lanes = Bits::of(isThere & ~(((u < 0) | (v < 0) | (w < 0)) & ((u > 0) | (v > 0) | (w > 0))));
    hits.weights[0] = v;
    hits.weights[1] = w;
    hits.determinant = u + v + w;
    hits.t = (u * z[0] + v * z[1] + w * z[2]) / hits.determinant;
    lanes &= Bits::of((hits.t > tMin) & (hits.t < tMax));
    for (uint32_t unsure = lanes & Bits::of((u == 0) | (v == 0) | (w == 0)); unsure != 0; unsure &= unsure - 1) {
        const int lane = std::countr_zero(unsure);
        const auto side = [&](size_t p, size_t q) {
            return sideOfEdge(x[p][lane], y[p][lane], x[q][lane], y[q][lane]);
        };
        lanes &= std::abs(side(1, 2) + side(2, 0) + side(0, 1)) == 3 ? ~0U : ~(1U << lane);
    }
    return lanes;
}

} // namespace scoria::hierarchy
