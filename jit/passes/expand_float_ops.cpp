// Each expansion gives the very bits that jit/ir/semantics.hpp defines.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"

namespace scoria::ir {
namespace {

Value bitsOf(Value x) {
    return bitcast(x, x.type() == Type::F32 ? Type::I32 : Type::I64);
}

Value withSignOf(Value magnitude, Value x) {
    return bitcast(bitsOf(magnitude) | (bitsOf(x) ^ bitsOf(abs(x))), x.type());
}

/// The product is exact as a double. The sum is rounded to odd, which a second rounding cannot be misled by.
Value fusedMultiplyAdd(Value a, Value b, Value c) {
    const Value product = convert(a, Type::F64) * convert(b, Type::F64);
    const Value addend = convert(c, Type::F64);
    const Value sum = product + addend;
    const Value ofAddend = sum - product;
    const Value error = (product - (sum - ofAddend)) + (addend - ofAddend);
    const Value odd = (bitsOf(sum) - ((bitsOf(sum) ^ bitsOf(error)) >> 63)) | 1;
    return convert(select(abs(error) > 0.0, bitcast(odd, Type::F64), sum), Type::F32);
}

/// Of a value that is not negative.
Value nearestWhole(Value magnitude) {
    const double wholeFrom = magnitude.type() == Type::F32 ? 0x1p23 : 0x1p52;
    return select(magnitude < wholeFrom, (magnitude + wholeFrom) - wholeFrom, magnitude);
}

Value roundDown(Value x) {
    const Value nearest = withSignOf(nearestWhole(abs(x)), x);
    return select(nearest > x, nearest - 1.0, nearest);
}

Value toHalf(Value x) {
    const Value magnitude = asInt(x) & 0x7fffffff;
    const Value denormal = asInt(asFloat(magnitude) + 0.5F) - 0x3f000000;
    const Value normal = (magnitude - 0x38000000 + 0xfff + (magnitude >> 13 & 1)) >> 13;
    const Value special = select(magnitude > 0x7f800000, 0x7e00 | (magnitude >> 13 & 0x3ff), 0x7c00);
    return (asInt(x) >> 16 & 0x8000) |
           select(magnitude >= 0x47800000, special, select(magnitude < 0x38800000, denormal, normal));
}

Value fromHalf(Value half) {
    const Value magnitude = half & 0x7fff;
    const Value denormal = asInt(toFloat(magnitude) * 0x1p-24F);
    const Value special = magnitude << 13 | select(magnitude > 0x7c00, 0x7fc00000, 0x7f800000);
    const Value finite = select(magnitude < 0x400, denormal, (magnitude << 13) + 0x38000000);
    return asFloat((half & 0x8000) << 16 | select(magnitude >= 0x7c00, special, finite));
}

class Expander : Rewriter {
public:
    using Rewriter::Rewriter;

    Function run() {
        for (Id id = 0; id < source_.code.size(); ++id) {
            const Value expanded = expand(source_.code[id]);
            expanded.isSet() ? replace(id, expanded) : copy(id);
        }
        Function result = finish();
        removeDeadCode(result);
        return result;
    }

private:
    Value expand(const Instruction& in) {
        if (opInfo(in.op).kind != OpKind::Arithmetic) {
            return {};
        }
        const Value a = valueOf(in.a);
        if (in.op == Op::Fma) {
            return in.type == Type::F32 ? fusedMultiplyAdd(a, valueOf(in.b), valueOf(in.c)) : Value{};
        }
        if (in.op == Op::Floor || in.op == Op::Ceil) {
            return in.op == Op::Floor ? roundDown(a) : -roundDown(-a);
        }
        if (in.op == Op::Truncate || in.op == Op::RoundEven) {
            return withSignOf(in.op == Op::Truncate ? roundDown(abs(a)) : nearestWhole(abs(a)), a);
        }
        if (in.op == Op::FloatToHalf || in.op == Op::HalfToFloat) {
            return in.op == Op::FloatToHalf ? toHalf(a) : fromHalf(a);
        }
        return {};
    }
};

} // namespace

Function expandFloatOps(const Function& function) {
    return Expander(function).run();
}

} // namespace scoria::ir
