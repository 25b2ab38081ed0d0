#include "jit/stages/fragment/interpolation.hpp"

#include "jit/stages/varying_layout.hpp"

namespace scoria::jit {

using namespace ir;

Interpolator::Interpolator(const FragmentBatch& batch, const TriangleReader& triangle, const PixelPoint& point)
    : triangle_(triangle) {
    const PixelPoint at = batch.fromFirstCorner(triangle, point);
    const auto edge = [&](int32_t TriangleRecord::* member) { return toFloat(triangle[member]); };
    const Value inverseArea = triangle[&TriangleRecord::inverseArea];
    linear_.second = fma(at.x, edge(&TriangleRecord::dy2), -(at.y * edge(&TriangleRecord::dx2))) * inverseArea;
    linear_.third = fma(at.y, edge(&TriangleRecord::dx1), -(at.x * edge(&TriangleRecord::dy1))) * inverseArea;

    inverseW_ = blend(VaryingLayout::kInverseWWord, linear_);
    const Value w = 1.0F / inverseW_;
    perspective_.second = linear_.second * asFloat(triangle.vertexWord(1, VaryingLayout::kInverseWWord)) * w;
    perspective_.third = linear_.third * asFloat(triangle.vertexWord(2, VaryingLayout::kInverseWWord)) * w;
}

Value Interpolator::blend(uint32_t word, const Weights& weights) const {
    // By differences, so that a value that is the same at all corners comes out exactly.
    const auto at = [&](uint32_t corner) { return asFloat(triangle_.vertexWord(corner, word)); };
    return fma(weights.third, at(2) - at(0), fma(weights.second, at(1) - at(0), at(0)));
}

Value Interpolator::word(uint32_t word, Interpolation interpolation) const {
    if (interpolation == Interpolation::Flat) {
        return triangle_.vertexWord(0, word);
    }
    return asInt(blend(word, interpolation == Interpolation::Linear ? linear_ : perspective_));
}

} // namespace scoria::jit
