// A shader is mostly one long chain of dependent instructions, too long for the CPU to look past it to the next batch.
// Two copies of the body, taking turns, keep it busy. Where the two batches branch differently, each has a uniform
// mask. From the first access to memory that can change to the last, one batch runs wholly before the other.
#include "jit/passes/mask_tracker.hpp"
#include "jit/passes/passes.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

/// Short enough for the CPU to overlap, and long enough to keep most temporaries of one copy out of the other's way.
constexpr Id kTurnLength = 8;

/// Pairing doubles the time to compile.
constexpr size_t kMaxSize = 6000;

class Pairer : MaskTracker {
public:
    explicit Pairer(const Function& function)
        : MaskTracker(function, Across::Batches), code_(function.code), followsLanes_(code_.size(), 0) {
        for (Id id = 0; id < code_.size(); ++id) {
            followsLanes_[id] =
                code_[id].op == Op::Any || code_[id].op == Op::Ballot || code_[id].op == Op::Get ? 1 : 0;
            forEachOperand(code_[id], [&](Id operand) { followsLanes_[id] |= followsLanes_[operand]; });
        }
    }

    std::optional<Function> run() {
        if (code_.size() > kMaxSize || !findOrderedPart()) {
            return std::nullopt;
        }
        for (Id id = 0; id < code_.size();) {
            if (id != orderedFirst_ && isControlFlow(code_[id].op) && !runsApart(id)) {
                lowerControlFlow(id++);
                continue;
            }
            const Id last = id == orderedFirst_ ? orderedLast_ : endOfTurn(id);
            forEachCopy([&] { emitTurn(id, last); });
            id = last;
        }
        Function result = finish();
        result.scratchBytes *= 2;
        return result;
    }

private:
    [[nodiscard]] bool mustKeepOrder(const Instruction& instruction) const {
        const bool isMutable = instruction.op == Op::Store || (instruction.op == Op::Load && !isPure(instruction));
        return isMutable && code_[instruction.a].op != Op::Scratch;
    }

    [[nodiscard]] bool isSelfContained(Id first, Id last) const {
        return std::none_of(&code_[first], code_.data() + last,
                            [&](const Instruction& in) { return in.op == Op::Break && in.a < first; });
    }

    /// Returns false if the function cannot be paired, or too little of it would overlap.
    bool findOrderedPart() {
        for (Id id = 0; id < code_.size(); ++id) {
            if (opInfo(code_[id].op).kind == OpKind::Effect && code_[id].op != Op::Store) {
                return false;
            }
            if (mustKeepOrder(code_[id])) {
                orderedFirst_ = std::min(orderedFirst_, id);
                orderedLast_ = id + 1;
            }
        }
        if (orderedFirst_ == kNone) {
            return false;
        }
        for (Id region = structure_.parent[orderedFirst_]; region != kNone; region = structure_.parent[region]) {
            const auto leavesIt = [&](const Instruction& in) { return in.op == Op::Break && in.a == region; };
            if (code_[region].op == Op::Loop || structure_.end[region] < orderedLast_ ||
                std::any_of(&code_[orderedFirst_], code_.data() + orderedLast_, leavesIt)) {
                orderedFirst_ = region;
                orderedLast_ = std::max(orderedLast_, structure_.end[region] + 1);
            }
        }
        for (Id region = structure_.parent[orderedLast_ - 1]; region != kNone && region >= orderedFirst_;
             region = structure_.parent[region]) {
            orderedLast_ = structure_.end[region] + 1;
        }
        // A value that both batches rely on must not come from code that one of them may skip.
        for (Id id = 0; id < orderedLast_; ++id) {
            if (code_[id].op == Op::Declare && shapes_.isUniform(id) && shapes_.exitRegion(id) >= orderedFirst_ &&
                shapes_.exitRegion(id) < orderedLast_) {
                return false;
            }
        }
        return isSelfContained(orderedFirst_, orderedLast_) &&
               2 * costBetween(orderedFirst_, orderedLast_) < costBetween(0, static_cast<Id>(code_.size()));
    }

