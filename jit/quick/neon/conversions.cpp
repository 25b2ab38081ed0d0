// A conversion widens first, which is exact, then converts between lanes of one size, and narrows last.
#include "jit/quick/common/operations.hpp"
#include "jit/quick/neon/values.hpp"

#include <bit>

namespace scoria::jit::quick {
namespace {

using ir::Op;
using ir::Type;

Vector splatFloat(Listing& out, double value, uint32_t laneBytes) {
    return laneBytes == 8 ? out.splatPair(std::bit_cast<uint64_t>(value))
                          : out.splat(std::bit_cast<uint32_t>(static_cast<float>(value)));
}

/// FCVTZS saturates, and gives zero for NaN.
Vector floatToSigned(Listing& out, const Vector& floats, uint32_t laneBytes, Type to) {
    const uint64_t lowest = uint64_t{1} << (8 * ir::sizeBytes(to) - 1);
    const Vector fits =
        out.onLanes(Inst::kIdFacgt_v, laneBytes, splatFloat(out, static_cast<double>(lowest), laneBytes), floats);
    return out.select(fits, out.onLanes(Inst::kIdFcvtzs_v, laneBytes, floats), out.splat(lowest, laneBytes));
}

/// One part of the result, before it is narrowed.
Vector atWiderSize(Values& values, const ir::Instruction& in, uint32_t number) {
    Listing& out = values.out;
    const Type from = values.code[in.a].type;
    const bool isSigned = in.op == Op::Convert;
    const uint32_t laneBytes = std::max(ir::sizeBytes(from), ir::sizeBytes(in.type));
    const InstId extend = isFloat(from) ? Inst::kIdFcvtl_v : isSigned ? Inst::kIdSxtl_v : Inst::kIdUxtl_v;
    Vector source = laneBytes > ir::sizeBytes(from) ? values.widen(extend, in.a, number) : values.part(in.a, number);
    if (isFloat(from) == isFloat(in.type)) {
        return source;
    }
    if (isFloat(in.type)) {
        return out.onLanes(isSigned ? Inst::kIdScvtf_v : Inst::kIdUcvtf_v, laneBytes, source);
    }
    return isSigned ? floatToSigned(out, source, laneBytes, in.type)
                    : out.onLanes(Inst::kIdFcvtzu_v, laneBytes, source);
}

Vector narrowed(Values& values, const ir::Instruction& in, const Vector& first, const Vector& second) {
    const bool saturates = in.op == Op::ConvertUnsigned && isFloat(values.code[in.a].type);
    if (!isFloat(in.type) && !saturates) {
        return values.narrow(first, second);
    }
    const InstId instruction = isFloat(in.type) ? Inst::kIdFcvtn_v : Inst::kIdUqxtn_v;
    const Vector low = values.out.define(instruction, first.s2(), first.d2());
    return values.out.onLanes(Inst::kIdZip1_v, 8, low, values.out.define(instruction, second.s2(), second.d2()));
}

std::optional<Vector> convertPart(Values& values, const ir::Instruction& in, uint32_t number) {
    Listing& out = values.out;
    const Type from = values.code[in.a].type;
    const uint32_t bytes = ir::sizeBytes(in.type);
    if (in.op == Op::Bitcast) {
        return values.part(in.a, number);
    }
    if (in.op == Op::FloatToHalf || in.op == Op::HalfToFloat) {
        const bool toHalf = in.op == Op::FloatToHalf;
        const Vector source = values.part(in.a, number);
        const Vector halves = out.define(toHalf ? Inst::kIdFcvtn_v : Inst::kIdXtn_v, source.h4(), source.s4());
        return out.define(toHalf ? Inst::kIdUxtl_v : Inst::kIdFcvtl_v, halves.s4(), halves.h4());
    }
    if (from == Type::Bool) {
        const Vector one = isFloat(in.type) ? splatFloat(out, 1, bytes) : out.splat(1, bytes);
        return out.onLanes(Inst::kIdAnd_v, 1, values.mask(in.a, number, bytes), one);
    }
    if (bytes >= ir::sizeBytes(from)) {
        return atWiderSize(values, in, number);
    }
    // By way of a double, it would round twice.
    if (from == Type::I64 && in.type == Type::F32) {
        return std::nullopt;
    }
    const Vector first = atWiderSize(values, in, 2 * number);
    return narrowed(values, in, first, atWiderSize(values, in, 2 * number + 1));
}

} // namespace

bool selectConversion(Values& values, Id id) {
    return values.tryToDefineEach(id, [&](uint32_t number) { return convertPart(values, values.code[id], number); });
}

} // namespace scoria::jit::quick
