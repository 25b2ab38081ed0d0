#include "jit/quick/avx2/listing.hpp"

#include <bit>

namespace scoria::jit::quick {
namespace {

uint8_t foldableAmong(const Operand& a, const Operand& b) {
    if (a.isMem() || b.isMem()) {
        return 0;
    }
    return x86::Reg::isVec(b) ? 2 : x86::Reg::isVec(a) && !b.isReg() ? 1 : 0;
}

} // namespace

Vector Listing::splatPair(uint64_t pair) {
    return constant(std::bit_cast<Words>(std::array{pair, pair, pair, pair}));
}

x86::Mem Listing::data(std::span<const std::byte> bytes) {
    return x86::ptr(kHeader, static_cast<int32_t>(addData(bytes)));
}

x86::Mem Listing::home(const Vector& vector, uint32_t offset, uint32_t bytes) {
    return x86::ptr(x86::Gpq(vector.id()), static_cast<int32_t>(offset), bytes);
}

Vector Listing::define(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    Vector result = newVector();
    add(Form::Define, instruction, result, a, b, c).foldable = foldableAmong(a, b);
    return result;
}

Vector Listing::defineCommuting(InstId instruction, const Vector& a, const Vector& b) {
    Vector result = define(instruction, a, b);
    lines().back().commutes = true;
    return result;
}

Vector Listing::defineHalf(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    Vector result = define(instruction, a, b, c);
    lines().back().operands[0] = result.xmm();
    return result;
}

Vector Listing::shift(InstId instruction, const Vector& a, uint32_t count) {
    Vector result = newVector();
    add(Form::Define, instruction, result, a, asmjit::imm(count));
    return result;
}

Vector Listing::toHalf(InstId instruction, const Vector& a, uint32_t immediate) {
    Vector result = newVector();
    add(Form::Define, instruction, result.xmm(), a, asmjit::imm(immediate));
    return result;
}

Vector Listing::copy(const Vector& source, Form form) {
    Vector result = newVector();
    add(form, 0, result, source);
    return result;
}

Vector Listing::fma(InstId instruction231, const Vector& a, const Vector& b, const Vector& c) {
    Vector result = newVector();
    add(Form::Accumulate, instruction231, result, a, b, c);
    return result;
}

Vector Listing::variable() {
    Vector result = newVector();
    add(Form::Declare, 0, result);
    return result;
}

} // namespace scoria::jit::quick
