// The functions of GLSL.std.450 that work on each component alone.
#include "jit/math/float_bits.hpp"
#include "jit/math/integer.hpp"
#include "jit/math/transcendental.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/values/componentwise.hpp"
#include "jit/spirv/values/families.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <numbers>

namespace scoria::jit::spirv {
namespace {

using ir::Value;
using In = const Components&;

Value single(Value x) {
    require(x.type() == ir::Type::F32, "a transcendental function has a 64-bit operand");
    return x;
}

Value smoothStep(In x) {
    const Value range = x.b - x.a;
    const Value t = clamp((x.c - x.a) / range, 0.0, 1.0);
    return t * t * (3.0 - 2.0 * t);
}

/// The spec defines it as a product in the operand's own precision, and halves are computed in floats.
Value degrees(In x) {
    constexpr double kNearestHalf = 57.28125;
    return x.a * (x.width == 16 ? kNearestHalf : 180 / std::numbers::pi);
}

Value signOfAnyValue(In x) {
    return select(x.a > 0.0, 1.0, select(x.a < 0.0, -1.0, select(isNan(x.a), 0.0, x.a)));
}

/// In place of their rows below, from arithmetic revision 2 on.
constexpr ComponentwiseOp kRevisedFunctions[] = {
    {GLSLstd450FSign, As::Float, 1, signOfAnyValue},
    {GLSLstd450Pow, As::Float, 2,
     [](In x) {
         x.a.builder().setMayFuse(false);
         return powKeepingWholeNumbers(single(x.a), x.b);
     }},
};

/// In place of their rows below where special values must be kept: -0 is less than +0, and a sign is never NaN.
constexpr ComponentwiseOp kStrictFunctions[] = {
    {GLSLstd450FSign, As::Float, 1, signOfAnyValue},
    {GLSLstd450FMin, As::Float, 2, [](In x) { return minNumber(x.a, x.b); }},
    {GLSLstd450FMax, As::Float, 2, [](In x) { return maxNumber(x.a, x.b); }},
    {GLSLstd450FClamp, As::Float, 3, [](In x) { return minNumber(maxNumber(x.a, x.b), x.c); }},
};

constexpr ComponentwiseOp kFunctions[] = {
    {GLSLstd450Round, As::Float, 1, [](In x) { return roundEven(x.a); }},
    {GLSLstd450RoundEven, As::Float, 1, [](In x) { return roundEven(x.a); }},
    {GLSLstd450Trunc, As::Float, 1, [](In x) { return truncate(x.a); }},
    {GLSLstd450Floor, As::Float, 1, [](In x) { return floor(x.a); }},
    {GLSLstd450Ceil, As::Float, 1, [](In x) { return ceil(x.a); }},
    {GLSLstd450FAbs, As::Float, 1, [](In x) { return abs(x.a); }},
    {GLSLstd450FSign, As::Float, 1, [](In x) { return select(x.a > 0.0, 1.0, select(x.a < 0.0, -1.0, x.a)); }},
    {GLSLstd450Radians, As::Float, 1, [](In x) { return x.a * (std::numbers::pi / 180); }},
    {GLSLstd450Degrees, As::Float, 1, degrees},
    {GLSLstd450Sqrt, As::Float, 1, [](In x) { return sqrt(x.a); }},
    {GLSLstd450InverseSqrt, As::Float, 1, [](In x) { return 1.0 / sqrt(x.a); }},
    // A NaN in the first operand gives the second, as most GPUs do and shaders rely on.
    {GLSLstd450FMin, As::Float, 2, [](In x) { return min(x.a, x.b); }},
    {GLSLstd450FMax, As::Float, 2, [](In x) { return max(x.a, x.b); }},
    {GLSLstd450FClamp, As::Float, 3, [](In x) { return min(max(x.a, x.b), x.c); }},
    {GLSLstd450NMin, As::Float, 2, [](In x) { return minNumber(x.a, x.b); }},
    {GLSLstd450NMax, As::Float, 2, [](In x) { return maxNumber(x.a, x.b); }},
    {GLSLstd450NClamp, As::Float, 3, [](In x) { return minNumber(maxNumber(x.a, x.b), x.c); }},
    {GLSLstd450FMix, As::Float, 3, [](In x) { return x.a * (1.0 - x.c) + x.b * x.c; }},
    {GLSLstd450Step, As::Float, 2, [](In x) { return select(x.b < x.a, 0.0, numberLike(x.a, 1)); }},
    {GLSLstd450SmoothStep, As::Float, 3, smoothStep},
    {GLSLstd450Fma, As::Float, 3, [](In x) { return fma(x.a, x.b, x.c); }},

    {GLSLstd450SAbs, As::Signed, 1, [](In x) { return abs(x.a); }},
    {GLSLstd450SSign, As::Signed, 1, [](In x) { return clamp(x.a, -1, 1); }},
    {GLSLstd450SMin, As::Signed, 2, [](In x) { return min(x.a, x.b); }},
    {GLSLstd450SMax, As::Signed, 2, [](In x) { return max(x.a, x.b); }},
    {GLSLstd450SClamp, As::Signed, 3, [](In x) { return min(max(x.a, x.b), x.c); }},
    {GLSLstd450UMin, As::Unsigned, 2, [](In x) { return minUnsigned(x.a, x.b); }},
    {GLSLstd450UMax, As::Unsigned, 2, [](In x) { return maxUnsigned(x.a, x.b); }},
    {GLSLstd450UClamp, As::Unsigned, 3, [](In x) { return minUnsigned(maxUnsigned(x.a, x.b), x.c); }},
    {GLSLstd450FindILsb, As::Unsigned, 1, [](In x) { return lowestBit(x.a); }},
    {GLSLstd450FindUMsb, As::Unsigned, 1, [](In x) { return highestBit(x.a); }},
    {GLSLstd450FindSMsb, As::Signed, 1, [](In x) { return highestBit(select(x.a < 0, ~x.a, x.a)); }},
};

/// These depend on each of their steps being rounded.
constexpr ComponentwiseOp kUnfusedFunctions[] = {
    {GLSLstd450Fract, As::Float, 1, [](In x) { return x.a - floor(x.a); }},
    {GLSLstd450Sin, As::Float, 1, [](In x) { return sin(single(x.a)); }},
    {GLSLstd450Cos, As::Float, 1, [](In x) { return cos(single(x.a)); }},
    {GLSLstd450Tan, As::Float, 1, [](In x) { return tan(single(x.a)); }},
    {GLSLstd450Asin, As::Float, 1, [](In x) { return asin(single(x.a)); }},
    {GLSLstd450Acos, As::Float, 1, [](In x) { return acos(single(x.a)); }},
    {GLSLstd450Atan, As::Float, 1, [](In x) { return atan(single(x.a)); }},
    {GLSLstd450Atan2, As::Float, 2, [](In x) { return atan2(single(x.a), x.b); }},
    {GLSLstd450Sinh, As::Float, 1, [](In x) { return sinh(single(x.a)); }},
    {GLSLstd450Cosh, As::Float, 1, [](In x) { return cosh(single(x.a)); }},
    {GLSLstd450Tanh, As::Float, 1, [](In x) { return tanh(single(x.a)); }},
    {GLSLstd450Asinh, As::Float, 1, [](In x) { return asinh(single(x.a)); }},
    {GLSLstd450Acosh, As::Float, 1, [](In x) { return acosh(single(x.a)); }},
    {GLSLstd450Atanh, As::Float, 1, [](In x) { return atanh(single(x.a)); }},
    {GLSLstd450Pow, As::Float, 2, [](In x) { return pow(single(x.a), x.b); }},
    {GLSLstd450Exp, As::Float, 1, [](In x) { return exp(single(x.a)); }},
    {GLSLstd450Exp2, As::Float, 1, [](In x) { return exp2(single(x.a)); }},
    {GLSLstd450Log, As::Float, 1, [](In x) { return log(single(x.a)); }},
    {GLSLstd450Log2, As::Float, 1, [](In x) { return log2(single(x.a)); }},
};

void emitLdexp(Values& values, const Instruction& instruction) {
    constexpr int kBeyondAnyExponent = 4096;
    Scalars results = values.numbers(instruction[kFirstGlslOperand], As::Float);
    const Scalars exponents = values.numbers(instruction[kFirstGlslOperand + 1], As::Signed);
    require(exponents.size() == results.size(), "operands differ in size");
    for (size_t i = 0; i < results.size(); ++i) {
        const Value exponent = clamp(exponents[i], -kBeyondAnyExponent, kBeyondAnyExponent);
        results[i] = scaleByExponent(results[i], resize(exponent, ir::Type::I32, As::Signed));
    }
    values.defineNumbers(instruction, std::move(results));
}

/// Modf and Frexp. The second part goes through a pointer, or into the second member of a structure.
void emitSplit(Context& context, const Instruction& instruction, bool isModf, bool givesStruct) {
    Values& values = context.values;
    const Type& type = values.resultType(instruction);
    const Type& first = (givesStruct ? type.part(0) : type).scalar();
    const Object* pointer = givesStruct ? nullptr : &values.object(instruction[kFirstGlslOperand + 1]);
    const Type& second = (givesStruct ? type.part(1) : pointer->type->pointee()).scalar();
    Scalars results;
    Scalars seconds;
    for (const Value x : values.numbers(instruction[kFirstGlslOperand], As::Float)) {
        if (isModf) {
            results.push_back(narrow(copySign(select(isInfinite(x), 0.0, x - truncate(x)), x), first));
            seconds.push_back(narrow(truncate(x), second));
        } else {
            const auto [significand, exponent] = splitExponent(x);
            results.push_back(narrow(significand, first));
            seconds.push_back(narrow(second.hasWideScalars ? convert(exponent, ir::Type::I64) : exponent, second));
        }
    }
    if (givesStruct) {
        results.insert(results.end(), seconds.begin(), seconds.end());
    } else {
        store(context, *pointer, seconds);
    }
    values.define(instruction, std::move(results));
}

} // namespace

bool emitGlslComponentwise(Context& context, const Instruction& instruction) {
    const uint32_t function = instruction[3];
    const auto emitFrom = [&](std::span<const ComponentwiseOp> table) {
        return emitComponentwise(context.values, instruction, table, function, kFirstGlslOperand);
    };
    if (context.module.arithmetic() >= Arithmetic::Revision2 && emitFrom(kRevisedFunctions)) {
        return true;
    }
    if ((!context.values.mayAssumeFinite(instruction) && emitFrom(kStrictFunctions)) || emitFrom(kFunctions)) {
        return true;
    }
    context.builder.setMayFuse(false);
    switch (function) {
    case GLSLstd450Ldexp: emitLdexp(context.values, instruction); return true;
    case GLSLstd450Modf: emitSplit(context, instruction, true, false); return true;
    case GLSLstd450ModfStruct: emitSplit(context, instruction, true, true); return true;
    case GLSLstd450Frexp: emitSplit(context, instruction, false, false); return true;
    case GLSLstd450FrexpStruct: emitSplit(context, instruction, false, true); return true;
    default: return emitFrom(kUnfusedFunctions);
    }
}

} // namespace scoria::jit::spirv
