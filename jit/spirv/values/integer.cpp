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

/// Two of the four bytes of a word, each extended to 16 bits.
Value bytePair(Value packed, uint32_t first, As as) {
    const Value pair = shuffleBytes(packed, packed, {first, ir::kZeroByte, first + 2, ir::kZeroByte});
    return as == As::Signed ? ((pair ^ ir::pairOf(0x80)) + ir::pairOf(0x7f80)) ^ ir::pairOf(0x8000) : pair;
}

/// The exact sum, or as many of its bits as `type` has.
Value sumOfProducts(Values& values, const Instruction& instruction, ir::Type type, As leftAs, As rightAs) {
    const Scalars left = values.numbers(instruction[2], leftAs);
    const Scalars right = values.numbers(instruction[3], rightAs);
    require(left.size() == right.size(), "operands differ in size");
    if (left.size() == 1) {
        require(left[0].type() == ir::Type::I32 && right[0].type() == ir::Type::I32, "packed bytes are not 32 bits");
        const auto half = [&](uint32_t first) {
            return dotPairs(bytePair(left[0], first, leftAs), bytePair(right[0], first, rightAs));
        };
        const Value even = half(0);
        return resize(even + half(1), type, As::Signed);
    }
    Value sum = values.builder().constant(type, 0);
    for (size_t i = 0; i < left.size(); ++i) {
        sum = sum + resize(left[i], type, leftAs) * resize(right[i], type, rightAs);
    }
    return sum;
}

void emitDot(Values& values, const Instruction& instruction, As leftAs, As rightAs) {
    const Type& result = values.resultType(instruction);
    require(result.kind == Kind::Int, "an integer dot product must give an integer");
    const bool saturates = instruction.opcode() >= spv::OpSDotAccSat;
    const ir::Type type = saturates ? ir::Type::I64 : result.irType();
    Value sum = sumOfProducts(values, instruction, type, leftAs, rightAs);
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
