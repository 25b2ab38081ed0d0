// The base of the passes that turn divergent control flow into masks. It follows what is active as a Bool value, for
// each copy of the code. When nothing is, control jumps to the End of the innermost divergent region, where others may
// be waiting; but code that costs less than a mispredicted branch just runs with nothing active.
#pragma once

#include "jit/passes/rewriter.hpp"
#include "jit/passes/shapes.hpp"

namespace scoria::ir {

class MaskTracker : protected Rewriter {
protected:
    MaskTracker(const Function& function, Across across, bool speculates = true);

    /// Of the current copy.
    Value& mask() { return masks_[currentCopy_]; }
    /// Whether anything is active in any copy. It is a constant wherever that has been tested.
    Value anyActive();
    /// In simple vector instructions.
    [[nodiscard]] uint64_t costBetween(Id first, Id last) const { return costBefore_[last] - costBefore_[first]; }

    static bool ignoresMask(const Instruction& access) {
        const bool isReadable = (access.flags & kSafe) != 0 || ((access.flags & kOwned) != 0 && access.c == kNone);
        return access.op == Op::Load && isReadable;
    }
    /// Copies a memory access, with `active` added to its predicate.
    void copyMasked(Id id, Value active);
    /// For the current copy.
    void lowerSet(Id id);
    /// A Block, Loop, Break or End, for all copies.
    void lowerControlFlow(Id id);

    Structure structure_;
    Shapes shapes_;

private:
    template <typename T>
    using Copies = std::array<T, kMaxCopies>;

    struct Frame {
        Id source = kNone;
        Region output;
        Copies<Value> entryMasks;
        bool entryMayBeEmpty = false;
        Copies<Variable> exitMasks; ///< What reaches the End, if not all that enters does.
        Copies<Variable> loopMasks; ///< What goes round, if that can become less.
        Id innermostLoop = 0;
        size_t innermostDivergent = 0; ///< Its depth.
    };

    [[nodiscard]] uint64_t costOf(Id id) const;
    void enter(Id id);
    void recordExit(const Frame& frame, Value condition);
    void leave(Id id);
    void close(Id id);
    void skipIfWorthIt(Id id);
    void skipIfEmpty();

    std::vector<uint8_t> losesLanes_; ///< For each region, whether a partial Break passes through it.
    std::vector<Id> firstSets_;
    std::vector<uint64_t> costBefore_;
    std::vector<Frame> frames_;
    Copies<Value> masks_;
    bool mayBeEmpty_ = false;
    uint64_t maxCostWithoutTest_;
};

} // namespace scoria::ir
