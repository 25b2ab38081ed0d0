// Follows the active lanes as a Bool value. When none is left, control jumps to the End of the innermost divergent
// region, where lanes may be waiting; but code that costs less than a mispredicted branch just runs with no lane
// active.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"
#include "jit/passes/shapes.hpp"

namespace scoria::ir {
namespace {

/// In simple vector instructions.
constexpr uint64_t kMaxCostWithoutTest = 24;

class MaskLowering : Rewriter {
public:
    explicit MaskLowering(const Function& function)
        : Rewriter(function), structure_(function), shapes_(function, structure_), losesLanes_(function.code.size(), 0),
          hasBeenSet_(function.code.size(), 0), costBefore_(function.code.size() + 1, 0) {
        for (Id id = 0; id < function.code.size(); ++id) {
            costBefore_[id + 1] = costBefore_[id] + costOf(id);
            if (function.code[id].op == Op::Break && shapes_.isPartial(id)) {
                for (Id region = structure_.parent[id]; region != function.code[id].a;
                     region = structure_.parent[region]) {
                    losesLanes_[region] = 1;
                }
            }
        }
    }

    Function run() {
        mask_ = builder_.boolean(true);
        for (Id id = 0; id < source_.code.size(); ++id) {
            switch (source_.code[id].op) {
            case Op::Load:
            case Op::Store:
            case Op::Atomic: access(id); break;
            case Op::Ballot: replace(id, ballot(valueOf(source_.code[id].a) & mask_)); break;
            case Op::Set: set(id); break;
            case Op::Block:
            case Op::Loop: enter(id); break;
            case Op::Break: leave(id); break;
            case Op::End: close(id); break;
            default: copy(id); break;
            }
        }
        return finish();
    }

private:
    struct Frame {
        Id source = kNone;
        Value entryMask;
        bool entryMayBeEmpty = false;
        Variable exitMask; ///< The lanes that reach the End, if not all that enter do.
        Variable loopMask; ///< The lanes that go round, if they can become fewer.
        Id innermostLoop = 0;
        Id innermostDivergent = kNone;
    };

    /// Whatever must never run with no lane active costs more than the limit.
    [[nodiscard]] uint64_t costOf(Id id) const {
        const Instruction& instruction = source_.code[id];
        switch (instruction.op) {
        case Op::Loop:
        case Op::Call:
        case Op::Barrier:
        case Op::Fence:
        case Op::Atomic: return kMaxCostWithoutTest + 1;
        case Op::Load:
        case Op::Store: return shapes_.of(instruction.a).isVarying || shapes_.of(instruction.b).isVarying ? 16 : 2;
        case Op::Divide:
        case Op::DivideUnsigned:
        case Op::Sqrt: return 8;
        default: return opInfo(instruction.op).kind <= OpKind::CrossLane ? 1 : 0;
        }
    }

    Value any(Value lanes) { return builder_.emit({.op = Op::Any, .type = Type::Bool, .a = lanes.id()}); }
    Region regionOf(Id source) { return {valueOf(source).id()}; }

    void access(Id id) {
        const Instruction& old = source_.code[id];
        Instruction instruction = translated(id);
        const Value predicate = old.c == kNone ? builder_.boolean(true) : valueOf(old.c);
        const bool ignoresMask = old.op == Op::Load && (old.flags & kSafe) != 0;
        const Value lanes = ignoresMask ? predicate : predicate & mask_;
        const bool isScalar = old.op != Op::Atomic && shapes_.hasUniformAddress(old) && shapes_.isUniform(old.d);
        if (!isScalar) {
            instruction.c = lanes.id();
            replace(id, builder_.emit(instruction));
        } else if (shapes_.isUniform(old.c)) {
            instruction.c = (mayBeEmpty_ && !ignoresMask ? predicate & any(mask_) : predicate).id();
            replace(id, builder_.emit(instruction));
        } else {
            instruction.c = any(lanes).id();
            const Value result = builder_.emit(instruction);
            replace(id, old.op == Op::Load ? select(predicate, result, 0) : result);
        }
    }

