// Integer instructions with double-width results, and integer dot products.
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

Value multiplyHigh64(Value a, Value b, As as) {
    constexpr uint64_t kLow = UINT32_MAX;
    const Value middle = (a >> 32) * (b & kLow) + (((a & kLow) * (b & kLow)) >> 32);
    const Value carry = ((a & kLow) * (b >> 32) + (middle & kLow)) >> 32;
    const Value high = (a >> 32) * (b >> 32) + (middle >> 32) + carry;
    return as == As::Signed ? high - (shiftRightSigned(a, 63) & b) - (shiftRightSigned(b, 63) & a) : high;
}

Value multiplyHigh(Value a, Value b, uint32_t width, As as) {
    if (width == 64) {
        return multiplyHigh64(a, b, as);
    }
    return toInt((resize(a, ir::Type::I64, as) * resize(b, ir::Type::I64, as)) >> width);
}

void emitExtended(Values& values, const Instruction& instruction) {
    const As as = instruction.opcode() == spv::OpSMulExtended ? As::Signed : As::Unsigned;
    const Scalars left = values.numbers(instruction[2], as);
    const Scalars right = values.numbers(instruction[3], as, left.size(), left[0].type());
    const Type& scalar = values.object(instruction[2]).type->scalar();
    Scalars results(2 * left.size());
    for (size_t i = 0; i < left.size(); ++i) {
        const Value a = left[i];
        const Value b = right[i];
        Value& low = results[i];
        Value& high = results[left.size() + i];
        if (instruction.opcode() == spv::OpIAddCarry) {
            low = narrow(a + b, scalar);
            high = convertUnsigned(lessUnsigned(low, a), a.type());
        } else if (instruction.opcode() == spv::OpISubBorrow) {
            low = narrow(a - b, scalar);
            high = convertUnsigned(lessUnsigned(a, b), a.type());
        } else {
            low = narrow(a * b, scalar);
            high = narrow(multiplyHigh(a, b, scalar.width, as), scalar);
        }
    }
    values.define(instruction, std::move(results));
}

/// A scalar operand holds four packed bytes.
Scalars dotOperand(Values& values, Id id, As as) {
    Scalars components = values.numbers(id, as);
    if (components.size() > 1) {
        return components;
    }
    const Value packed = components[0];
    components.clear();
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        components.push_back(as == As::Signed ? shiftRightSigned(packed << (24 - shift), 24) : (packed >> shift) & 255);
    }
    return components;
}

/// Of two I64 values, to the range of `width` bits.
Value addSaturating(Value a, Value b, uint32_t width, As as) {
    const Value sum = a + b;
    if (as == As::Unsigned) {
        const uint64_t highest = UINT64_MAX >> (64 - width);
        return select(lessUnsigned(sum, a), highest, minUnsigned(sum, highest));
    }
    const auto highest = static_cast<int64_t>(UINT64_MAX >> (65 - width));
    const Value overflows = ((a ^ sum) & (b ^ sum)) < 0;
    return select(overflows, shiftRightSigned(a, 63) ^ highest, clamp(sum, -highest - 1, highest));
}

void emitDot(Values& values, const Instruction& instruction, As leftAs, As rightAs) {
    const Type& result = values.resultType(instruction);
    require(result.kind == Kind::Int, "an integer dot product must give an integer");
    const bool saturates = instruction.opcode() >= spv::OpSDotAccSat;
    const ir::Type type = saturates ? ir::Type::I64 : result.irType();
    const Scalars left = dotOperand(values, instruction[2], leftAs);
    const Scalars right = dotOperand(values, instruction[3], rightAs);
    require(left.size() == right.size(), "operands differ in size");
    Value sum = values.builder().constant(type, 0);
    for (size_t i = 0; i < left.size(); ++i) {
        sum = sum + resize(left[i], type, leftAs) * resize(right[i], type, rightAs);
    }
    if (saturates) {
        sum = addSaturating(sum, resize(values.number(instruction[4], leftAs), type, leftAs), result.width, leftAs);
    }
    values.defineNumbers(instruction, {resize(sum, result.irType(), leftAs)});
}

} // namespace

bool emitInteger(Values& values, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpIAddCarry:
    case spv::OpISubBorrow:
    case spv::OpUMulExtended:
    case spv::OpSMulExtended: emitExtended(values, instruction); return true;
    case spv::OpSDot:
    case spv::OpSDotAccSat: emitDot(values, instruction, As::Signed, As::Signed); return true;
    case spv::OpUDot:
    case spv::OpUDotAccSat: emitDot(values, instruction, As::Unsigned, As::Unsigned); return true;
    case spv::OpSUDot:
    case spv::OpSUDotAccSat: emitDot(values, instruction, As::Signed, As::Unsigned); return true;
    default: return false;
    }
}

} // namespace scoria::jit::spirv
