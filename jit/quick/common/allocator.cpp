#include "jit/quick/common/allocator.hpp"

#include "jit/quick/common/asmjit_faults.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace scoria::jit::quick {

uint32_t Allocator::Homes::take(uint32_t bytes) {
    if (free.empty()) {
        return std::exchange(endBytes, endBytes + bytes);
    }
    const uint32_t offset = free.back();
    free.pop_back();
    return offset;
}

Allocator::Allocator(BasicListing& listing, MemoryNeeds memory, asmjit::BaseAssembler& out, uint32_t registerCount)
    : listing_(listing), lines_(listing.lines()), constantOffsets_(listing.constantOffsets()), out_(out),
      liveness_(lines_, constantOffsets_.size()), places_(constantOffsets_.size()), atLabels_(listing.labelCount()),
      homes_{Homes{memory.bytesPerCall}, Homes{memory.bytesPerBatch}}, registerCount_(registerCount),
      free_(~0U >> (32 - registerCount)) {
    occupants_.fill(kAbsent);
}

void Allocator::put(InstId instruction, const Operand& a, const Operand& b, const Operand& c, const Operand& d) {
    const asmjit::Operand_ rest[] = {d, Operand(), Operand()};
    out_._emit(instruction, a, b, c, rest);
    ++uncounted_;
}

Allocator::Home Allocator::homeOf(uint32_t vector) {
    if (constantOffsets_[vector] != kAbsent) {
        return {Area::Constants, constantOffsets_[vector]};
    }
    uint32_t& offset = places_[vector].homeOffset;
    offset = offset == kAbsent ? homesOf(vector).take(listing_.vectorBytes) : offset;
    return {lifeOf(vector).crossesBarrier ? Area::BatchFrame : Area::CallFrame, offset};
}

void Allocator::ensureStored(uint32_t vector) {
    if (places_[vector].homeOffset == kAbsent && constantOffsets_[vector] == kAbsent) {
        store(vector);
    }
}

void Allocator::hold(uint32_t vector, uint32_t reg) {
    occupants_[reg] = vector;
    places_[vector].reg = reg;
    free_ &= ~(1U << reg);
}

void Allocator::release(uint32_t vector) {
    if (const uint32_t reg = std::exchange(places_[vector].reg, kAbsent); reg != kAbsent) {
        occupants_[reg] = kAbsent;
        free_ |= 1U << reg;
    }
}

void Allocator::releaseAll() {
    for (const uint32_t vector : Occupants(occupants_)) {
        if (vector != kAbsent) {
            release(vector);
        }
    }
}

uint32_t Allocator::freeRegister() {
    if (free_ == 0) {
        uint32_t victim = kAbsent;
        for (uint32_t reg = 0, latest = 0; reg < registerCount_; ++reg) {
            const uint32_t nextUse = (pinned_ >> reg & 1) != 0 ? 0 : lifeOf(occupants_[reg]).nextUse;
            victim = nextUse > latest ? occupants_[reg] : victim;
            latest = std::max(latest, nextUse);
        }
        ensureStored(victim);
        release(victim);
    }
    return std::countr_zero(free_);
}

uint32_t Allocator::inRegister(uint32_t vector) {
    if (!isHeld(vector)) {
        const uint32_t reg = freeRegister();
        emitLoad(reg, homeOf(vector));
        hold(vector, reg);
    }
    pinned_ |= 1U << places_[vector].reg;
    return places_[vector].reg;
}

void Allocator::read(Line& line, size_t first) {
    for (size_t i = first; i < 4; ++i) {
        pinned_ |= line.vectors[i] != kAbsent && isHeld(line.vectors[i]) ? 1U << places_[line.vectors[i]].reg : 0;
    }
    for (size_t i = first; i < 4; ++i) {
        if (line.vectors[i] != kAbsent) {
            resolve(line, i);
        }
    }
}

void Allocator::moveOn(const Line& line, size_t first) {
    for (size_t i = first; i < 4; ++i) {
        if (const uint32_t vector = line.vectors[i]; vector != kAbsent) {
            lifeOf(vector).nextUse = facts_->nextUses[i];
            if (facts_->nextUses[i] == kAbsent) {
                release(vector);
            }
        }
    }
}

void Allocator::swapOperands(Line& line, size_t i, size_t j) {
    std::swap(line.vectors[i], line.vectors[j]);
    std::swap(line.operands[i], line.operands[j]);
    std::swap(facts_->nextUses[i], facts_->nextUses[j]);
}

void Allocator::finishResult(uint32_t vector, uint32_t reg) {
    hold(vector, reg);
    if (lifeOf(vector).crossesLabel) {
        store(vector);
    }
}

void Allocator::define(Line& line) {
    if (line.commutes && !isHeld(line.vectors[1])) {
        swapOperands(line, 1, 2);
    }
    read(line, 1);
    moveOn(line, 1);
    pinned_ = 0;
    const uint32_t reg = freeRegister();
    line.operands[0].as<asmjit::BaseReg>().setId(reg);
    put(line.instruction, line.operands[0], line.operands[1], line.operands[2], line.operands[3]);
    finishResult(line.vectors[0], reg);
}

/// A register with the value of an operand, which the line may overwrite.
uint32_t Allocator::copyOf(const Line& line, size_t i) {
    const uint32_t source = line.vectors[i];
    if (diesHeld(line, i)) {
        return places_[source].reg;
    }
    const uint32_t reg = freeRegister();
    isHeld(source) ? emitMove(reg, places_[source].reg) : emitLoad(reg, homeOf(source));
    return reg;
}

