// The meaning of each arithmetic operation, for one lane. The constant folder and the interpreter both come from here.
// Integers are held unsigned, and a Bool is a uint32_t of 0 or 1.
#pragma once

#include "jit/ir/op_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <type_traits>

namespace scoria::ir::semantics {

template <typename T>
using Bits = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;

template <typename T>
auto asSigned(T value) {
    if constexpr (std::is_integral_v<T>) {
        return static_cast<std::make_signed_t<T>>(value);
    } else {
        return value;
    }
}

template <typename T>
T divide(T a, T b) {
    if constexpr (std::is_integral_v<T>) {
        return b == 0 ? a : asSigned(b) == -1 ? T{0} - a : static_cast<T>(asSigned(a) / asSigned(b));
    } else {
        return a / b;
    }
}

template <typename T>
T absolute(T a) {
    if constexpr (std::is_integral_v<T>) {
        return asSigned(a) < 0 ? -a : a;
    } else {
        return std::abs(a);
    }
}

inline uint32_t floatToHalf(float value) {
    const uint32_t magnitude = std::bit_cast<uint32_t>(value) & 0x7fffffff;
    // Adding a half leaves the mantissa of a denormal half, rounded, in the lowest bits.
    const uint32_t denormal = std::bit_cast<uint32_t>(std::bit_cast<float>(magnitude) + 0.5F) - 0x3f000000;
    const uint32_t normal = (magnitude - 0x38000000 + 0xfff + (magnitude >> 13 & 1)) >> 13;
    const uint32_t special = magnitude > 0x7f800000 ? 0x7e00 | (magnitude >> 13 & 0x3ff) : 0x7c00;
    const uint32_t finite = magnitude < 0x38800000 ? denormal : normal;
    return (std::bit_cast<uint32_t>(value) >> 16 & 0x8000) | (magnitude >= 0x47800000 ? special : finite);
}

inline float halfToFloat(uint32_t half) {
    const uint32_t magnitude = half & 0x7fff;
    const uint32_t denormal = std::bit_cast<uint32_t>(static_cast<float>(asSigned(magnitude)) * 0x1p-24F);
    const uint32_t special = magnitude << 13 | (magnitude > 0x7c00 ? 0x7fc00000 : 0x7f800000);
    const uint32_t finite = magnitude < 0x400 ? denormal : (magnitude << 13) + 0x38000000;
    return std::bit_cast<float>((half & 0x8000) << 16 | (magnitude >= 0x7c00 ? special : finite));
}

template <typename To, typename From>
To convertSigned(From value) {
    if constexpr (std::is_integral_v<To> && !std::is_integral_v<From>) {
        using Signed = std::make_signed_t<To>;
        constexpr auto kLowest = static_cast<From>(std::numeric_limits<Signed>::lowest());
        return static_cast<To>(static_cast<Signed>(std::abs(value) < -kLowest ? value : kLowest));
    } else {
        return static_cast<To>(asSigned(value));
    }
}

template <typename To, typename From>
To convertUnsigned(From value) {
    if constexpr (std::is_integral_v<To> && !std::is_integral_v<From>) {
        constexpr From kLimit = sizeof(To) == 8 ? 0x1p64 : 0x1p32;
        return value >= kLimit ? ~To{0} : static_cast<To>(value > 0 ? value : 0);
    } else {
        return static_cast<To>(value);
    }
}

/// Calls `visit` with a value of the C++ type that holds `type`.
template <typename Visit>
auto visitType(Type type, const Visit& visit) {
    switch (type) {
    case Type::I64: return visit(uint64_t{});
    case Type::F32: return visit(float{});
    case Type::F64: return visit(double{});
    default: return visit(uint32_t{});
    }
}

template <typename From, typename Visit>
auto visitConversion(Op op, Type result, const Visit& visit) {
    return visitType(result, [&]<typename To>(To) {
        return op == Op::Convert ? visit([](From a) -> To { return convertSigned<To>(a); })
                                 : visit([](From a) -> To { return convertUnsigned<To>(a); });
    });
}

constexpr uint32_t multiplyPairs(uint32_t a, uint32_t b) {
    return (a & 0xffff) * (b & 0xffff) >> 16 | ((a >> 16) * (b >> 16) & 0xffff0000);
}

/// Applies `combine` to the low halves and to the high halves, read as `Half`.
template <typename Half, typename Combine>
uint32_t onHalves(uint32_t a, uint32_t b, const Combine& combine) {
    const auto half = [&](uint32_t shift) {
        return static_cast<uint32_t>(
            combine(int32_t{static_cast<Half>(a >> shift)}, int32_t{static_cast<Half>(b >> shift)}));
    };
    return (half(0) & 0xffff) | half(16) << 16;
}

inline uint32_t dotPairs(uint32_t a, uint32_t b) {
    const auto product = [&](uint32_t shift) {
        return static_cast<uint32_t>(static_cast<int16_t>(a >> shift) * static_cast<int16_t>(b >> shift));
    };
    return product(0) + product(16);
}

inline uint32_t shuffleBytes(uint32_t a, uint32_t b, uint32_t choices) {
    const auto byte = [&](uint32_t shift) {
        const uint32_t choice = choices >> shift & 255;
        const uint32_t source = choice < 4 ? a : choice < 8 ? b : 0;
        return (source >> choice % 4 * 8 & 255) << shift;
    };
    return byte(0) | byte(8) | byte(16) | byte(24);
}

// An operation that is for one kind of number gets a stand-in for the other kind, which the Builder never lets through.
template <typename T>
using AsInteger = std::conditional_t<std::is_integral_v<T>, T, uint32_t>;
template <typename T>
using AsFloat = std::conditional_t<std::is_integral_v<T>, float, T>;

/// The operations that are for integers alone, or for floats alone.
template <typename I, typename F, typename Visit>
auto visitOneKind(Op op, const Visit& visit) {
    constexpr I kCountMask = sizeof(I) * 8 - 1;
    using W = uint32_t;
    switch (op) {
    case Op::DivideUnsigned: return visit([](I a, I b) -> I { return b == 0 ? a : a / b; });
    case Op::MinUnsigned: return visit([](I a, I b) -> I { return a < b ? a : b; });
    case Op::MaxUnsigned: return visit([](I a, I b) -> I { return a > b ? a : b; });
    case Op::LessUnsigned: return visit([](I a, I b) -> uint32_t { return a < b; });
    case Op::And: return visit([](I a, I b) -> I { return a & b; });
    case Op::Or: return visit([](I a, I b) -> I { return a | b; });
    case Op::Xor: return visit([](I a, I b) -> I { return a ^ b; });
    case Op::Not: return visit([](I a) -> I { return ~a; });
    case Op::ShiftLeft: return visit([](I a, I b) -> I { return a << (b & kCountMask); });
    case Op::ShiftRight: return visit([](I a, I b) -> I { return a >> (b & kCountMask); });
    case Op::ShiftRightSigned: return visit([](I a, I b) -> I { return asSigned(a) >> (b & kCountMask); });
    case Op::CountBits: return visit([](I a) -> I { return std::popcount(a); });
    case Op::CountLeadingZeros: return visit([](I a) -> I { return std::countl_zero(a); });
    case Op::AddPairs:
        return visit([](W a, W b) -> W {
            return onHalves<uint16_t>(a, b, [](int x, int y) { return std::min(x + y, 0xffff); });
        });
    case Op::SubtractPairs:
        return visit(
            [](W a, W b) -> W { return onHalves<uint16_t>(a, b, [](int x, int y) { return std::max(x - y, 0); }); });
    case Op::MultiplyPairs: return visit([](W a, W b) -> W { return multiplyPairs(a, b); });
    case Op::MaxPairs:
        return visit(
            [](W a, W b) -> W { return onHalves<int16_t>(a, b, [](int x, int y) { return std::max(x, y); }); });
    case Op::DotPairs: return visit([](W a, W b) -> W { return dotPairs(a, b); });
    case Op::ShuffleBytes: return visit([](W a, W b, W c) -> W { return shuffleBytes(a, b, c); });
    case Op::Fma: return visit([](F a, F b, F c) -> F { return std::fma(a, b, c); });
    case Op::Sqrt: return visit([](F a) -> F { return std::sqrt(a); });
    case Op::Floor: return visit([](F a) -> F { return std::floor(a); });
    case Op::Ceil: return visit([](F a) -> F { return std::ceil(a); });
    case Op::Truncate: return visit([](F a) -> F { return std::trunc(a); });
    case Op::RoundEven: return visit([](F a) -> F { return std::nearbyint(a); });
    case Op::FloatToHalf: return visit([](float a) -> uint32_t { return floatToHalf(a); });
    case Op::HalfToFloat: return visit([](uint32_t a) -> float { return halfToFloat(a); });
    case Op::Select:
    case Op::Bitcast:
    case Op::Convert:
    case Op::ConvertUnsigned:
    case SCORIA_NUMBER_OPS:
    case SCORIA_NON_ARITHMETIC_OPS: break;
    }
    refuseOperation(op);
}

template <typename T, typename Visit>
auto visitNumber(Op op, Type result, const Visit& visit) {
    switch (op) {
    case Op::Add: return visit([](T a, T b) -> T { return a + b; });
    case Op::Subtract: return visit([](T a, T b) -> T { return a - b; });
    case Op::Multiply: return visit([](T a, T b) -> T { return a * b; });
    case Op::Divide: return visit([](T a, T b) -> T { return divide(a, b); });
    case Op::Negate: return visit([](T a) -> T { return -a; });
    case Op::Abs: return visit([](T a) -> T { return absolute(a); });
    case Op::Min: return visit([](T a, T b) -> T { return asSigned(a) < asSigned(b) ? a : b; });
    case Op::Max: return visit([](T a, T b) -> T { return asSigned(a) > asSigned(b) ? a : b; });
    case Op::Equal: return visit([](T a, T b) -> uint32_t { return a == b; });
    case Op::NotEqual: return visit([](T a, T b) -> uint32_t { return a != b; });
    case Op::Less: return visit([](T a, T b) -> uint32_t { return asSigned(a) < asSigned(b); });
    case Op::LessEqual: return visit([](T a, T b) -> uint32_t { return asSigned(a) <= asSigned(b); });
    case Op::Select: return visit([](uint32_t a, Bits<T> b, Bits<T> c) -> Bits<T> { return a != 0 ? b : c; });
    case Op::Bitcast: return visit([](Bits<T> a) -> Bits<T> { return a; });
    case Op::Convert:
    case Op::ConvertUnsigned: return visitConversion<T>(op, result, visit);
    case Op::FloatToHalf:
    case Op::HalfToFloat:
    case SCORIA_INTEGER_OPS:
    case SCORIA_PACKED_OPS:
    case SCORIA_FLOAT_OPS: return visitOneKind<AsInteger<T>, AsFloat<T>>(op, visit);
    case SCORIA_NON_ARITHMETIC_OPS: break;
    }
    refuseOperation(op);
}

/// Calls `visit` with a stateless function that computes one lane of `instruction`, whose operand a has `typeOfA`.
template <typename Visit>
auto visitArithmetic(const Instruction& instruction, Type typeOfA, const Visit& visit) {
    if (instruction.op == Op::Not && typeOfA == Type::Bool) {
        return visit([](uint32_t a) -> uint32_t { return a ^ 1; });
    }
    return visitType(instruction.op == Op::Select ? instruction.type : typeOfA,
                     [&]<typename T>(T) { return visitNumber<T>(instruction.op, instruction.type, visit); });
}

/// What an atomic operation leaves in memory that held `old`.
template <typename T>
T applyAtomic(AtomicOp op, T old, T value, T comparator) {
    const auto oldBits = std::bit_cast<Bits<T>>(old);
    const auto bits = std::bit_cast<Bits<T>>(value);
    switch (op) {
    case AtomicOp::Add: return old + value;
    case AtomicOp::And: return std::bit_cast<T>(oldBits & bits);
    case AtomicOp::Or: return std::bit_cast<T>(oldBits | bits);
    case AtomicOp::Xor: return std::bit_cast<T>(oldBits ^ bits);
    case AtomicOp::Min: return asSigned(value) < asSigned(old) ? value : old;
    case AtomicOp::Max: return asSigned(value) > asSigned(old) ? value : old;
    case AtomicOp::MinUnsigned: return bits < oldBits ? value : old;
    case AtomicOp::MaxUnsigned: return bits > oldBits ? value : old;
    case AtomicOp::Exchange: break;
    case AtomicOp::CompareExchange: return oldBits == std::bit_cast<Bits<T>>(comparator) ? value : old;
    }
    return value;
}

} // namespace scoria::ir::semantics
