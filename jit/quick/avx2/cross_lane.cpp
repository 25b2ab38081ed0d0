#include "jit/quick/avx2/values.hpp"
#include "jit/quick/common/operations.hpp"

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::Op;

Vector inAllLanes(Listing& out, Vector any) {
    any = out.define(kIdVpor, any, out.define(kIdVpermq, any, imm(0x4e)));
    any = out.define(kIdVpor, any, out.define(kIdVpshufd, any, imm(0x4e)));
    return out.define(kIdVpor, any, out.define(kIdVpshufd, any, imm(0xb1)));
}

Vector ballot(Values& values, Id condition) {
    values.out.emit(kIdVmovmskps, x86::eax, values.part(condition, 0));
    values.out.emit(kIdVmovmskps, x86::ecx, values.part(condition, 1));
    values.out.emit(kIdMov, x86::ah, x86::cl);
    return values.broadcast(x86::eax);
}

Vector shuffle(Values& values, Id source, const Vector& lanes) {
    Listing& out = values.out;
    const Vector low = out.define(kIdVpermd, lanes, values.part(source, 0));
    const Vector high = out.define(kIdVpermd, lanes, values.part(source, 1));
    return out.define(kIdVblendvps, low, high, out.shift(kIdVpslld, lanes, 28));
}

} // namespace

bool selectCrossLane(Values& values, Id id) {
    const ir::Instruction& in = values.code[id];
    const bool isWide = ir::sizeBytes(in.type) == 8;
    if (in.op == Op::Ballot) {
        values.define(id, 0, ballot(values, in.a));
    } else if (values.shapes.isUniform(in.a)) {
        values.defineEach(id, [&](uint32_t) { return values.part(in.a, 0); });
    } else if (in.op == Op::Any) {
        values.define(id, 0, inAllLanes(values.out, values.eitherPart(in.a)));
    } else if (in.op == Op::QuadSwizzle) {
        values.defineEach(id, [&](uint32_t number) {
            return values.out.define(isWide ? kIdVpermq : kIdVpshufd, values.part(in.a, number),
                                     imm(in.immediate & 255));
        });
    } else if (!isWide) {
        values.defineEach(id, [&](uint32_t number) { return shuffle(values, in.a, values.part(in.b, number)); });
    } else {
        return false;
    }
    return true;
}

} // namespace scoria::jit::quick