    /// Neighbouring batches tend to agree on tests of their lanes, but not on other choices. Each then makes its own,
    /// rather than both running both sides.
    [[nodiscard]] bool runsApart(Id region) const {
        if (code_[region].op != Op::Block || !shapes_.isDivergent(region)) {
            return false;
        }
        const Id end = structure_.end[region];
        const auto testsLanes = [&](const Instruction& in) { return in.op == Op::Break && followsLanes_[in.b] != 0; };
        const bool holdsOrderedPart = region < orderedFirst_ && orderedFirst_ < end;
        return !holdsOrderedPart && isSelfContained(region, end) &&
               std::none_of(&code_[region], &code_[end], testsLanes);
    }

    [[nodiscard]] Id endOfTurn(Id first) const {
        if (isRegion(code_[first].op)) {
            return structure_.end[first] + 1;
        }
        Id last = first + 1;
        while (last < code_.size() && last - first < kTurnLength && last != orderedFirst_ &&
               !isControlFlow(code_[last].op)) {
            ++last;
        }
        return last;
    }

    void emitTurn(Id first, Id last) {
        for (Id id = first; id < last; ++id) {
            if (isRegion(code_[id].op)) {
                emitApart(id);
                id = structure_.end[id];
            } else if (currentCopy_ == 1 && isOfSharedVariable(id)) {
                replace(id, valueInFirstCopy(id));
            } else {
                emitInstruction(id, shapes_.isUniform(id) ? anyActive() : mask());
            }
        }
    }

    /// The two batches share a variable that is the same in both, such as a loop's counter, and so all that follows
    /// from it. The regions of the ordered part run once for each batch, and cannot.
    [[nodiscard]] bool isOfSharedVariable(Id id) const {
        const Id variable = code_[id].op == Op::Get || code_[id].op == Op::Set ? code_[id].a : id;
        if (code_[variable].op != Op::Declare || !shapes_.isUniform(variable)) {
            return false;
        }
        Id region = variable;
        while (!isRegion(code_[region].op)) {
            ++region;
        }
        return region < orderedFirst_ || region >= orderedLast_;
    }

    void emitApart(Id region) {
        builder_.ifThen(mask(), [&] {
            for (Id id = region; id <= structure_.end[region]; ++id) {
                code_[id].op == Op::Set ? copy(id) : emitInstruction(id, builder_.boolean(true));
            }
        });
    }

    Value batch(uint64_t which) { return builder_.emit({.op = Op::Batch, .type = Type::I32, .immediate = which}); }

    void emitInstruction(Id id, Value active) {
        Instruction instruction = code_[id];
        switch (instruction.op) {
        case Op::Batch: replace(id, batch(currentCopy_)); break;
        case Op::Scratch:
            instruction.immediate += currentCopy_ * source_.scratchBytes;
            replace(id, builder_.emit(instruction));
            break;
        case Op::Set: lowerSet(id); break;
        case Op::Load: copyMasked(id, active); break;
        case Op::Store:
            // A last batch with no partner is its own, and must store only once.
            copyMasked(id, currentCopy_ == 1 && mustKeepOrder(instruction) ? active & notEqual(batch(0), batch(1))
                                                                           : active);
            break;
        case Op::Constant:
        case Op::Argument:
        case Op::Lane:
        case Op::Opaque:
        case Op::Atomic:
        case Op::Declare:
        case Op::Get:
        case SCORIA_ARITHMETIC_OPS:
        case SCORIA_CROSS_LANE_OPS:
        case SCORIA_EFFECT_OPS:
        case SCORIA_REGION_OPS: copy(id); break;
        }
    }

    const std::vector<Instruction>& code_;
    std::vector<uint8_t> followsLanes_;
    Id orderedFirst_ = kNone;
    Id orderedLast_ = 0;
};

} // namespace

std::optional<Function> pairBatches(const Function& function) {
    return Pairer(function).run();
}

} // namespace scoria::ir