    void set(Id id) {
        const Id declaration = source_.code[id].a;
        const Variable variable(valueOf(declaration));
        const Value value = valueOf(source_.code[id].b);
        const Id region = shapes_.exitRegion(declaration);
        const bool lanesWait = region != kNone && shapes_.isDivergent(region) &&
                               (hasBeenSet_[declaration] != 0 || frames_.back().innermostLoop >= region);
        variable.set(lanesWait ? select(mask_, value, variable.get()) : value);
        hasBeenSet_[declaration] = 1;
    }

    void enter(Id id) {
        const bool loops = source_.code[id].op == Op::Loop;
        Frame frame = {.source = id, .entryMask = mask_, .entryMayBeEmpty = mayBeEmpty_};
        if (!frames_.empty()) {
            frame.innermostLoop = frames_.back().innermostLoop;
            frame.innermostDivergent = frames_.back().innermostDivergent;
        }
        frame.innermostLoop = loops ? id : frame.innermostLoop;
        frame.innermostDivergent = shapes_.isDivergent(id) ? id : frame.innermostDivergent;
        if (losesLanes_[id] != 0) {
            frame.exitMask = declare(Type::Bool);
        }
        if (loops && (losesLanes_[id] != 0 || shapes_.isDivergent(id))) {
            frame.loopMask = builder_.variable(mask_);
        }
        copy(id);
        if (frame.loopMask.isSet()) {
            mask_ = frame.loopMask.get();
        }
        frames_.push_back(frame);
    }

    void recordExit(const Frame& frame, Value condition) {
        if (frame.exitMask.isSet()) {
            frame.exitMask.set(shapes_.isDivergent(frame.source) ? frame.exitMask.get() | (mask_ & condition) : mask_);
        }
    }

    void leave(Id id) {
        const Value condition = valueOf(source_.code[id].b);
        auto target = frames_.rbegin();
        while (target->source != source_.code[id].a) {
            ++target;
        }
        recordExit(*target, condition);
        if (shapes_.isPartial(id)) {
            mask_ = mask_ & !condition;
            mayBeEmpty_ = true;
            skipIfWorthIt(id);
        } else {
            builder_.breakIf(regionOf(target->source), condition);
        }
    }

    void close(Id id) {
        const Frame frame = frames_.back();
        if (frame.loopMask.isSet()) {
            skipIfEmpty();
            frame.loopMask.set(mask_);
        } else if (source_.code[frame.source].op == Op::Block) {
            recordExit(frame, builder_.boolean(true));
        }
        copy(id);
        frames_.pop_back();
        mask_ = frame.exitMask.isSet() ? frame.exitMask.get() : frame.entryMask;
        mayBeEmpty_ = frame.exitMask.isSet() || frame.entryMayBeEmpty;
        if (frame.exitMask.isSet()) {
            skipIfWorthIt(id);
        }
    }

    void skipIfWorthIt(Id id) {
        if (costBefore_[structure_.end[frames_.back().innermostDivergent]] - costBefore_[id] > kMaxCostWithoutTest) {
            skipIfEmpty();
        }
    }

    void skipIfEmpty() {
        if (mayBeEmpty_) {
            builder_.breakIf(regionOf(frames_.back().innermostDivergent), !any(mask_));
            mayBeEmpty_ = false;
        }
    }

    Structure structure_;
    Shapes shapes_;
    std::vector<uint8_t> losesLanes_; ///< For each region, whether a partial Break passes through it.
    std::vector<uint8_t> hasBeenSet_;
    std::vector<uint64_t> costBefore_;
    std::vector<Frame> frames_;
    Value mask_;
    bool mayBeEmpty_ = false;
};

} // namespace

Function lowerMasks(const Function& function) {
    return MaskLowering(function).run();
}

} // namespace scoria::ir
