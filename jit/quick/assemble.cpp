#include "jit/quick/assemble.hpp"

#include "jit/quick/asmjit_faults.hpp"
#include "jit/quick/frame.hpp"
#include "jit/quick/liveness.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>

namespace scoria::jit::quick {
namespace {

using namespace x86::Inst;

constexpr uint32_t kRegisterCount = 16;
using Occupants = std::array<uint32_t, kRegisterCount>;

/// The homes in one frame. The one that was freed last is taken first, as it is in the cache.
struct Homes {
    uint32_t take() {
        if (free.empty()) {
            return std::exchange(endBytes, endBytes + kVectorBytes);
        }
        const uint32_t offset = free.back();
        free.pop_back();
        return offset;
    }

    uint32_t endBytes = 0;
    std::vector<uint32_t> free = {};
};

class Allocator {
public:
    Allocator(Listing& listing, MemoryNeeds memory, x86::Assembler& out)
        : lines_(listing.lines()), constantOffsets_(listing.constantOffsets()), out_(out),
          liveness_(lines_, constantOffsets_.size()), places_(constantOffsets_.size()), atLabels_(listing.labelCount()),
          homes_{Homes{memory.bytesPerCall}, Homes{memory.bytesPerBatch}} {
        occupants_.fill(kAbsent);
    }