void Allocator::copy(const Line& line) {
    if (Liveness::OfVector& result = lifeOf(line.vectors[0]); result.sharesHome) {
        result.crossesBarrier = lifeOf(line.vectors[1]).crossesBarrier;
        places_[line.vectors[0]].homeOffset = places_[line.vectors[1]].homeOffset;
        moveOn(line, 1);
        return;
    }
    const uint32_t reg = copyOf(line, 1);
    moveOn(line, 1);
    finishResult(line.vectors[0], reg);
}

void Allocator::overwriteSecond(Line& line) {
    pinned_ = isHeld(line.vectors[1]) ? 1U << places_[line.vectors[1]].reg : 0;
    read(line, 2);
    const uint32_t reg = copyOf(line, 1);
    line.operands[0].as<asmjit::BaseReg>().setId(reg);
    put(line.instruction, line.operands[0], line.operands[2], line.operands[3]);
    moveOn(line, 1);
    finishResult(line.vectors[0], reg);
}

void Allocator::plain(Line& line) {
    read(line, 0);
    put(line.instruction, line.operands[0], line.operands[1], line.operands[2], line.operands[3]);
    if (line.form == Form::Update && places_[line.vectors[0]].homeOffset != kAbsent) {
        store(line.vectors[0]);
    }
    moveOn(line, 0);
}

void Allocator::set(const Line& line) {
    const uint32_t reg = inRegister(line.vectors[1]);
    emitStore(homeOf(line.vectors[0]), reg);
    release(line.vectors[0]);
    moveOn(line, 0);
}

void Allocator::countInstructions() {
    if (uncounted_ != 0) {
        emitCount(std::exchange(uncounted_, 0));
    }
}

void Allocator::noteEdge(const Operand& label) {
    std::optional<Occupants>& agreed = atLabels_[label.id()];
    agreed = agreed.value_or(occupants_);
    for (uint32_t reg = 0; reg < registerCount_; ++reg) {
        (*agreed)[reg] = (*agreed)[reg] == occupants_[reg] ? occupants_[reg] : kAbsent;
    }
}

void Allocator::jump(const Line& line) {
    countInstructions();
    isReachable_ = emitJump(line) && isReachable_;
    if (line.operands[0].isLabel()) {
        noteEdge(line.operands[0]);
    }
}

void Allocator::bind(const Line& line) {
    countInstructions();
    out_.bind(line.operands[0].as<Label>());
    if (std::exchange(isReachable_, true)) {
        noteEdge(line.operands[0]);
    }
    releaseAll();
    const std::optional<Occupants>& agreed = atLabels_[line.operands[0].id()];
    for (uint32_t reg = 0; reg < registerCount_ && agreed && line.form == Form::Label; ++reg) {
        if (const uint32_t vector = (*agreed)[reg]; vector != kAbsent && lifeOf(vector).nextUse != kAbsent) {
            hold(vector, reg);
        }
    }
}

void Allocator::call(const Line& line) {
    for (const uint32_t vector : occupants_) {
        if (vector != kAbsent) {
            ensureStored(vector);
        }
    }
    releaseAll();
    emitCall(line);
}

void Allocator::translate(Line& line) {
    switch (line.form) {
    case Form::Read:
    case Form::Update: plain(line); break;
    case Form::Define: define(line); break;
    case Form::Copy:
    case Form::Get: copy(line); break;
    case Form::Accumulate: accumulate(line); break;
    case Form::Extract: extract(line); break;
    case Form::Declare: homeOf(line.vectors[0]); break;
    case Form::Set: set(line); break;
    case Form::Word: out_.embedUInt32(line.instruction); break;
    case Form::Label:
    case Form::Entry:
    case Form::Loop: bind(line); break;
    case Form::Jump: jump(line); break;
    case Form::Call: call(line); break;
    case Form::EndLoop:
    case Form::Barrier: break;
    }
}

MemoryNeeds Allocator::run() {
    for (uint32_t position = 0; position < lines_.size(); ++position) {
        facts_ = &liveness_.ofLines[position];
        pinned_ = 0;
        if (!facts_->isDead) {
            translate(lines_[position]);
        }
        for (uint32_t vector = facts_->firstToExpire; vector != kAbsent; vector = lifeOf(vector).nextToExpire) {
            if (places_[vector].homeOffset != kAbsent) {
                homesOf(vector).free.push_back(places_[vector].homeOffset);
            }
        }
    }
    return {(homes_[0].endBytes + 63) & ~63U, (homes_[1].endBytes + 63) & ~63U};
}

CompileResult Allocator::assemble(asmjit::Arch architecture, bool wantsAssembly) {
    constexpr size_t kUsualBytesPerLine = 10;
    ThrowingErrorHandler thrower;
    asmjit::StringLogger logger;
    asmjit::CodeHolder code;
    const size_t expectedBytes = listing_.head().size() + kUsualBytesPerLine * listing_.lines().size();
    if (code.init(asmjit::Environment(architecture)) != asmjit::kErrorOk || code.attach(&out_) != asmjit::kErrorOk ||
        code.reserveBuffer(&code.textSection()->buffer(), expectedBytes) != asmjit::kErrorOk) {
        throw std::bad_alloc();
    }
    code.setErrorHandler(&thrower);
    for (uint32_t label = 0; label < listing_.labelCount(); ++label) {
        out_.newLabel();
    }
    out_.bind(BasicListing::kHeader);
    out_.embed(listing_.head().data(), listing_.head().size());
    out_.setLogger(wantsAssembly ? &logger : nullptr);
    begin();

    const BlobHeader header = {listing_.head().size(), run()};
    const std::span bytes = std::as_bytes(std::span(out_.bufferData(), out_.offset()));
    CompileResult result = {{bytes.begin(), bytes.end()}, logger.data()};
    std::memcpy(result.blob.data(), &header, sizeof(header));
    return result;
}

} // namespace scoria::jit::quick
