// Transcendental functions of F32 values, built from exact IR operations, so that every CPU gives the same bits.
// Each is within the precision that Vulkan asks of its GLSL.std.450 namesake.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

ir::Value exp2(ir::Value x);
ir::Value exp(ir::Value x);
/// Minus infinity for zero, and NaN below it.
ir::Value log2(ir::Value x);
ir::Value log(ir::Value x);
/// exp2(y * log2(|x|)), or a few multiplications and square roots where y is a suitable constant.
ir::Value pow(ir::Value x, ir::Operand y);
/// The same, but exact wherever the true power is a whole number up to 65,536.
ir::Value powKeepingWholeNumbers(ir::Value x, ir::Value y);

ir::Value sin(ir::Value x);
ir::Value cos(ir::Value x);
ir::Value tan(ir::Value x);
ir::Value asin(ir::Value x);
ir::Value acos(ir::Value x);
ir::Value atan(ir::Value x);
ir::Value atan2(ir::Value y, ir::Value x);

ir::Value sinh(ir::Value x);
ir::Value cosh(ir::Value x);
ir::Value tanh(ir::Value x);
ir::Value asinh(ir::Value x);
ir::Value acosh(ir::Value x);
ir::Value atanh(ir::Value x);

} // namespace scoria::jit