    MemoryNeeds run() {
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

private:
    struct Place {
        uint32_t homeOffset = kAbsent;
        uint32_t reg = kAbsent;
    };

    Liveness::OfVector& lifeOf(uint32_t vector) { return liveness_.ofVectors[vector]; }
    Homes& homesOf(uint32_t vector) { return homes_[lifeOf(vector).crossesBarrier ? 1 : 0]; }
    [[nodiscard]] bool isHeld(uint32_t vector) const { return places_[vector].reg != kAbsent; }
    [[nodiscard]] bool diesHeld(const Line& line, size_t i) const {
        return isHeld(line.vectors[i]) && facts_->nextUses[i] == kAbsent;
    }

    void put(InstId instruction, const Operand& a, const Operand& b = {}, const Operand& c = {},
             const Operand& d = {}) {
        const asmjit::Operand_ rest[] = {d, Operand(), Operand()};
        out_._emit(instruction, a, b, c, rest);
        ++uncounted_;
    }

    x86::Mem homeOf(uint32_t vector) {
        if (constantOffsets_[vector] != kAbsent) {
            return x86::ptr(Listing::kHeader, static_cast<int32_t>(constantOffsets_[vector]));
        }
        uint32_t& offset = places_[vector].homeOffset;
        offset = offset == kAbsent ? homesOf(vector).take() : offset;
        return x86::ptr(lifeOf(vector).crossesBarrier ? kBatchFrame : kCallFrame, static_cast<int32_t>(offset));
    }

    void store(uint32_t vector) { put(kIdVmovaps, homeOf(vector), x86::ymm(places_[vector].reg)); }

    void ensureStored(uint32_t vector) {
        if (places_[vector].homeOffset == kAbsent && constantOffsets_[vector] == kAbsent) {
            store(vector);
        }
    }

    void hold(uint32_t vector, uint32_t reg) {
        occupants_[reg] = vector;
        places_[vector].reg = reg;
        free_ &= ~(1U << reg);
    }

    void release(uint32_t vector) {
        if (const uint32_t reg = std::exchange(places_[vector].reg, kAbsent); reg != kAbsent) {
            occupants_[reg] = kAbsent;
            free_ |= 1U << reg;
        }
    }

    uint32_t freeRegister() {
        if (free_ == 0) {
            uint32_t victim = kAbsent;
            for (uint32_t reg = 0, latest = 0; reg < kRegisterCount; ++reg) {
                const uint32_t nextUse = (pinned_ >> reg & 1) != 0 ? 0 : lifeOf(occupants_[reg]).nextUse;
                victim = nextUse > latest ? occupants_[reg] : victim;
                latest = std::max(latest, nextUse);
            }
            ensureStored(victim);
            release(victim);
        }
        return std::countr_zero(free_);
    }

    /// It stays there until the line ends.
    uint32_t inRegister(uint32_t vector) {
        if (!isHeld(vector)) {
            const uint32_t reg = freeRegister();
            put(kIdVmovaps, x86::ymm(reg), homeOf(vector));
            hold(vector, reg);
        }
        pinned_ |= 1U << places_[vector].reg;
        return places_[vector].reg;
    }

    /// Puts a real register or address in the place of an operand that is read.
    void resolve(Line& line, size_t i) {
        const uint32_t vector = line.vectors[i];
        Operand& operand = line.operands[i];
        if (operand.isMem() && operand.as<x86::Mem>().hasIndex()) {
            operand.as<x86::Mem>().setIndexId(inRegister(vector));
        } else if (operand.isMem() || (i == line.foldable && i != 0 && !isHeld(vector))) {
            ensureStored(vector);
            x86::Mem home = homeOf(vector).cloneAdjusted(operand.isMem() ? operand.as<x86::Mem>().offset() : 0);
            home.setSize(operand.size());
            operand = home;
        } else {
            operand.as<x86::Reg>().setId(inRegister(vector));
        }
    }

    void read(Line& line, size_t first) {
        for (size_t i = first; i < 4; ++i) {
            pinned_ |= line.vectors[i] != kAbsent && isHeld(line.vectors[i]) ? 1U << places_[line.vectors[i]].reg : 0;
        }
        for (size_t i = first; i < 4; ++i) {
            if (line.vectors[i] != kAbsent) {
                resolve(line, i);
            }
        }
    }

    void moveOn(const Line& line, size_t first) {
        for (size_t i = first; i < 4; ++i) {
            if (const uint32_t vector = line.vectors[i]; vector != kAbsent) {
                lifeOf(vector).nextUse = facts_->nextUses[i];
                if (facts_->nextUses[i] == kAbsent) {
                    release(vector);
                }
            }
        }
    }

    void swapOperands(Line& line, size_t i, size_t j) {
        std::swap(line.vectors[i], line.vectors[j]);
        std::swap(line.operands[i], line.operands[j]);
        std::swap(facts_->nextUses[i], facts_->nextUses[j]);
    }

    void finishResult(uint32_t vector, uint32_t reg) {
        hold(vector, reg);
        if (lifeOf(vector).crossesLabel) {
            store(vector);
        }
    }

    void define(Line& line) {
        if (line.commutes && !isHeld(line.vectors[1])) {
            swapOperands(line, 1, 2);
        }
        read(line, 1);
        moveOn(line, 1);
        pinned_ = 0;
        const uint32_t reg = freeRegister();
        line.operands[0].as<x86::Reg>().setId(reg);
        put(line.instruction, line.operands[0], line.operands[1], line.operands[2], line.operands[3]);
        finishResult(line.vectors[0], reg);
    }

    /// A register with the value of an operand, which the line may overwrite.
    uint32_t copyOf(const Line& line, size_t i) {
        const uint32_t source = line.vectors[i];
        if (diesHeld(line, i)) {
            return places_[source].reg;
        }
        const uint32_t reg = freeRegister();
        put(kIdVmovaps, x86::ymm(reg), isHeld(source) ? Operand(x86::ymm(places_[source].reg)) : homeOf(source));
        return reg;
    }

    void copy(const Line& line) {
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

    /// The instruction overwrites one of its operands, and may have another in memory. That gives it three forms.
    void fma(Line& line) {
        if (diesHeld(line, 2) || !isHeld(line.vectors[1])) {
            swapOperands(line, 1, 2);
        }
        if (!diesHeld(line, 3) && diesHeld(line, 1)) {
            const bool foldsAddend = isHeld(line.vectors[2]);
            line.instruction -= kIdVfmadd231ps - (foldsAddend ? kIdVfmadd213ps : kIdVfmadd132ps);
            swapOperands(line, foldsAddend ? 2 : 3, 2);
        } else {
            swapOperands(line, 2, 3);
            swapOperands(line, 1, 2);
        }
        line.foldable = 3;
        pinned_ = isHeld(line.vectors[1]) ? 1U << places_[line.vectors[1]].reg : 0;
        read(line, 2);
        const uint32_t reg = copyOf(line, 1);
        put(line.instruction, x86::ymm(reg), line.operands[2], line.operands[3]);
        moveOn(line, 1);
        finishResult(line.vectors[0], reg);
    }

    void extract(Line& line) {
        const Operand& target = line.operands[0];
        if (isHeld(line.vectors[1])) {
            put(target.size() == 8 ? kIdVmovq : kIdVmovd, target, x86::xmm(places_[line.vectors[1]].reg));
        } else {
            put(kIdMov, target, homeOf(line.vectors[1]));
        }
        moveOn(line, 1);
    }

    void plain(Line& line) {
        read(line, 0);
        put(line.instruction, line.operands[0], line.operands[1], line.operands[2], line.operands[3]);
        if (line.form == Form::Update && places_[line.vectors[0]].homeOffset != kAbsent) {
            store(line.vectors[0]);
        }
        moveOn(line, 0);
    }

    void set(const Line& line) {
        put(kIdVmovaps, homeOf(line.vectors[0]), x86::ymm(inRegister(line.vectors[1])));
        release(line.vectors[0]);
        moveOn(line, 0);
    }

    void releaseAll() {
        for (const uint32_t vector : Occupants(occupants_)) {
            if (vector != kAbsent) {
                release(vector);
            }
        }
    }

    /// It leaves the flags alone.
    void countInstructions() {
        if (uncounted_ != 0) {
            out_.lea(kInstructionsRun, x86::ptr(kInstructionsRun, std::exchange(uncounted_, 0)));
        }
    }

    void noteEdge(const Operand& label) {
        std::optional<Occupants>& agreed = atLabels_[label.id()];
        agreed = agreed.value_or(occupants_);
        for (uint32_t reg = 0; reg < kRegisterCount; ++reg) {
            (*agreed)[reg] = (*agreed)[reg] == occupants_[reg] ? occupants_[reg] : kAbsent;
        }
    }

    void jump(const Line& line) {
        countInstructions();
        out_.emit(line.instruction, line.operands[0]);
        if (line.operands[0].isLabel()) {
            noteEdge(line.operands[0]);
        }
        isReachable_ = isReachable_ && line.instruction != kIdJmp;
    }

    void bind(const Line& line) {
        countInstructions();
        out_.bind(line.operands[0].as<Label>());
        if (std::exchange(isReachable_, true)) {
            noteEdge(line.operands[0]);
        }
        releaseAll();
        const std::optional<Occupants>& agreed = atLabels_[line.operands[0].id()];
        for (uint32_t reg = 0; reg < kRegisterCount && agreed && line.form == Form::Label; ++reg) {
            if (const uint32_t vector = (*agreed)[reg]; vector != kAbsent && lifeOf(vector).nextUse != kAbsent) {
                hold(vector, reg);
            }
        }
    }

    void call(const Line& line) {
        for (const uint32_t vector : occupants_) {
            if (vector != kAbsent) {
                ensureStored(vector);
            }
        }
        releaseAll();
        out_.vzeroupper();
        put(kIdCall, line.operands[0]);
    }

    void translate(Line& line) {
        switch (line.form) {
        case Form::Read:
        case Form::Update: plain(line); break;
        case Form::Define: define(line); break;
        case Form::Copy:
        case Form::Get: copy(line); break;
        case Form::Fma: fma(line); break;
        case Form::Extract: extract(line); break;
        case Form::Declare: homeOf(line.vectors[0]); break;
        case Form::Set: set(line); break;
        case Form::Label:
        case Form::Entry:
        case Form::Loop: bind(line); break;
        case Form::Jump: jump(line); break;
        case Form::Call: call(line); break;
        case Form::EndLoop:
        case Form::Barrier: break;
        }
    }

    std::vector<Line>& lines_;
    std::span<const uint32_t> constantOffsets_;
    x86::Assembler& out_;
    Liveness liveness_;
    std::vector<Place> places_;
    std::vector<std::optional<Occupants>> atLabels_; ///< What all the jumps so far have had in each register.
    std::array<Homes, 2> homes_;                     ///< Of the call, and of each batch.
    Occupants occupants_;
    uint32_t free_ = (1U << kRegisterCount) - 1;
    uint32_t pinned_ = 0;
    Liveness::OfLine* facts_ = nullptr;
    int32_t uncounted_ = 0;
    bool isReachable_ = true;
};

} // namespace

CompileResult assemble(Listing& listing, MemoryNeeds memory, bool wantsAssembly) {
    constexpr size_t kUsualBytesPerLine = 10;
    ThrowingErrorHandler thrower;
    asmjit::StringLogger logger;
    asmjit::CodeHolder code;
    const size_t expectedBytes = listing.head().size() + kUsualBytesPerLine * listing.lines().size();
    if (code.init(asmjit::Environment(asmjit::Arch::kX64)) != asmjit::kErrorOk ||
        code.reserveBuffer(&code.textSection()->buffer(), expectedBytes) != asmjit::kErrorOk) {
        throw std::bad_alloc();
    }
    code.setErrorHandler(&thrower);
    x86::Assembler out(&code);
    for (uint32_t label = 0; label < listing.labelCount(); ++label) {
        out.newLabel();
    }
    out.bind(Listing::kHeader);
    out.embed(listing.head().data(), listing.head().size());
    out.setLogger(wantsAssembly ? &logger : nullptr);

    const BlobHeader header = {listing.head().size(), Allocator(listing, memory, out).run()};
    const std::span bytes = std::as_bytes(std::span(out.bufferData(), out.offset()));
    CompileResult result = {{bytes.begin(), bytes.end()}, logger.data()};
    std::memcpy(result.blob.data(), &header, sizeof(header));
    return result;
}

} // namespace scoria::jit::quick
