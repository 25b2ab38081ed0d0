#include "jit/quick/common/basic_listing.hpp"

#include <algorithm>

namespace scoria::jit::quick {
namespace {

uint32_t vectorIn(const Operand& operand) {
    uint32_t id = operand.isReg() ? operand.id() : 0;
    if (operand.isMem()) {
        const auto& memory = operand.as<asmjit::BaseMem>();
        id = std::max(memory.hasBaseReg() ? memory.baseId() : 0, memory.hasIndex() ? memory.indexId() : 0);
    }
    return Operand::isVirtId(id) ? Operand::virtIdToIndex(id) : kAbsent;
}

} // namespace

BasicListing::BasicListing(size_t expectedLines, uint32_t vectorBytes) : vectorBytes(vectorBytes) {
    addData(std::array<std::byte, sizeof(BlobHeader)>{});
    lines_.reserve(expectedLines);
    constantOffsets_.reserve(expectedLines);
}

uint32_t BasicListing::newId(uint32_t constantOffset) {
    constantOffsets_.push_back(constantOffset);
    return Operand::indexToVirtId(static_cast<uint32_t>(constantOffsets_.size() - 1));
}

uint32_t BasicListing::idOfConstant(std::span<const uint32_t> words) {
    decltype(constants_)::key_type key = {};
    std::ranges::copy(words, key.begin());
    const auto [entry, isNew] = constants_.try_emplace(key);
    if (isNew) {
        entry->second = newId(addData(std::as_bytes(words)));
    }
    return entry->second;
}

uint32_t BasicListing::addData(std::span<const std::byte> bytes) {
    const size_t offset = head_.size();
    head_.resize(offset + (bytes.size() + vectorBytes - 1) / vectorBytes * vectorBytes);
    std::ranges::copy(bytes, &head_[offset]);
    return static_cast<uint32_t>(offset);
}

Line& BasicListing::add(Form form, InstId instruction, const Operand& a, const Operand& b, const Operand& c,
                        const Operand& d) {
    stretch_ += form >= Form::Label && form != Form::Jump ? 1 : 0;
    return lines_.emplace_back(
        Line{instruction, form, 0, false, {vectorIn(a), vectorIn(b), vectorIn(c), vectorIn(d)}, {a, b, c, d}});
}

void BasicListing::emit(InstId instruction, const Operand& a, const Operand& b, const Operand& c) {
    add(Form::Read, instruction, a, b, c);
}

} // namespace scoria::jit::quick
