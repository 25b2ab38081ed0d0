#include "jit/passes/mask_tracker.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

constexpr uint64_t kMaxCostWithoutTest = 24;

} // namespace

MaskTracker::MaskTracker(const Function& function, Across across, bool speculates)
    : Rewriter(function, across == Across::Batches ? 2 : 1), structure_(function),
      shapes_(function, structure_, across), losesLanes_(function.code.size(), 0),
      firstSets_(function.code.size(), kNone), costBefore_(function.code.size() + 1, 0),
      maxCostWithoutTest_(speculates ? kMaxCostWithoutTest : 0) {
    masks_.fill(builder_.boolean(true));
    for (Id id = 0; id < function.code.size(); ++id) {
        const Instruction& instruction = function.code[id];
        costBefore_[id + 1] = costBefore_[id] + costOf(id);
        if (instruction.op == Op::Set) {
            firstSets_[instruction.a] = std::min(firstSets_[instruction.a], id);
        } else if (instruction.op == Op::Break && shapes_.isPartial(id)) {
            for (Id region = structure_.parent[id]; region != instruction.a; region = structure_.parent[region]) {
                losesLanes_[region] = 1;
            }
        }
    }
}

/// Whatever must never run with nothing active costs more than the limit.
uint64_t MaskTracker::costOf(Id id) const {
    const Instruction& instruction = source_.code[id];
    const Op op = instruction.op;
    if (op == Op::Load || op == Op::Store) {
        return shapes_.of(instruction.a).isVarying || shapes_.of(instruction.b).isVarying ? 16 : 2;
    }
    const OpInfo& info = opInfo(op);
    if (op == Op::Loop || (info.kind == OpKind::Effect && op != Op::Prefetch)) {
        return kMaxCostWithoutTest + 1;
    }
    if (info.isSlow) {
        return 8;
    }
    return info.kind <= OpKind::CrossLane ? 1 : 0;
}

Value MaskTracker::anyActive() {
    return mayBeEmpty_ ? anyLane(masks_[0] | masks_[copyCount_ - 1]) : builder_.boolean(true);
}

void MaskTracker::copyMasked(Id id, Value active) {
    const Instruction& old = source_.code[id];
    Instruction instruction = translated(id);
    if (!ignoresMask(old)) {
        instruction.c = (old.c == kNone ? active : valueOf(old.c) & active).id();
    }
    replace(id, builder_.emit(instruction));
}

void MaskTracker::lowerSet(Id id) {
    const Id declaration = source_.code[id].a;
    const Variable variable(valueOf(declaration));
    const Value value = valueOf(source_.code[id].b);
    const Id region = shapes_.exitRegion(declaration);
    const bool othersWait = region != kNone && shapes_.isDivergent(region) &&
                            (firstSets_[declaration] != id || frames_.back().innermostLoop >= region);
    variable.set(othersWait ? select(mask(), value, variable.get()) : value);
}

void MaskTracker::lowerControlFlow(Id id) {
    const Op op = source_.code[id].op;
    if (isRegion(op)) {
        enter(id);
    } else if (op == Op::Break) {
        leave(id);
    } else {
        close(id);
    }
}

void MaskTracker::enter(Id id) {
    const bool loops = source_.code[id].op == Op::Loop;
    const bool carriesMask = loops && (losesLanes_[id] != 0 || shapes_.isDivergent(id));
    Frame frame = {.source = id, .entryMasks = masks_, .entryMayBeEmpty = mayBeEmpty_};
    if (!frames_.empty()) {
        frame.innermostLoop = frames_.back().innermostLoop;
        frame.innermostDivergent = frames_.back().innermostDivergent;
    }
    frame.innermostLoop = loops ? id : frame.innermostLoop;
    frame.innermostDivergent = shapes_.isDivergent(id) ? frames_.size() : frame.innermostDivergent;
    forEachCopy([&] {
        frame.exitMasks[currentCopy_] = losesLanes_[id] != 0 ? declare(Type::Bool) : Variable{};
        frame.loopMasks[currentCopy_] = carriesMask ? builder_.variable(mask()) : Variable{};
    });
    frame.output =
        loops ? builder_.beginLoop(static_cast<Flags>(source_.code[id].flags & kStaysRolled)) : builder_.beginBlock();
    if (carriesMask) {
        forEachCopy([&] { mask() = frame.loopMasks[currentCopy_].get(); });
    }
    frames_.push_back(frame);
}

void MaskTracker::recordExit(const Frame& frame, Value condition) {
    if (const Variable exits = frame.exitMasks[currentCopy_]; exits.isSet()) {
        exits.set(shapes_.isDivergent(frame.source) ? exits.get() | (mask() & condition) : mask());
    }
}

void MaskTracker::leave(Id id) {
    const Instruction& instruction = source_.code[id];
    const Frame& target = *std::find_if(frames_.rbegin(), frames_.rend(),
                                        [&](const Frame& frame) { return frame.source == instruction.a; });
    forEachCopy([&] { recordExit(target, valueOf(instruction.b)); });
    if (shapes_.isPartial(id)) {
        forEachCopy([&] { mask() = mask() & !valueOf(instruction.b); });
        mayBeEmpty_ = true;
        skipIfWorthIt(id);
    } else {
        builder_.breakIf(target.output, valueOf(instruction.b), instruction.flags);
    }
}

void MaskTracker::close(Id id) {
    const Frame frame = frames_.back();
    if (frame.loopMasks[0].isSet()) {
        skipIfEmpty();
        forEachCopy([&] { frame.loopMasks[currentCopy_].set(mask()); });
    } else if (source_.code[frame.source].op == Op::Block) {
        forEachCopy([&] { recordExit(frame, builder_.boolean(true)); });
    }
    builder_.end(frame.output);
    frames_.pop_back();
    masks_ = frame.entryMasks;
    mayBeEmpty_ = frame.entryMayBeEmpty;
    if (frame.exitMasks[0].isSet()) {
        forEachCopy([&] { mask() = frame.exitMasks[currentCopy_].get(); });
        mayBeEmpty_ = true;
        skipIfWorthIt(id);
    }
}

void MaskTracker::skipIfWorthIt(Id id) {
    if (costBetween(id, structure_.end[frames_[frames_.back().innermostDivergent].source]) > maxCostWithoutTest_) {
        skipIfEmpty();
    }
}

void MaskTracker::skipIfEmpty() {
    builder_.breakIf(frames_[frames_.back().innermostDivergent].output, !anyActive());
    mayBeEmpty_ = false;
}

} // namespace scoria::ir
