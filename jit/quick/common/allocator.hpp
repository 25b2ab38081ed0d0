// Gives the vectors of a listing registers and homes, and encodes it, in one walk. When registers run out, the vector
// that is needed last loses its own. At a label only what every path agrees on stays in a register.
#pragma once

#include "jit/contract/compiler_interface.hpp"
#include "jit/quick/common/liveness.hpp"

#include <optional>

namespace scoria::jit::quick {

/// A back end derives from it, to supply the instructions.
class Allocator {
public:
    virtual ~Allocator() = default;

    CompileResult assemble(asmjit::Arch architecture, bool wantsAssembly);

protected:
    enum class Area : uint8_t { Constants, CallFrame, BatchFrame };

    struct Home {
        Area area;
        uint32_t offset;
    };

    /// Homes are added after the `memory` that the listing uses itself.
    Allocator(BasicListing& listing, MemoryNeeds memory, asmjit::BaseAssembler& out, uint32_t registerCount);

    /// Comes before the first line.
    virtual void begin() {}
    virtual void emitLoad(uint32_t reg, Home home) = 0;
    virtual void emitStore(Home home, uint32_t reg) = 0;
    virtual void emitMove(uint32_t reg, uint32_t source) = 0;
    /// Adds to the count of instructions that have run. It leaves the flags alone.
    virtual void emitCount(uint32_t count) = 0;
    /// Says whether control can go on to the next line.
    virtual bool emitJump(const Line& line) = 0;
    virtual void emitCall(const Line& line) = 0;
    virtual void accumulate(Line& line) = 0;
    virtual void extract(Line& line) = 0;
    /// Puts a real register or address in the place of an operand that is read.
    virtual void resolve(Line& line, size_t i) = 0;

    void put(InstId instruction, const Operand& a, const Operand& b = {}, const Operand& c = {}, const Operand& d = {});
    [[nodiscard]] uint32_t registerOf(uint32_t vector) const { return places_[vector].reg; }
    [[nodiscard]] bool isHeld(uint32_t vector) const { return registerOf(vector) != kAbsent; }
    [[nodiscard]] bool diesHeld(const Line& line, size_t i) const {
        return isHeld(line.vectors[i]) && facts_->nextUses[i] == kAbsent;
    }
    Home homeOf(uint32_t vector);
    void ensureStored(uint32_t vector);
    /// It stays there until the line ends.
    uint32_t inRegister(uint32_t vector);
    void swapOperands(Line& line, size_t i, size_t j);
    /// Emits a line whose instruction overwrites the second operand, which it does not name, to give the first.
    void overwriteSecond(Line& line);
    /// Notes that the line has read its operands, from the one at `first` on.
    void moveOn(const Line& line, size_t first);

private:
    using Occupants = std::array<uint32_t, 32>;

    struct Place {
        uint32_t homeOffset = kAbsent;
        uint32_t reg = kAbsent;
    };

    /// The homes in one frame. The one that was freed last is taken first, as it is in the cache.
    struct Homes {
        uint32_t take(uint32_t bytes);

        uint32_t endBytes = 0;
        std::vector<uint32_t> free = {};
    };

    Liveness::OfVector& lifeOf(uint32_t vector) { return liveness_.ofVectors[vector]; }
    Homes& homesOf(uint32_t vector) { return homes_[lifeOf(vector).crossesBarrier ? 1 : 0]; }
    void store(uint32_t vector) { emitStore(homeOf(vector), registerOf(vector)); }
    void hold(uint32_t vector, uint32_t reg);
    void release(uint32_t vector);
    void releaseAll();
    uint32_t freeRegister();
    void read(Line& line, size_t first);
    uint32_t copyOf(const Line& line, size_t i);
    void finishResult(uint32_t vector, uint32_t reg);
    void countInstructions();
    void noteEdge(const Operand& label);

    void define(Line& line);
    void copy(const Line& line);
    void plain(Line& line);
    void set(const Line& line);
    void jump(const Line& line);
    void bind(const Line& line);
    void call(const Line& line);
    void translate(Line& line);
    MemoryNeeds run();

    BasicListing& listing_;
    std::vector<Line>& lines_;
    std::span<const uint32_t> constantOffsets_;
    asmjit::BaseAssembler& out_;
    Liveness liveness_;
    std::vector<Place> places_;
    std::vector<std::optional<Occupants>> atLabels_; ///< What all the jumps so far have had in each register.
    std::array<Homes, 2> homes_;                     ///< Of the call, and of each batch.
    Occupants occupants_;
    uint32_t registerCount_;
    uint32_t free_;
    uint32_t pinned_ = 0;
    Liveness::OfLine* facts_ = nullptr;
    uint32_t uncounted_ = 0;
    bool isReachable_ = true;
};

} // namespace scoria::jit::quick
