#include "jit/image/cube_map.hpp"

namespace scoria::jit {

using ir::Value;

CubeFace::CubeFace(const Vector3& direction) : direction_(direction) {
    const auto [x, y, z] = direction;
    isZ_ = abs(z) >= max(abs(x), abs(y));
    isY_ = (!isZ_) & (abs(y) >= abs(x));
    isNegative_ = major(direction) < 0;
}

Value CubeFace::major(const Vector3& vector) const {
    return select(isZ_, vector[2], select(isY_, vector[1], vector[0]));
}

Value CubeFace::withSign(Value value) const {
    return select(isNegative_, -value, value);
}

Value CubeFace::index() const {
    return select(isZ_, 4, select(isY_, 2, 0)) + select(isNegative_, 1, 0);
}

Vector3 CubeFace::toFace(const Vector3& vector) const {
    const auto [x, y, z] = vector;
    return {select(isY_, x, withSign(select(isZ_, x, -z))), select(isY_, withSign(z), -y), withSign(major(vector))};
}

Vector3 CubeFace::fromFace(const Vector3& onFace) const {
    const auto [s, t, distance] = onFace;
    return {select(isY_, s, withSign(select(isZ_, s, distance))), select(isY_, withSign(distance), -t),
            withSign(select(isZ_, distance, select(isY_, t, -s)))};
}

Vector3 CubeFace::coordinate() const {
    constexpr float kBelowOne = 0x1.fffffep-1F;
    const auto [s, t, distance] = toFace(direction_);
    const Value scale = 0.5F / distance;
    return {clamp(fma(s, scale, 0.5F), 0.0F, kBelowOne), clamp(fma(t, scale, 0.5F), 0.0F, kBelowOne)};
}

Vector3 CubeFace::gradient(const Vector3& step) const {
    const auto [s, t, distance] = toFace(direction_);
    const auto [stepS, stepT, stepDistance] = toFace(step);
    const Value scale = 0.5F / distance;
    const Value shrink = stepDistance * (scale * -2.0F);
    return {fma(s, shrink, stepS) * scale, fma(t, shrink, stepT) * scale};
}

CubeFace::Texel CubeFace::texelAt(Value x, Value y, Value size) const {
    // In half texels from the cube's centre, a texel past the edge is further out than the face itself.
    const CubeFace across(fromFace({x * 2 + 1 - size, y * 2 + 1 - size, size}));
    const Vector3 onFace = across.toFace(across.direction_);
    const auto texel = [&](Value halfTexels) { return clamp(shiftRightSigned(halfTexels + size - 1, 1), 0, size - 1); };
    return {across.index(), texel(onFace[0]), texel(onFace[1])};
}

} // namespace scoria::jit
