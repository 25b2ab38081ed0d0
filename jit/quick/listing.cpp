#include "jit/quick/listing.hpp"

#include <algorithm>
#include <bit>

namespace scoria::jit::quick {
namespace {

uint32_t vectorIn(const Operand& operand) {
    uint32_t id = operand.isReg() ? operand.id() : 0;
    if (operand.isMem()) {
        const auto& memory = operand.as<x86::Mem>();
        id = std::max(memory.hasBaseReg() ? memory.baseId() : 0, memory.hasIndex() ? memory.indexId() : 0);
    }
    return Operand::isVirtId(id) ? Operand::virtIdToIndex(id) : kAbsent;
}

uint8_t foldableAmong(const Operand& a, const Operand& b) {
    if (a.isMem() || b.isMem()) {
        return 0;
    }
    return x86::Reg::isVec(b) ? 2 : x86::Reg::isVec(a) && !b.isReg() ? 1 : 0;
}

} // namespace

Listing::Listing(size_t expectedLines) : head_(kVectorBytes) {
    static_assert(sizeof(BlobHeader) <= kVectorBytes);
    lines_.reserve(expectedLines);
    constantOffsets_.reserve(expectedLines);
}

Vector Listing::newVector(uint32_t constantOffset) {
    constantOffsets_.push_back(constantOffset);
    return Vector(Operand::indexToVirtId(static_cast<uint32_t>(constantOffsets_.size() - 1)));
}

Vector Listing::constant(const Words& words) {
    const auto [entry, isNew] = constants_.try_emplace(words);
    if (isNew) {
        entry->second = newVector(static_cast<uint32_t>(data(std::as_bytes(std::span(words))).offset()));
    }
    return entry->second;
}

Vector Listing::splatPair(uint64_t pair) {
    return constant(std::bit_cast<Words>(std::array{pair, pair, pair, pair}));
}

x86::Mem Listing::data(std::span<const std::byte> bytes) {
    const size_t offset = head_.size();
    head_.resize(offset + (bytes.size() + kVectorBytes - 1) / kVectorBytes * kVectorBytes);
    std::ranges::copy(bytes, &head_[offset]);
    return x86::ptr(kHeader, static_cast<int32_t>(offset));
}

x86::Mem Listing::home(const Vector& vector, uint32_t offset, uint32_t bytes) {
    return x86::ptr(x86::Gpq(vector.id()), static_cast<int32_t>(offset), bytes);
}

Line& Listing::add(Form form, InstId instruction, const Operand& a, const Operand& b, const Operand& c,
                   const Operand& d) {
    stretch_ += form >= Form::Label && form != Form::Jump ? 1 : 0;
    return lines_.emplace_back(
        Line{instruction, form, 0, false, {vectorIn(a), vectorIn(b), vectorIn(c), vectorIn(d)}, {a, b, c, d}});
}

void Listing::emit(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    add(Form::Read, instruction, a, b, c);
}

Vector Listing::define(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    Vector result = newVector();
    add(Form::Define, instruction, result, a, b, c).foldable = foldableAmong(a, b);
    return result;
}

Vector Listing::defineCommuting(InstId instruction, const Vector& a, const Vector& b) {
    Vector result = define(instruction, a, b);
    lines_.back().commutes = true;
    return result;
}

Vector Listing::defineHalf(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    Vector result = define(instruction, a, b, c);
    lines_.back().operands[0] = result.xmm();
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
    add(Form::Fma, instruction231, result, a, b, c);
    return result;
}

Vector Listing::variable() {
    Vector result = newVector();
    add(Form::Declare, 0, result);
    return result;
}

} // namespace scoria::jit::quick
