#include "jit/quick/avx2/values.hpp"

namespace scoria::jit::quick {

using asmjit::imm;

void Values::extract(const x86::Gp& target, Id id) {
    out.add(Form::Extract, 0, target, part(id, 0));
}

x86::Xmm Values::quad(Id id, uint32_t number) {
    return shapes.isUniform(id) ? part(id, 0).xmm() : half(part(id, number / 2), number % 2);
}

Vector Values::mask(Id id, uint32_t number, uint32_t laneBytes) {
    return laneBytes <= 4 || shapes.isUniform(id) ? part(id, number) : out.define(kIdVpmovsxdq, quad(id, number));
}

Vector Values::eitherPart(Id id) {
    return partCount(id) == 1 ? part(id, 0) : out.defineCommuting(kIdVpor, part(id, 0), part(id, 1));
}

x86::Xmm Values::half(const Vector& vector, uint32_t number) {
    return (number == 0 ? vector : out.toHalf(kIdVextracti128, vector, 1)).xmm();
}

Vector Values::join(const Vector& low, const Vector& high) {
    return out.define(kIdVinserti128, low, high.xmm(), imm(1));
}

Vector Values::narrow(const Vector& first, const Vector& second, bool takesHigh) {
    return out.define(kIdVpermq, out.define(kIdVshufps, first, second, imm(takesHigh ? 0xdd : 0x88)), imm(0xd8));
}

Vector Values::broadcast(const x86::Gp& source) {
    const bool isWide = source.size() == 8;
    const Vector first = out.defineHalf(isWide ? kIdVmovq : kIdVmovd, source);
    return out.define(isWide ? kIdVpbroadcastq : kIdVpbroadcastd, first.xmm());
}

std::array<Vector, 4> Values::transpose(const std::array<Vector, 4>& rows) {
    std::array<Vector, 4> columns;
    for (size_t pair = 0; pair < 2; ++pair) {
        const InstId unpack = pair == 0 ? kIdVpunpckldq : kIdVpunpckhdq;
        const Vector upper = out.define(unpack, rows[0], rows[1]);
        const Vector lower = out.define(unpack, rows[2], rows[3]);
        columns[2 * pair] = out.define(kIdVpunpcklqdq, upper, lower);
        columns[2 * pair + 1] = out.define(kIdVpunpckhqdq, upper, lower);
    }
    return columns;
}

} // namespace scoria::jit::quick
