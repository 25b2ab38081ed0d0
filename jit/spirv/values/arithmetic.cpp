// Arithmetic, bit, relational and logical instructions that work on each component alone.
#include "jit/math/float_bits.hpp"
#include "jit/math/integer.hpp"
#include "jit/spirv/values/componentwise.hpp"
#include "jit/spirv/values/families.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace scoria::jit::spirv {
namespace {

using ir::Value;
using In = const Components&;

uint32_t registerWidth(Value value) {
    return value.type() == ir::Type::I64 ? 64 : 32;
}

Value signedRemainder(In x) {
    return x.a - x.a / x.b * x.b;
}

Value signedModulo(In x) {
    const Value rest = signedRemainder(x);
    return select(notEqual(rest, 0) & ((rest ^ x.b) < 0), rest + x.b, rest);
}

/// Fused, a quotient that rounds up to a whole number would leave a small remainder of the wrong sign.
Value floatRemainder(In x, Value (*round)(Value)) {
    x.a.builder().setMayFuse(false);
    return x.a - x.b * round(x.a / x.b);
}

Value lowBits(Value count) {
    const Value one = count.builder().constant(count.type(), 1);
    return select(lessUnsigned(count, registerWidth(count)), (one << count) - 1, -one);
}

Value extractSigned(In x) {
    const Value spare = registerWidth(x.a) - x.c;
    return select(equal(x.c, 0), 0, shiftRightSigned(x.a << (spare - x.b), spare));
}

Value reverseBits(In x) {
    Value bits = x.a;
    for (uint32_t step = 1; step < x.width; step *= 2) {
        const uint64_t mask = (UINT64_MAX / ((uint64_t{1} << step) + 1)) >> (64 - registerWidth(bits));
        bits = ((bits >> step) & mask) | ((bits & mask) << step);
    }
    return bits;
}

Value quantizeToHalf(In x) {
    require(x.width == 32, "OpQuantizeToF16 needs a 32-bit operand");
    const Value half = floatToHalf(x.a);
    return halfToFloat(select(equal(half & 0x7C00, 0), half & 0x8000, half));
}

constexpr ComponentwiseOp kOperations[] = {
    {spv::OpFAdd, As::Float, 2, [](In x) { return x.a + x.b; }},
    {spv::OpFSub, As::Float, 2, [](In x) { return x.a - x.b; }},
    {spv::OpFMul, As::Float, 2, [](In x) { return x.a * x.b; }},
    {spv::OpVectorTimesScalar, As::Float, 2, [](In x) { return x.a * x.b; }},
    {spv::OpMatrixTimesScalar, As::Float, 2, [](In x) { return x.a * x.b; }},
    {spv::OpFDiv, As::Float, 2, [](In x) { return x.a / x.b; }},
    {spv::OpFRem, As::Float, 2, [](In x) { return floatRemainder(x, ir::truncate); }},
    {spv::OpFMod, As::Float, 2, [](In x) { return floatRemainder(x, ir::floor); }},
    {spv::OpFNegate, As::Float, 1, [](In x) { return -x.a; }},
    {spv::OpQuantizeToF16, As::Float, 1, quantizeToHalf},

    {spv::OpIAdd, As::Unsigned, 2, [](In x) { return x.a + x.b; }},
    {spv::OpISub, As::Unsigned, 2, [](In x) { return x.a - x.b; }},
    {spv::OpIMul, As::Unsigned, 2, [](In x) { return x.a * x.b; }},
    {spv::OpSNegate, As::Unsigned, 1, [](In x) { return -x.a; }},
    {spv::OpUDiv, As::Unsigned, 2, [](In x) { return divideUnsigned(x.a, x.b); }},
    {spv::OpUMod, As::Unsigned, 2, [](In x) { return remainder(x.a, x.b); }},
    {spv::OpSDiv, As::Signed, 2, [](In x) { return x.a / x.b; }},
    {spv::OpSRem, As::Signed, 2, signedRemainder},
    {spv::OpSMod, As::Signed, 2, signedModulo},

    {spv::OpShiftLeftLogical, As::Unsigned, 2, [](In x) { return x.a << x.b; }},
    {spv::OpShiftRightLogical, As::Unsigned, 2, [](In x) { return x.a >> x.b; }},
    {spv::OpShiftRightArithmetic, As::Signed, 2, [](In x) { return shiftRightSigned(x.a, x.b); }},
    {spv::OpBitwiseAnd, As::Unsigned, 2, [](In x) { return x.a & x.b; }},
    {spv::OpBitwiseOr, As::Unsigned, 2, [](In x) { return x.a | x.b; }},
    {spv::OpBitwiseXor, As::Unsigned, 2, [](In x) { return x.a ^ x.b; }},
    {spv::OpNot, As::Unsigned, 1, [](In x) { return ~x.a; }},
    {spv::OpBitFieldUExtract, As::Unsigned, 3, [](In x) { return (x.a >> x.b) & lowBits(x.c); }},
    {spv::OpBitFieldSExtract, As::Unsigned, 3, extractSigned},
    {spv::OpBitReverse, As::Unsigned, 1, reverseBits},

    {spv::OpLogicalAnd, As::Bool, 2, [](In x) { return x.a & x.b; }},
    {spv::OpLogicalOr, As::Bool, 2, [](In x) { return x.a | x.b; }},
    {spv::OpLogicalNot, As::Bool, 1, [](In x) { return !x.a; }},
    {spv::OpLogicalEqual, As::Bool, 2, [](In x) { return equal(x.a, x.b); }},
    {spv::OpLogicalNotEqual, As::Bool, 2, [](In x) { return notEqual(x.a, x.b); }},

    {spv::OpIEqual, As::Unsigned, 2, [](In x) { return equal(x.a, x.b); }},
    {spv::OpINotEqual, As::Unsigned, 2, [](In x) { return notEqual(x.a, x.b); }},
    {spv::OpSLessThan, As::Signed, 2, [](In x) { return x.a < x.b; }},
    {spv::OpSLessThanEqual, As::Signed, 2, [](In x) { return x.a <= x.b; }},
    {spv::OpSGreaterThan, As::Signed, 2, [](In x) { return x.a > x.b; }},
    {spv::OpSGreaterThanEqual, As::Signed, 2, [](In x) { return x.a >= x.b; }},
    {spv::OpULessThan, As::Unsigned, 2, [](In x) { return lessUnsigned(x.a, x.b); }},
    {spv::OpULessThanEqual, As::Unsigned, 2, [](In x) { return !lessUnsigned(x.b, x.a); }},
    {spv::OpUGreaterThan, As::Unsigned, 2, [](In x) { return lessUnsigned(x.b, x.a); }},
    {spv::OpUGreaterThanEqual, As::Unsigned, 2, [](In x) { return !lessUnsigned(x.a, x.b); }},

    {spv::OpFOrdEqual, As::Float, 2, [](In x) { return equal(x.a, x.b); }},
    {spv::OpFOrdNotEqual, As::Float, 2, [](In x) { return (x.a < x.b) | (x.a > x.b); }},
    {spv::OpFOrdLessThan, As::Float, 2, [](In x) { return x.a < x.b; }},
    {spv::OpFOrdLessThanEqual, As::Float, 2, [](In x) { return x.a <= x.b; }},
    {spv::OpFOrdGreaterThan, As::Float, 2, [](In x) { return x.a > x.b; }},
    {spv::OpFOrdGreaterThanEqual, As::Float, 2, [](In x) { return x.a >= x.b; }},
    {spv::OpFUnordEqual, As::Float, 2, [](In x) { return !((x.a < x.b) | (x.a > x.b)); }},
    {spv::OpFUnordNotEqual, As::Float, 2, [](In x) { return notEqual(x.a, x.b); }},
    {spv::OpFUnordLessThan, As::Float, 2, [](In x) { return !(x.a >= x.b); }},
    {spv::OpFUnordLessThanEqual, As::Float, 2, [](In x) { return !(x.a > x.b); }},
    {spv::OpFUnordGreaterThan, As::Float, 2, [](In x) { return !(x.a <= x.b); }},
    {spv::OpFUnordGreaterThanEqual, As::Float, 2, [](In x) { return !(x.a < x.b); }},
    {spv::OpIsNan, As::Float, 1, [](In x) { return isNan(x.a); }},
    {spv::OpIsInf, As::Float, 1, [](In x) { return isInfinite(x.a); }},
};

/// In revision 1, a vector divided by one scalar takes only one division, and so x / x may not be 1. A constant keeps
/// exact quotients, such as 255 / 255.
bool emitSharedDivision(Values& values, const Instruction& instruction) {
    const Scalars divisors = values.numbers(instruction[3], As::Float);
    const Value divisor = divisors[0];
    const auto isSame = [&](Value other) { return other.id() == divisor.id(); };
    if (divisors.size() < 3 || !std::all_of(divisors.begin(), divisors.end(), isSame) || constantNumber(divisor) ||
        !values.mayTransform(instruction) || values.module().findMode(spv::ExecutionModeDenormPreserve) != nullptr) {
        return false;
    }
    Scalars results = values.numbers(instruction[2], As::Float, divisors.size(), divisor.type());
    for (Value& result : results) {
        result = result * (1.0 / divisor);
    }
    values.defineNumbers(instruction, std::move(results));
    return true;
}

/// A term whose weight is a constant zero costs nothing, nor does whatever made it. Only the module's own constants
/// count: what folds to zero in one variant of a routine is a run-time value in another.
bool emitWeightedProduct(Values& values, const Instruction& instruction) {
    const bool isLeftConstant = values.module().findConstant(instruction[2]) != nullptr;
    const bool isRightConstant = values.module().findConstant(instruction[3]) != nullptr;
    if (isLeftConstant == isRightConstant || !values.mayAssumeFinite(instruction)) {
        return false;
    }
    static constexpr ComponentwiseOp kByWeight[] = {
        {0, As::Float, 2, [](In x) { return constantNumber(x.a) == 0.0 ? x.a : x.a * x.b; }},
        {1, As::Float, 2, [](In x) { return constantNumber(x.b) == 0.0 ? x.b : x.a * x.b; }}};
    return emitComponentwise(values, instruction, kByWeight, isLeftConstant ? 0 : 1, 2);
}

/// Whether two 32-bit floats are each zero or denormal.
Value areBothTiny(In x) {
    const auto isLargerConstant = [](Value value) { return std::abs(constantNumber(value).value_or(0)) >= FLT_MIN; };
    if (isLargerConstant(x.a) || isLargerConstant(x.b)) {
        return x.a.builder().boolean(false);
    }
    return equal((asInt(x.a) | asInt(x.b)) & 0x7F800000, 0);
}

/// Shaders that were written on GPUs take a denormal to equal zero, as in a guard before a division. Without
/// DenormPreserve any denormal operand may be flushed ("Precision and Operation of SPIR-V Instructions").
bool emitFlushedEquality(Values& values, const Instruction& instruction) {
    static constexpr ComponentwiseOp kFlushed[] = {
        {spv::OpFOrdEqual, As::Float, 2, [](In x) { return equal(x.a, x.b) | areBothTiny(x); }},
        {spv::OpFUnordEqual, As::Float, 2, [](In x) { return (!((x.a < x.b) | (x.a > x.b))) | areBothTiny(x); }},
        {spv::OpFOrdNotEqual, As::Float, 2, [](In x) { return ((x.a < x.b) | (x.a > x.b)) & !areBothTiny(x); }},
        {spv::OpFUnordNotEqual, As::Float, 2, [](In x) { return notEqual(x.a, x.b) & !areBothTiny(x); }}};
    const auto preserves = [](const Instruction& mode) {
        return mode[1] == spv::ExecutionModeDenormPreserve && mode[2] == 32;
    };
    const bool isEquality = instruction.opcode() >= spv::OpFOrdEqual && instruction.opcode() <= spv::OpFUnordNotEqual;
    return isEquality && values.object(instruction[2]).type->width == 32 &&
           std::ranges::none_of(values.module().entryPoint().modes, preserves) &&
           emitComponentwise(values, instruction, kFlushed, instruction.opcode(), 2);
}

/// False if the instruction has no form that is cheaper than its row of the table.
bool emitCheaperForm(Values& values, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpFDiv:
        return values.module().arithmetic() == Arithmetic::Revision1 && emitSharedDivision(values, instruction);
    case spv::OpFMul:
    case spv::OpVectorTimesScalar: return emitWeightedProduct(values, instruction);
    default: return false;
    }
}

