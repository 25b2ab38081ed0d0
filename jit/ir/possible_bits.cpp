#include "jit/ir/possible_bits.hpp"

#include "jit/ir/op_table.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

uint64_t possibleBinaryBits(const Builder& builder, const Instruction& instruction) {
    const uint64_t a = builder.possibleBits(instruction.a);
    const uint64_t b = builder.possibleBits(instruction.b);
    const bool isConstant = builder.instruction(instruction.b).op == Op::Constant;
    const uint64_t count = b % (8 * uint64_t{sizeBytes(instruction.type)});
    switch (instruction.op) {
    case Op::And: return a & b;
    case Op::Or:
    case Op::Xor:
    case Op::Min:
    case Op::Max:
    case Op::MaxUnsigned: return a | b;
    case Op::MinUnsigned: return (a | b) & lowBits(widthOf(std::min(a, b)));
    case Op::Add: return (a & b) == 0 ? a | b : lowBits(widthOf(a | b) + 1) & ~lowBits(std::countr_zero(a | b));
    case Op::Multiply: return lowBits(widthOf(a) + widthOf(b)) & ~lowBits(std::countr_zero(a) + std::countr_zero(b));
    case Op::DivideUnsigned: return lowBits(widthOf(a));
    case Op::ShiftLeft: return isConstant ? a << count : ~lowBits(std::countr_zero(a));
    case Op::ShiftRight: return isConstant ? a >> count : lowBits(widthOf(a));
    case Op::Subtract:
    case Op::Divide:
    case Op::Negate:
    case Op::Abs:
    case Op::Equal:
    case Op::NotEqual:
    case Op::Less:
    case Op::LessEqual:
    case Op::LessUnsigned:
    case Op::Not:
    case Op::ShiftRightSigned:
    case Op::CountBits:
    case Op::CountLeadingZeros:
    case Op::Select:
    case SCORIA_NON_ARITHMETIC_OPS:
    case SCORIA_PACKED_OPS:
    case SCORIA_FLOAT_OPS:
    case SCORIA_CONVERSION_OPS: break;
    }
    return ~uint64_t{0};
}

uint64_t possibleIntegerBits(const Builder& builder, const Instruction& instruction) {
    switch (instruction.op) {
    case Op::Batch: return lowBits(27);
    case Op::Lane: return 15;
    case Op::Ballot:
    case Op::FloatToHalf: return 0xffff;
    case Op::CountBits:
    case Op::CountLeadingZeros: return 127;
    case Op::Load: return lowBits(8 * uint64_t{instruction.detail});
    case Op::Select: return builder.possibleBits(instruction.b) | builder.possibleBits(instruction.c);
    case Op::ConvertUnsigned:
        return isFloat(builder.instruction(instruction.a).type) ? ~uint64_t{0} : builder.possibleBits(instruction.a);
    case Op::Constant:
    case Op::Argument:
    case Op::Scratch:
    case Op::DivideUnsigned:
    case Op::MinUnsigned:
    case Op::MaxUnsigned:
    case Op::LessUnsigned:
    case Op::And:
    case Op::Or:
    case Op::Xor:
    case Op::Not:
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::ShiftRightSigned:
    case Op::Bitcast:
    case Op::Convert:
    case Op::HalfToFloat:
    case Op::Opaque:
    case Op::QuadSwizzle:
    case Op::Shuffle:
    case Op::Any:
    case Op::Store:
    case Op::Atomic:
    case SCORIA_NUMBER_OPS:
    case SCORIA_PACKED_OPS:
    case SCORIA_FLOAT_OPS:
    case SCORIA_EFFECT_OPS:
    case SCORIA_VARIABLE_OPS:
    case SCORIA_REGION_OPS: break;
    }
    const bool isBinary = opInfo(instruction.op).kind == OpKind::Arithmetic && instruction.b != kNone;
    return isBinary ? possibleBinaryBits(builder, instruction) : ~uint64_t{0};
}

/// The constant c, if the subtraction is a - a / c * c.
std::optional<uint64_t> modulusOf(const Builder& builder, const Instruction& subtraction) {
    const Instruction& product = builder.instruction(subtraction.b);
    if (product.op != Op::Multiply || builder.instruction(product.b).op != Op::Constant) {
        return std::nullopt;
    }
    const Instruction& quotient = builder.instruction(product.a);
    const bool matches = quotient.op == Op::DivideUnsigned && quotient.a == subtraction.a && quotient.b == product.b;
    return matches ? std::optional(builder.instruction(product.b).immediate) : std::nullopt;
}

/// Of an I32. It is above 32 bits if the result may wrap.
uint64_t highestResult(const Builder& builder, const Instruction& in) {
    const uint64_t a = builder.highest(in.a);
    const uint64_t b = builder.highest(in.b);
    const bool byConstant = builder.instruction(in.b).op == Op::Constant && b != 0;
    const std::pair<Op, uint64_t> bounds[] = {{Op::Add, a + b},
                                              {Op::Multiply, a * b},
                                              {Op::And, std::min(a, b)},
                                              {Op::MinUnsigned, std::min(a, b)},
                                              {Op::ShiftLeft, byConstant ? a << b % 32 : UINT64_MAX},
                                              {Op::ShiftRight, byConstant ? a >> b % 32 : a}};
    for (const auto& [op, bound] : bounds) {
        if (op == in.op) {
            return bound;
        }
    }
    if (in.op == Op::Select) {
        return std::max(b, builder.highest(in.c));
    }
    if (in.op == Op::DivideUnsigned) {
        return byConstant ? a / b : a;
    }
    return in.op == Op::Subtract ? modulusOf(builder, in).value_or(0) - 1 : UINT64_MAX;
}

} // namespace

KnownRange findRange(const Builder& builder, const Instruction& instruction, bool followsSums) {
    const uint64_t bits = findPossibleBits(builder, instruction);
    if (!followsSums || instruction.type != Type::I32 || instruction.b == kNone ||
        opInfo(instruction.op).kind != OpKind::Arithmetic) {
        return {bits, bits};
    }
    const uint64_t highest = std::min(bits, highestResult(builder, instruction));
    return {bits & lowBits(widthOf(highest)), highest};
}

uint64_t findPossibleBits(const Builder& builder, const Instruction& instruction) {
    if (instruction.op == Op::Constant) {
        return instruction.immediate;
    }
    const uint64_t all = allBits(instruction.type);
    return isInteger(instruction.type) ? possibleIntegerBits(builder, instruction) & all : all;
}

} // namespace scoria::ir
