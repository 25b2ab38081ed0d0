// The geometry of cube maps: which face a direction meets and where, and which texel lies across an edge.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

using Vector3 = std::array<ir::Value, 3>;

/// The face that a direction points at. Ties go to z, and then to y.
class CubeFace {
public:
    explicit CubeFace(const Vector3& direction);

    [[nodiscard]] ir::Value index() const;
    /// Where the direction meets the face, from 0 up to but not including 1.
    [[nodiscard]] Vector3 coordinate() const;
    /// How coordinate() changes when the direction changes by `step`.
    [[nodiscard]] Vector3 gradient(const Vector3& step) const;

    struct Texel {
        ir::Value face;
        ir::Value x;
        ir::Value y;
    };

    /// The texel at (x, y) of this face's plane, where at most one of the two is a step outside the face.
    [[nodiscard]] Texel texelAt(ir::Value x, ir::Value y, ir::Value size) const;

private:
    /// To the spec's (sc, tc, |rc|), and back.
    [[nodiscard]] Vector3 toFace(const Vector3& vector) const;
    [[nodiscard]] Vector3 fromFace(const Vector3& onFace) const;
    [[nodiscard]] ir::Value major(const Vector3& vector) const;
    [[nodiscard]] ir::Value withSign(ir::Value value) const;

    Vector3 direction_;
    ir::Value isZ_;
    ir::Value isY_;
    ir::Value isNegative_;
};

} // namespace scoria::jit
