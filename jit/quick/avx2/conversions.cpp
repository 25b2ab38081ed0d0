#include "jit/quick/avx2/values.hpp"
#include "jit/quick/common/operations.hpp"

#include <bit>

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::Op;
using ir::Type;

/// A conversion that is one instruction for each vector of the wider type.
struct Row {
    Op op;
    Type from;
    Type to;
    InstId instruction;
};

constexpr Row kRows[] = {
    {Op::Convert, Type::I32, Type::F32, kIdVcvtdq2ps},  {Op::Convert, Type::F32, Type::I32, kIdVcvttps2dq},
    {Op::Convert, Type::I32, Type::I64, kIdVpmovsxdq},  {Op::Convert, Type::I32, Type::F64, kIdVcvtdq2pd},
    {Op::Convert, Type::F32, Type::F64, kIdVcvtps2pd},  {Op::Convert, Type::F64, Type::F32, kIdVcvtpd2ps},
    {Op::Convert, Type::F64, Type::I32, kIdVcvttpd2dq}, {Op::ConvertUnsigned, Type::I32, Type::I64, kIdVpmovzxdq},
};

Vector splatFloat(Listing& out, float value) {
    return out.splat(std::bit_cast<uint32_t>(value));
}

Vector applyRow(Values& values, const Row& row, Id source, uint32_t number) {
    Listing& out = values.out;
    if (ir::sizeBytes(row.from) == ir::sizeBytes(row.to)) {
        return out.define(row.instruction, values.part(source, number));
    }
    if (ir::sizeBytes(row.to) == 8) {
        return out.define(row.instruction, values.quad(source, number));
    }
    const Vector low = out.defineHalf(row.instruction, values.part(source, 2 * number));
    return values.join(low, out.defineHalf(row.instruction, values.part(source, 2 * number + 1)));
}

/// Each half of the word converts exactly, and the sum rounds once.
Vector unsignedToFloat(Listing& out, const Vector& words) {
    const Vector high = out.define(kIdVcvtdq2ps, out.shift(kIdVpsrld, words, 16));
    const Vector low = out.define(kIdVcvtdq2ps, out.define(kIdVpand, words, out.splat(0xffff)));
    return out.fma(kIdVfmadd231ps, high, splatFloat(out, 0x1p16F), low);
}

Vector floatToUnsigned(Listing& out, const Vector& floats) {
    const Vector positive = out.define(kIdVmaxps, floats, out.splat(0));
    const Vector small = out.define(kIdVcvttps2dq, positive);
    const Vector excess = out.define(kIdVcvttps2dq, out.define(kIdVsubps, positive, splatFloat(out, 0x1p31F)));
    const Vector inRange = out.define(kIdVpor, small, out.define(kIdVpand, excess, out.shift(kIdVpsrad, small, 31)));
    constexpr int kGreaterOrEqual = 13;
    return out.define(kIdVpor, inRange,
                      out.define(kIdVcmpps, positive, splatFloat(out, 0x1p32F), imm(kGreaterOrEqual)));
}

/// Both halves of a word are usually wanted, and one shuffle serves the two.
Vector halfToFloat(Values& values, Id source, uint32_t number) {
    constexpr Words kLowThenHigh = {0x05040100, 0x0d0c0908, 0x07060302, 0x0f0e0b0a,
                                    0x05040100, 0x0d0c0908, 0x07060302, 0x0f0e0b0a};
    Listing& out = values.out;
    const ir::Instruction& definition = values.code[source];
    const bool isHigh = definition.op == Op::ShiftRight && values.constantOf(definition.b) == 16;
    const Vector words = values.part(isHigh ? definition.a : source, number);
    const Vector halves = values.shared(words, [&] {
        return out.define(kIdVpermq, out.define(kIdVpshufb, words, out.constant(kLowThenHigh)), imm(0xd8));
    });
    return out.define(kIdVcvtph2ps, values.half(halves, isHigh ? 1 : 0));
}

Vector fromBool(Values& values, const ir::Instruction& in, uint32_t number) {
    const uint64_t one = in.type == Type::F32   ? std::bit_cast<uint32_t>(1.0F)
                         : in.type == Type::F64 ? std::bit_cast<uint64_t>(1.0)
                                                : 1;
    const uint32_t bytes = ir::sizeBytes(in.type);
    const Vector mask = values.mask(in.a, number, bytes);
    return values.out.define(kIdVpand, mask, values.out.splatPair(bytes == 8 ? one : one << 32 | one));
}

std::optional<Vector> convertPart(Values& values, const ir::Instruction& in, uint32_t number) {
    Listing& out = values.out;
    const Type from = values.code[in.a].type;
    for (const Row& row : kRows) {
        if (row.op == in.op && row.from == from && row.to == in.type) {
            return applyRow(values, row, in.a, number);
        }
    }
    if (in.op == Op::Bitcast) {
        return values.part(in.a, number);
    }
    if (in.op == Op::FloatToHalf) {
        return out.define(kIdVpmovzxwd, out.toHalf(kIdVcvtps2ph, values.part(in.a, number), 0).xmm());
    }
    if (in.op == Op::HalfToFloat) {
        return halfToFloat(values, in.a, number);
    }
    if (from == Type::Bool) {
        return fromBool(values, in, number);
    }
    if (from == Type::I64 && in.type == Type::I32) {
        return values.narrow(values.part(in.a, 2 * number), values.part(in.a, 2 * number + 1));
    }
    if (from == Type::I32 && in.type == Type::F32) {
        return unsignedToFloat(out, values.part(in.a, number));
    }
    if (from == Type::F32 && in.type == Type::I32) {
        return floatToUnsigned(out, values.part(in.a, number));
    }
    return std::nullopt;
}

} // namespace

bool selectConversion(Values& values, Id id) {
    return values.tryToDefineEach(id, [&](uint32_t number) { return convertPart(values, values.code[id], number); });
}

} // namespace scoria::jit::quick
