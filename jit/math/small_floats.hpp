// Conversions to and from bfloat16 and the two floats of 8 bits, in the lane IR. Each is its bits in an I32.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

struct SmallFloatRounding {
    bool isTowardZero = false;
    bool saturates = false; ///< Whether what is too large, infinity included, becomes the largest number.
};

// These round an F32 or an F64 once.
ir::Value toBFloat16(ir::Value x, SmallFloatRounding rounding = {});
ir::Value toE4M3(ir::Value x, SmallFloatRounding rounding = {});
ir::Value toE5M2(ir::Value x, SmallFloatRounding rounding = {});

// These give an F32, exactly.
ir::Value fromBFloat16(ir::Value bits);
ir::Value fromE4M3(ir::Value bits);
ir::Value fromE5M2(ir::Value bits);

} // namespace scoria::jit
