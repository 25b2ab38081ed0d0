// Values of the lane IR, with operators and functions that emit it, so that a generator reads like its arithmetic.
// Operands have one type, and a C++ number takes the type of the value beside it. ir.hpp defines each result.
#pragma once

#include "jit/ir/ir.hpp"

#include <array>
#include <type_traits>

namespace scoria::ir {

class Builder;

class Value {
public:
    Value() = default;
    Value(Builder* builder, Id id) : builder_(builder), id_(id) {}

    [[nodiscard]] bool isSet() const { return builder_ != nullptr; }
    [[nodiscard]] Builder& builder() const { return *builder_; }
    [[nodiscard]] Id id() const { return id_; }
    [[nodiscard]] Type type() const;

private:
    Builder* builder_ = nullptr;
    Id id_ = kNone;
};

using Vector4 = std::array<Value, 4>;

/// A value or a C++ number. At least one operand of each operation is a value.
struct Operand {
    Operand(Value from) : value(from) {}

    template <typename T>
        requires std::is_arithmetic_v<T>
    Operand(T number) : real(static_cast<double>(number)), isReal(std::is_floating_point_v<T>) {
        if constexpr (std::is_integral_v<T>) {
            integer = static_cast<uint64_t>(number);
        }
    }

    /// The value, or else the number as a constant of the type of `other`.
    [[nodiscard]] Value beside(Value other) const;

    Value value;
    double real = 0;
    uint64_t integer = 0;
    bool isReal = false;
};

Value operator+(Operand a, Operand b);
Value operator-(Operand a, Operand b);
Value operator*(Operand a, Operand b);
Value operator/(Operand a, Operand b);
Value operator-(Value a);
Value operator&(Operand a, Operand b);
Value operator|(Operand a, Operand b);
Value operator^(Operand a, Operand b);
Value operator~(Value a);
Value operator!(Value a);
Value operator<<(Operand a, Operand count);
Value operator>>(Operand a, Operand count); ///< Fills with zeros.

// Integers compare as signed.
Value operator<(Operand a, Operand b);
Value operator<=(Operand a, Operand b);
Value operator>(Operand a, Operand b);
Value operator>=(Operand a, Operand b);
Value equal(Operand a, Operand b);
Value notEqual(Operand a, Operand b);
Value lessUnsigned(Operand a, Operand b);

Value abs(Value a);
Value min(Operand a, Operand b);
Value max(Operand a, Operand b);
Value clamp(Value a, Operand low, Operand high); ///< NaN becomes `low`.
Value minUnsigned(Operand a, Operand b);
Value maxUnsigned(Operand a, Operand b);
Value divideUnsigned(Operand a, Operand b);
Value shiftRightSigned(Operand a, Operand count);
Value countBits(Value a);
Value countLeadingZeros(Value a);

Value addPairs(Operand a, Operand b);
Value subtractPairs(Operand a, Operand b);
Value multiplyPairs(Operand a, Operand b);
Value maxPairs(Operand a, Operand b);
Value dotPairs(Operand a, Operand b);
/// From the lowest byte up: 0 to 3 for those of `a`, 4 to 7 for those of `b`, or kZeroByte.
Value shuffleBytes(Value a, Value b, std::array<uint32_t, 4> choices);
inline constexpr uint32_t kZeroByte = 8;
/// A number in both halves of a word.
constexpr uint32_t pairOf(uint32_t half) {
    return half * 0x10001;
}

Value fma(Operand a, Operand b, Operand c);
Value sqrt(Value a);
Value floor(Value a);
Value ceil(Value a);
Value truncate(Value a);
Value roundEven(Value a);

/// Two C++ numbers give I32, or F32 if either is of a floating-point type.
Value select(Value condition, Operand ifTrue, Operand ifFalse);
Value bitcast(Value a, Type to);
Value convert(Value a, Type to);
Value convertUnsigned(Value a, Type to);
Value floatToHalf(Value a);
Value halfToFloat(Value a);
Value opaque(Value a);

Value quadSwizzle(Value a, std::array<uint8_t, 4> lanes);
Value shuffle(Value a, Operand lane);
Value ballot(Value condition);
Value anyLane(Value condition);

inline Value asFloat(Value a) {
    return bitcast(a, Type::F32);
}

inline Value asInt(Value a) {
    return bitcast(a, Type::I32);
}

inline Value toFloat(Value a) {
    return convert(a, Type::F32);
}

inline Value toInt(Value a) {
    return convert(a, Type::I32);
}

} // namespace scoria::ir