void emitBitFieldInsert(Values& values, const Instruction& instruction) {
    Scalars results = values.numbers(instruction[2], As::Unsigned);
    const ir::Type type = results[0].type();
    const Scalars inserts = values.numbers(instruction[3], As::Unsigned, results.size(), type);
    const Value offset = resize(values.integer(instruction[4]), type, As::Unsigned);
    const Value mask = lowBits(resize(values.integer(instruction[5]), type, As::Unsigned)) << offset;
    for (size_t i = 0; i < results.size(); ++i) {
        results[i] = (results[i] & ~mask) | ((inserts[i] << offset) & mask);
    }
    values.defineNumbers(instruction, std::move(results));
}

void emitBitCount(Values& values, const Instruction& instruction) {
    Scalars results = values.numbers(instruction[2], As::Unsigned);
    const ir::Type type = values.resultType(instruction).hasWideScalars ? ir::Type::I64 : ir::Type::I32;
    for (Value& result : results) {
        result = resize(countBits(result), type, As::Unsigned);
    }
    values.defineNumbers(instruction, std::move(results));
}

void emitAnyOrAll(Values& values, const Instruction& instruction) {
    const bool isAll = instruction.opcode() == spv::OpAll;
    Value result = values.builder().boolean(isAll);
    for (const Value component : values.numbers(instruction[2], As::Bool)) {
        result = isAll ? result & component : result | component;
    }
    values.define(instruction, {result});
}

} // namespace

bool emitArithmetic(Values& values, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpBitFieldInsert: emitBitFieldInsert(values, instruction); return true;
    case spv::OpMatrixTimesScalar: {
        // A cooperative matrix may be of integers.
        const bool isInteger = values.resultType(instruction).scalar().kind == Kind::Int;
        return emitComponentwise(values, instruction, kOperations, isInteger ? spv::OpIMul : spv::OpMatrixTimesScalar,
                                 2);
    }
    case spv::OpBitCount: emitBitCount(values, instruction); return true;
    case spv::OpAny:
    case spv::OpAll: emitAnyOrAll(values, instruction); return true;
    default:
        return emitCheaperForm(values, instruction) || emitFlushedEquality(values, instruction) ||
               emitComponentwise(values, instruction, kOperations, instruction.opcode(), 2);
    }
}

} // namespace scoria::jit::spirv
