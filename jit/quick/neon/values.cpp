#include "jit/quick/neon/values.hpp"

namespace scoria::jit::quick {

void Values::extract(const a64::Gp& target, Id id, uint32_t lane) {
    if (ir::sizeBytes(code[id].type) == 8) {
        extractPair(target, part(id, lane / 2), lane % 2);
    } else {
        out.add(Form::Extract, target.isGpX() ? Inst::kIdSmov_v : Inst::kIdUmov_v, target,
                part(id, lane / 4).s(lane % 4));
    }
}

void Values::extractPair(const a64::Gp& target, const Vector& vector, uint32_t lane) {
    out.add(Form::Extract, Inst::kIdUmov_v, target, vector.d(lane));
}

Vector Values::mask(Id id, uint32_t number, uint32_t laneBytes) {
    return laneBytes <= 4 || shapes.isUniform(id) ? part(id, number) : widen(Inst::kIdSxtl_v, id, number);
}

Vector Values::eitherPart(Id id) {
    const auto ofTwo = [&](uint32_t first) {
        return out.onLanes(Inst::kIdOrr_v, 1, part(id, first), part(id, first + 1));
    };
    if (partCount(id) == 1) {
        return part(id, 0);
    }
    const Vector low = ofTwo(0);
    return out.onLanes(Inst::kIdOrr_v, 1, low, ofTwo(2));
}

Vector Values::widen(InstId instruction, Id id, uint32_t number) {
    return widen(instruction, part(id, number / 2), number % 2 != 0);
}

Vector Values::widen(InstId instruction, const Vector& words, bool takesHigh) {
    static_assert(Inst::kIdSxtl2_v == Inst::kIdSxtl_v + 1 && Inst::kIdUxtl2_v == Inst::kIdUxtl_v + 1 &&
                  Inst::kIdFcvtl2_v == Inst::kIdFcvtl_v + 1);
    return takesHigh ? out.define(instruction + 1, words.d2(), words.s4())
                     : out.define(instruction, words.d2(), words.s2());
}

Vector Values::narrow(const Vector& first, const Vector& second) {
    return out.onLanes(Inst::kIdUzp1_v, 4, first, second);
}

Vector Values::broadcast(const a64::Gp& source) {
    return out.define(Inst::kIdDup_v, lanesOf(a64::v0, source.size()), source);
}

Vector Values::broadcast(const Vector& source, uint32_t laneBytes, uint32_t lane) {
    return out.define(Inst::kIdDup_v, lanesOf(source, laneBytes), laneBytes == 8 ? source.d(lane) : source.s(lane));
}

std::array<Vector, 4> Values::transpose(const std::array<Vector, 4>& rows) {
    std::array<Vector, 4> columns;
    for (size_t pair = 0; pair < 2; ++pair) {
        const InstId zip = pair == 0 ? Inst::kIdZip1_v : Inst::kIdZip2_v;
        const Vector upper = out.onLanes(zip, 4, rows[0], rows[1]);
        const Vector lower = out.onLanes(zip, 4, rows[2], rows[3]);
        columns[2 * pair] = out.onLanes(Inst::kIdZip1_v, 8, upper, lower);
        columns[2 * pair + 1] = out.onLanes(Inst::kIdZip2_v, 8, upper, lower);
    }
    return columns;
}

} // namespace scoria::jit::quick
