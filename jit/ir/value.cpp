#include "jit/ir/value.hpp"

#include "jit/ir/builder.hpp"

#include <stdexcept>

namespace scoria::ir {
namespace {

Value firstValue(const Operand& a, const Operand& b) {
    if (!a.value.isSet() && !b.value.isSet()) {
        throw std::logic_error("an operation has no operand that is a value");
    }
    return a.value.isSet() ? a.value : b.value;
}

Value unary(Op op, Value a, Type result) {
    return a.builder().emit({.op = op, .type = result, .a = a.id()});
}

Value unary(Op op, Value a) {
    return unary(op, a, a.type());
}

/// The result has the type of the operands unless one is given.
Value binary(Op op, const Operand& a, const Operand& b, Type result = Type::Void) {
    const Value model = firstValue(a, b);
    const Type type = result == Type::Void ? model.type() : result;
    return model.builder().emit({.op = op, .type = type, .a = a.beside(model).id(), .b = b.beside(model).id()});
}

/// A count may be of either integer type.
Value shift(Op op, const Operand& a, const Operand& count) {
    const bool bothValues = a.value.isSet() && count.value.isSet();
    return binary(op, a, bothValues ? convertUnsigned(count.value, a.value.type()) : count);
}

} // namespace

Type Value::type() const {
    return builder_->instruction(id_).type;
}

Value Operand::beside(Value other) const {
    if (value.isSet()) {
        return value;
    }
    Builder& builder = other.builder();
    switch (other.type()) {
    case Type::F32: return builder.float32(static_cast<float>(real));
    case Type::F64: return builder.float64(real);
    default:
        return builder.constant(other.type(), isReal ? static_cast<uint64_t>(static_cast<int64_t>(real)) : integer);
    }
}

Value operator+(Operand a, Operand b) {
    return binary(Op::Add, a, b);
}

Value operator-(Operand a, Operand b) {
    return binary(Op::Subtract, a, b);
}

Value operator*(Operand a, Operand b) {
    return binary(Op::Multiply, a, b);
}

Value operator/(Operand a, Operand b) {
    return binary(Op::Divide, a, b);
}

Value operator&(Operand a, Operand b) {
    return binary(Op::And, a, b);
}

Value operator|(Operand a, Operand b) {
    return binary(Op::Or, a, b);
}

Value operator^(Operand a, Operand b) {
    return binary(Op::Xor, a, b);
}

Value min(Operand a, Operand b) {
    return binary(Op::Min, a, b);
}

Value max(Operand a, Operand b) {
    return binary(Op::Max, a, b);
}

Value minUnsigned(Operand a, Operand b) {
    return binary(Op::MinUnsigned, a, b);
}

Value maxUnsigned(Operand a, Operand b) {
    return binary(Op::MaxUnsigned, a, b);
}

Value divideUnsigned(Operand a, Operand b) {
    return binary(Op::DivideUnsigned, a, b);
}

Value addPairs(Operand a, Operand b) {
    return binary(Op::AddPairs, a, b);
}

Value subtractPairs(Operand a, Operand b) {
    return binary(Op::SubtractPairs, a, b);
}

Value multiplyPairs(Operand a, Operand b) {
    return binary(Op::MultiplyPairs, a, b);
}

Value maxPairs(Operand a, Operand b) {
    return binary(Op::MaxPairs, a, b);
}

Value dotPairs(Operand a, Operand b) {
    return binary(Op::DotPairs, a, b);
}

Value shuffleBytes(Value a, Value b, std::array<uint32_t, 4> choices) {
    const Value packed = a.builder().int32(choices[0] | choices[1] << 8 | choices[2] << 16 | choices[3] << 24);
    return a.builder().emit({.op = Op::ShuffleBytes, .type = Type::I32, .a = a.id(), .b = b.id(), .c = packed.id()});
}

Value operator<<(Operand a, Operand count) {
    return shift(Op::ShiftLeft, a, count);
}

Value operator>>(Operand a, Operand count) {
    return shift(Op::ShiftRight, a, count);
}

Value shiftRightSigned(Operand a, Operand count) {
    return shift(Op::ShiftRightSigned, a, count);
}

Value operator<(Operand a, Operand b) {
    return binary(Op::Less, a, b, Type::Bool);
}

Value operator<=(Operand a, Operand b) {
    return binary(Op::LessEqual, a, b, Type::Bool);
}

Value operator>(Operand a, Operand b) {
    return binary(Op::Less, b, a, Type::Bool);
}

Value operator>=(Operand a, Operand b) {
    return binary(Op::LessEqual, b, a, Type::Bool);
}

Value equal(Operand a, Operand b) {
    return binary(Op::Equal, a, b, Type::Bool);
}

Value notEqual(Operand a, Operand b) {
    return binary(Op::NotEqual, a, b, Type::Bool);
}

Value lessUnsigned(Operand a, Operand b) {
    return binary(Op::LessUnsigned, a, b, Type::Bool);
}

Value operator-(Value a) {
    return unary(Op::Negate, a);
}

Value operator~(Value a) {
    return unary(Op::Not, a);
}

Value operator!(Value a) {
    return unary(Op::Not, a);
}

Value abs(Value a) {
    return unary(Op::Abs, a);
}

Value countBits(Value a) {
    return unary(Op::CountBits, a);
}

Value countLeadingZeros(Value a) {
    return unary(Op::CountLeadingZeros, a);
}

Value sqrt(Value a) {
    return unary(Op::Sqrt, a);
}

Value floor(Value a) {
    return unary(Op::Floor, a);
}

Value ceil(Value a) {
    return unary(Op::Ceil, a);
}

Value truncate(Value a) {
    return unary(Op::Truncate, a);
}

Value roundEven(Value a) {
    return unary(Op::RoundEven, a);
}

Value clamp(Value a, Operand low, Operand high) {
    return min(max(a, low), high);
}

Value bitcast(Value a, Type to) {
    return unary(Op::Bitcast, a, to);
}

Value convert(Value a, Type to) {
    return unary(a.type() == Type::Bool ? Op::ConvertUnsigned : Op::Convert, a, to);
}

Value convertUnsigned(Value a, Type to) {
    return unary(Op::ConvertUnsigned, a, to);
}

Value floatToHalf(Value a) {
    return unary(Op::FloatToHalf, a, Type::I32);
}

Value halfToFloat(Value a) {
    return unary(Op::HalfToFloat, a, Type::F32);
}

Value ballot(Value condition) {
    return unary(Op::Ballot, condition, Type::I32);
}

Value anyLane(Value condition) {
    return unary(Op::Any, condition);
}

Value fma(Operand a, Operand b, Operand c) {
    const Value model = firstValue(a, b.value.isSet() ? b : c);
    return model.builder().emit({.op = Op::Fma,
                                 .type = model.type(),
                                 .a = a.beside(model).id(),
                                 .b = b.beside(model).id(),
                                 .c = c.beside(model).id()});
}

Value select(Value condition, Operand ifTrue, Operand ifFalse) {
    Builder& builder = condition.builder();
    const bool hasValue = ifTrue.value.isSet() || ifFalse.value.isSet();
    const Type numberType = ifTrue.isReal || ifFalse.isReal ? Type::F32 : Type::I32;
    const Value model = hasValue ? firstValue(ifTrue, ifFalse) : builder.constant(numberType, 0);
    return builder.emit({.op = Op::Select,
                         .type = model.type(),
                         .a = condition.id(),
                         .b = ifTrue.beside(model).id(),
                         .c = ifFalse.beside(model).id()});
}

Value opaque(Value a) {
    return a.builder().emit({.op = Op::Opaque, .type = a.type(), .a = a.id()});
}

Value quadSwizzle(Value a, std::array<uint8_t, 4> lanes) {
    uint64_t pattern = 0;
    for (size_t i = 0; i < lanes.size(); ++i) {
        pattern |= (lanes[i] & 3U) << (2 * i);
    }
    return a.builder().emit({.op = Op::QuadSwizzle, .type = a.type(), .a = a.id(), .immediate = pattern});
}

Value shuffle(Value a, Operand lane) {
    Builder& builder = a.builder();
    return builder.emit({.op = Op::Shuffle, .type = a.type(), .a = a.id(), .b = lane.beside(builder.int32(0)).id()});
}

} // namespace scoria::ir
