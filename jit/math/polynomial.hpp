// Polynomials of F32 values in the lane IR, by Horner's rule with fused multiply-adds.
#pragma once

#include "jit/ir/builder.hpp"

#include <span>

namespace scoria::jit {

/// The lowest power is first.
inline ir::Value polynomial(ir::Value x, std::span<const float> coefficients) {
    ir::Value sum = x.builder().float32(coefficients.back());
    for (size_t i = coefficients.size() - 1; i-- > 0;) {
        sum = fma(sum, x, coefficients[i]);
    }
    return sum;
}

} // namespace scoria::jit
