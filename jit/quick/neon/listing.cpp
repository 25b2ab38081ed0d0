#include "jit/quick/neon/listing.hpp"

#include <bit>

namespace scoria::jit::quick {

using a64::Inst;
using asmjit::imm;

a64::Vec lanesOf(const Vector& vector, uint32_t laneBytes) {
    return laneBytes == 1 ? vector.b16() : laneBytes == 2 ? vector.h8() : laneBytes == 4 ? vector.s4() : vector.d2();
}

a64::Vec lowBytesOf(const Vector& vector, uint32_t bytes) {
    switch (bytes) {
    case 1: return vector.b();
    case 2: return vector.h();
    case 4: return vector.s();
    case 8: return vector.d();
    default: return vector.q();
    }
}

bool fitsInAccess(int64_t offset, uint32_t bytes) {
    return offset >= 0 && offset % bytes == 0 && offset / bytes < 4096;
}

Vector Listing::splatPair(uint64_t pair) {
    return constant(std::bit_cast<Words>(std::array{pair, pair}));
}

Vector Listing::splat(uint64_t bits, uint32_t laneBytes) {
    return laneBytes == 8 ? splatPair(bits) : splat(static_cast<uint32_t>(bits));
}

Vector Listing::define(InstId instruction, a64::Vec shape, const Operand& a, const Operand& b) {
    shape.setId(newId());
    add(Form::Define, instruction, shape, a, b);
    return Vector(shape.id());
}

Vector Listing::onLanes(InstId instruction, uint32_t laneBytes, const Vector& a) {
    return define(instruction, lanesOf(a, laneBytes), lanesOf(a, laneBytes));
}

Vector Listing::onLanes(InstId instruction, uint32_t laneBytes, const Vector& a, const Vector& b) {
    return define(instruction, lanesOf(a, laneBytes), lanesOf(a, laneBytes), lanesOf(b, laneBytes));
}

Vector Listing::shift(InstId instruction, uint32_t laneBytes, const Vector& a, uint32_t count) {
    return count == 0 ? a : define(instruction, lanesOf(a, laneBytes), lanesOf(a, laneBytes), imm(count));
}

Vector Listing::accumulate(InstId instruction, uint32_t laneBytes, const Vector& start, const Vector& a,
                           const Vector& b) {
    Vector result(newId());
    add(Form::Accumulate, instruction, lanesOf(result, laneBytes), start, lanesOf(a, laneBytes), lanesOf(b, laneBytes));
    return result;
}

Vector Listing::select(const Vector& mask, const Vector& ifSet, const Vector& ifClear) {
    return accumulate(Inst::kIdBsl_v, 1, mask, ifSet, ifClear);
}

Vector Listing::copy(const Vector& source, Form form) {
    Vector result(newId());
    add(form, 0, result, source);
    return result;
}

Vector Listing::variable() {
    Vector result(newId());
    add(Form::Declare, 0, result);
    return result;
}

Vector Listing::load(const a64::Mem& address, uint32_t bytes) {
    return define(Inst::kIdLdr_v, lowBytesOf(a64::v0, bytes), address);
}

void Listing::store(const a64::Mem& address, const Vector& data, uint32_t bytes) {
    emit(Inst::kIdStr_v, lowBytesOf(data, bytes), address);
}

a64::Mem Listing::reach(const a64::Gp& base, int64_t offset, uint32_t bytes) {
    if (fitsInAccess(offset, bytes)) {
        return a64::ptr(base, static_cast<int32_t>(offset));
    }
    emit(Inst::kIdMov, a64::x16, imm(offset));
    return a64::ptr(base, a64::x16);
}

void Listing::offset(const a64::Gp& result, const a64::Gp& base, int64_t bytes) {
    if (!fitsInAccess(bytes, 1)) {
        emit(Inst::kIdMov, a64::x16, imm(bytes));
        emit(Inst::kIdAdd, result, base, a64::x16);
    } else if (bytes != 0 || result != base) {
        emit(Inst::kIdAdd, result, base, imm(bytes));
    }
}

} // namespace scoria::jit::quick
