#include "jit/quick/common/operations.hpp"
#include "jit/quick/neon/values.hpp"

namespace scoria::jit::quick {
namespace {

using ir::Op;

// What TBL takes for word number n of a vector is n times the first, plus the second.
constexpr uint32_t kBytesPerWord = 0x04040404;
constexpr uint32_t kFirstWord = 0x03020100;

/// Applies ADDV or UMAXV, and gives the result in every lane.
Vector reduce(Values& values, InstId instruction, const Vector& words) {
    return values.broadcast(values.out.define(instruction, words.s(), words.s4()), 4);
}

template <typename Make>
Vector unionOfQuads(Listing& out, const Make& make) {
    Vector all = make(0);
    for (uint32_t quad = 1; quad < kLanes / 4; ++quad) {
        all = out.onLanes(Inst::kIdOrr_v, 1, all, make(quad));
    }
    return all;
}

Vector ballot(Values& values, Id condition) {
    Listing& out = values.out;
    const Vector bits = unionOfQuads(out, [&](uint32_t quad) {
        const uint32_t bit = 1U << 4 * quad;
        return out.onLanes(Inst::kIdAnd_v, 1, values.part(condition, quad),
                           out.constant({bit, 2 * bit, 4 * bit, 8 * bit}));
    });
    return reduce(values, Inst::kIdAddv_v, bits);
}

Vector quadSwizzle(Values& values, const ir::Instruction& in, uint32_t number) {
    const auto sourceOf = [&](uint32_t lane) { return static_cast<uint32_t>(in.immediate >> 2 * lane & 3); };
    if (ir::sizeBytes(in.type) == 8) {
        const auto ofLane = [&](uint32_t lane) {
            const uint32_t source = sourceOf(number % 2 * 2 + lane);
            return values.broadcast(values.part(in.a, number / 2 * 2 + source / 2), 8, source % 2);
        };
        const Vector first = ofLane(0);
        return values.out.onLanes(Inst::kIdZip1_v, 8, first, ofLane(1));
    }
    Words places;
    for (uint32_t lane = 0; lane < 4; ++lane) {
        places[lane] = sourceOf(lane) * kBytesPerWord + kFirstWord;
    }
    return values.out.onLanes(Inst::kIdTbl_v, 1, values.part(in.a, number), values.out.constant(places));
}

/// TBL gives zero for a byte that lies in another quad.
Vector shuffle(Values& values, Id source, const Vector& lanes) {
    Listing& out = values.out;
    const Vector wrapped = out.onLanes(Inst::kIdAnd_v, 1, lanes, out.splat(kLanes - 1));
    const Vector firstBytes = out.onLanes(Inst::kIdMul_v, 4, wrapped, out.splat(kBytesPerWord));
    return unionOfQuads(out, [&](uint32_t quad) {
        const Vector places =
            out.onLanes(Inst::kIdEor_v, 1, firstBytes, out.splat(4 * quad * kBytesPerWord + kFirstWord));
        return out.onLanes(Inst::kIdTbl_v, 1, values.part(source, quad), places);
    });
}

} // namespace

bool selectCrossLane(Values& values, Id id) {
    const ir::Instruction& in = values.code[id];
    if (in.op == Op::Ballot) {
        values.define(id, 0, ballot(values, in.a));
    } else if (values.shapes.isUniform(in.a)) {
        values.defineEach(id, [&](uint32_t) { return values.part(in.a, 0); });
    } else if (in.op == Op::Any) {
        values.define(id, 0, reduce(values, Inst::kIdUmaxv_v, values.eitherPart(in.a)));
    } else if (in.op == Op::QuadSwizzle) {
        values.defineEach(id, [&](uint32_t number) { return quadSwizzle(values, in, number); });
    } else if (ir::sizeBytes(in.type) == 4) {
        values.defineEach(id, [&](uint32_t number) { return shuffle(values, in.a, values.part(in.b, number)); });
    } else {
        return false;
    }
    return true;
}

} // namespace scoria::jit::quick
