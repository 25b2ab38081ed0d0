// Interpolates the words of a triangle's vertex records at one point in each lane's pixel.
#pragma once

#include "jit/shader/shader.hpp"
#include "jit/stages/fragment/fragment_batch.hpp"

namespace scoria::jit {

class Interpolator {
public:
    Interpolator(const FragmentBatch& batch, const TriangleReader& triangle, const PixelPoint& point);

    /// The bits of the value, as an I32.
    [[nodiscard]] ir::Value word(uint32_t word, Interpolation interpolation) const;
    [[nodiscard]] ir::Value inverseW() const { return inverseW_; }
    /// How far the point is from the first corner to the second, or to the third, on the screen.
    [[nodiscard]] ir::Value alongSide(uint32_t side) const { return side == 0 ? linear_.second : linear_.third; }

private:
    /// Of the second and third corners.
    struct Weights {
        ir::Value second;
        ir::Value third;
    };

    [[nodiscard]] ir::Value blend(uint32_t word, const Weights& weights) const;

    TriangleReader triangle_;
    Weights linear_;
    Weights perspective_;
    ir::Value inverseW_;
};

} // namespace scoria::jit
