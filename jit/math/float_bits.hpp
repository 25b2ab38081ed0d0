// Exact operations on the representation of F32 and F64 values, in the lane IR.
#pragma once

#include "jit/ir/value.hpp"

#include <optional>

namespace scoria::jit {

/// The number in a float value that is known now.
std::optional<double> constantNumber(ir::Value x);
/// A constant with the type of `like`.
ir::Value numberLike(ir::Value like, double number);

ir::Value isNan(ir::Value x);
ir::Value isInfinite(ir::Value x);
ir::Value copySign(ir::Value magnitude, ir::Value sign);
/// The lesser or greater operand, or the other one if one is NaN. Minus zero is less than zero.
ir::Value minNumber(ir::Value a, ir::Value b);
ir::Value maxNumber(ir::Value a, ir::Value b);

struct SplitFloat {
    ir::Value significand; ///< In [0.5, 1) with the sign of the input; zero, infinity and NaN stay as they are.
    ir::Value exponent;    ///< I32.
};

SplitFloat splitExponent(ir::Value x);
/// x times two to the power of an I32.
ir::Value scaleByExponent(ir::Value x, ir::Value exponent);

/// Narrows an F64 so that rounding the result again gives what rounding the input would. An F32 stays as it is.
ir::Value narrowToOdd(ir::Value x);

/// The bits of the half nearest to an F32 or F64, rounded once.
ir::Value toHalf(ir::Value x);
ir::Value toHalfTowardZero(ir::Value x);

} // namespace scoria::jit
