#include "jit/stages/fragment/interpolation.hpp"

#include "jit/ir/shortcuts.hpp"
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

    const auto inverseWOf = [&](uint32_t corner) { return triangle.vertexWord(corner, VaryingLayout::kInverseWWord); };
    Vector4 values = {linear_.second, linear_.third, batch.builder.float32(1)};
    const auto correct = [&] {
        const Value inverseW = blend(VaryingLayout::kInverseWWord, linear_);
        const Value w = 1.0F / inverseW;
        values = {linear_.second * asFloat(inverseWOf(1)) * w, linear_.third * asFloat(inverseWOf(2)) * w, inverseW};
    };
    if (triangle.isUniform()) {
        // Where w is 1 throughout, as in most flat drawing, the correction changes no bit.
        constexpr auto kOne = std::bit_cast<uint32_t>(1.0F);
        updateIfAny(notEqual((inverseWOf(0) ^ kOne) | (inverseWOf(1) ^ kOne) | (inverseWOf(2) ^ kOne), 0), {&values, 1},
                    correct);
    } else {
        correct();
    }
    perspective_ = {values[0], values[1]};
    inverseW_ = values[2];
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
