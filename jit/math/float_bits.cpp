#include "jit/math/float_bits.hpp"

#include "jit/ir/builder.hpp"

#include <bit>
#include <limits>

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;

struct Encoding {
    Type integer;
    int fractionBits;
    int bias;
    uint64_t signBit;
};

Encoding encodingOf(Value x) {
    if (x.type() == Type::F64) {
        return {Type::I64, 52, 1023, uint64_t{1} << 63};
    }
    return {Type::I32, 23, 127, uint64_t{1} << 31};
}

Value bitsOf(Value x) {
    return bitcast(x, encodingOf(x).integer);
}

Value powerOfTwo(Value like, Value exponent) {
    const Encoding encoding = encodingOf(like);
    return bitcast(convert(exponent + encoding.bias, encoding.integer) << encoding.fractionBits, like.type());
}

} // namespace

std::optional<double> constantNumber(Value x) {
    const std::optional<uint64_t> bits = x.builder().constantBits(x);
    if (!bits) {
        return std::nullopt;
    }
    return x.type() == Type::F64 ? std::bit_cast<double>(*bits) : std::bit_cast<float>(static_cast<uint32_t>(*bits));
}

Value numberLike(Value like, double number) {
    ir::Builder& builder = like.builder();
    return like.type() == Type::F64 ? builder.float64(number) : builder.float32(static_cast<float>(number));
}

Value isNan(Value x) {
    return notEqual(x, x);
}

Value isInfinite(Value x) {
    return equal(abs(x), std::numeric_limits<double>::infinity());
}

Value copySign(Value magnitude, Value sign) {
    return bitcast(bitsOf(abs(magnitude)) | (bitsOf(sign) & encodingOf(sign).signBit), sign.type());
}

Value minNumber(Value a, Value b) {
    const Value ofEquals = bitcast(bitsOf(a) | bitsOf(b), a.type());
    return select(isNan(b), a, select(equal(a, b), ofEquals, min(a, b)));
}

Value maxNumber(Value a, Value b) {
    const Value ofEquals = bitcast(bitsOf(a) & bitsOf(b), a.type());
    return select(isNan(b), a, select(equal(a, b), ofEquals, max(a, b)));
}

SplitFloat splitExponent(Value x) {
    constexpr int kDenormalShift = 64;
    const Encoding encoding = encodingOf(x);
    const uint64_t fieldMask = 2 * encoding.bias + 1;
    const Value isTiny = equal((bitsOf(x) >> encoding.fractionBits) & fieldMask, 0);
    const Value bits = bitsOf(select(isTiny, x * 0x1p64, x));
    const Value field = toInt((bits >> encoding.fractionBits) & fieldMask);
    const Value isSpecial = equal(field, 0) | equal(field, fieldMask);
    const uint64_t halfField = static_cast<uint64_t>(encoding.bias - 1) << encoding.fractionBits;
    const Value significand = bitcast((bits & ~(fieldMask << encoding.fractionBits)) | halfField, x.type());
    const Value exponent = field - (encoding.bias - 1) - select(isTiny, kDenormalShift, 0);
    return {select(isSpecial, x, significand), select(isSpecial, 0, exponent)};
}

Value scaleByExponent(Value x, Value exponent) {
    // Three normal factors span the distance from the least denormal to the greatest number.
    const int limit = encodingOf(x).bias - 1;
    const Value last = clamp(exponent, -limit, limit);
    const Value middle = clamp(exponent - last, -limit, limit);
    const Value first = clamp(exponent - last - middle, -limit, limit);
    return x * powerOfTwo(x, first) * powerOfTwo(x, middle) * powerOfTwo(x, last);
}

Value narrowToOdd(Value x) {
    if (x.type() == Type::F32) {
        return x;
    }
    const Value nearest = toFloat(x);
    const Value back = convert(nearest, Type::F64);
    const Value truncated = asInt(nearest) - select(abs(back) > abs(x), 1, 0);
    return asFloat(truncated | select(notEqual(back, x), 1, 0));
}

Value toHalf(Value x) {
    return floatToHalf(narrowToOdd(x));
}

Value toHalfTowardZero(Value x) {
    const Value narrow = narrowToOdd(x);
    const Value nearest = floatToHalf(narrow);
    return nearest - select(abs(halfToFloat(nearest)) > abs(narrow), 1, 0);
}

} // namespace scoria::jit
