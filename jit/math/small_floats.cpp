#include "jit/math/small_floats.hpp"

#include "jit/math/float_bits.hpp"

#include <cmath>

namespace scoria::jit {
namespace {

using ir::Value;

struct Float8 {
    int fractionBits;
    int bias;
    uint32_t largest;
    uint32_t overflow; ///< Infinity, or NaN if there is none.
};

constexpr uint32_t kFloat8Nan = 0x7F;

Value dropBits(Value bits, int count, SmallFloatRounding rounding) {
    return (rounding.isTowardZero ? bits : bits + ((1U << (count - 1)) - 1) + (bits >> count & 1)) >> count;
}

Value toFloat8(Value x, const Float8& format, SmallFloatRounding rounding) {
    x = narrowToOdd(x);
    const Value size = abs(x);
    const Value normal =
        dropBits(asInt(size), 23 - format.fractionBits, rounding) - ((127 - format.bias) << format.fractionBits);
    const Value steps = size * std::ldexp(1.0F, format.bias - 1 + format.fractionBits);
    const Value denormal = toInt(rounding.isTowardZero ? steps : roundEven(steps));
    const Value code = select(size < std::ldexp(1.0F, 1 - format.bias), denormal, normal);
    Value limited = min(code, format.largest);
    if (!rounding.saturates) {
        limited = select(rounding.isTowardZero ? isInfinite(x) : code > format.largest, format.overflow, limited);
    }
    return select(isNan(x), kFloat8Nan, limited) | (asInt(x) >> 24 & 0x80);
}

} // namespace

Value toBFloat16(Value x, SmallFloatRounding rounding) {
    constexpr uint32_t kQuiet = 0x40;
    x = narrowToOdd(x);
    return select(isNan(x), asInt(x) >> 16 | kQuiet, dropBits(asInt(x), 16, rounding));
}

Value toE4M3(Value x, SmallFloatRounding rounding) {
    return toFloat8(x, {3, 7, 0x7E, kFloat8Nan}, rounding);
}

Value toE5M2(Value x, SmallFloatRounding rounding) {
    return toFloat8(x, {2, 15, 0x7B, 0x7C}, rounding);
}

Value fromBFloat16(Value bits) {
    return asFloat(bits << 16);
}

Value fromE4M3(Value bits) {
    constexpr uint32_t kHalfNan = 0x7E00;
    const Value size = bits & 0x7F;
    // As a half, whose bias is greater by 8.
    return halfToFloat(select(equal(size, kFloat8Nan), kHalfNan, size << 7) | (bits & 0x80) << 8) * 256.0F;
}

Value fromE5M2(Value bits) {
    return halfToFloat(bits << 8);
}

} // namespace scoria::jit
