// With barriers, each group of lanes keeps in its frame where it stopped. The loop runs every group from there to its
// next barrier, and goes round again until none has stopped at one.
#include "jit/compiler/routine_emitter.hpp"

#include "jit/compiler/memory.hpp"
#include "jit/passes/passes.hpp"
#include "scoria/limits.hpp"

namespace scoria::compiler {
namespace {

using ir::Id;
using ir::Op;

constexpr uint32_t kNotStarted = 0;
constexpr uint32_t kFinished = ~0U;

class RoutineEmitter {
public:
    RoutineEmitter(Emitter& emitter, const ir::LoweredFunction& lowered)
        : e_(emitter), lowered_(lowered), code_(lowered.function.code), values_(emitter, lowered),
          memory_{emitter, values_}, groups_(findAccessGroups(code_, values_.shapes())),
          hasBarriers_(ir::contains(lowered.function, Op::Barrier)),
          groupsPerBatch_(lowered.hasBothHalves ? 1 : kLanes / emitter.width()) {}

    jit::MemoryNeeds emit() {
        for (Id id = 0; id < lowered_.prologueSize; ++id) {
            emitInstruction(id);
        }
        for (size_t i = 0; i < values_.latePrologueCount(); ++i) {
            hasRunFlags_.push_back(e_.stackBuffer(1));
            e_.store(integerConstant(e_.integer(8), 0), hasRunFlags_.back());
        }
        const uint32_t scratchBytes = lowered_.function.scratchBytes;
        if (hasBarriers_) {
            bytesPerBatch_ = scratchBytes + groupsPerBatch_ * values_.frameBytes();
            emitRounds();
        } else {
            forEachGroup([&] { emitBody(); });
        }
        LLVMBuildRet(e_.builder(), e_.int64(0));
        return {hasBarriers_ ? 0 : scratchBytes, bytesPerBatch_};
    }

private:
    struct RegionLabels {
        Label top = nullptr;
        Label after = nullptr;
    };

    void forEachGroup(FunctionRef<void()> body) {
        Node counter = e_.local(e_.integer(32));
        e_.store(e_.int32(0), counter);
        Label top = e_.newLabel();
        Label after = e_.newLabel();
        e_.jump(top);
        e_.moveTo(top);
        Node index = e_.load(e_.integer(32), counter);
        Node batch = e_.binary(LLVMUDiv, index, groupsPerBatch_);
        Node part = groupsPerBatch_ == 1 ? e_.int32(0) : e_.binary(LLVMAnd, index, groupsPerBatch_ - 1);
        Node memory = e_.advance(e_.parameter(3), e_.binary(LLVMMul, e_.resize(batch, 64), bytesPerBatch_));
        frame_ = e_.advance(e_.advance(memory, lowered_.function.scratchBytes),
                            e_.binary(LLVMMul, part, values_.frameBytes()));
        Node second = e_.intrinsic("llvm.umin", {typeOf(batch)},
                                   {e_.binary(LLVMAdd, batch, 1), e_.binary(LLVMSub, e_.parameter(2), 1)});
        values_.setLaneGroup({{batch, second},
                              e_.binary(LLVMMul, part, e_.width()),
                              e_.cast(LLVMPtrToInt, memory, e_.integer(64)),
                              frame_});
        body();
        Node next = e_.binary(LLVMAdd, index, lowered_.batchesAtOnce);
        e_.store(next, counter);
        e_.branch(e_.compare(LLVMIntULT, next, e_.binary(LLVMMul, e_.parameter(2), groupsPerBatch_)), top, after);
        e_.moveTo(after);
    }

    void emitRounds() {
        forEachGroup([&] { e_.store(e_.int32(kNotStarted), frame_); });
        anyWaits_ = e_.local(e_.integer(1));
        Label round = e_.newLabel();
        Label after = e_.newLabel();
        e_.jump(round);
        e_.moveTo(round);
        e_.store(LLVMConstNull(e_.integer(1)), anyWaits_);
        forEachGroup([&] {
            nextGroup_ = e_.newLabel();
            resume_ = LLVMBuildSwitch(e_.builder(), e_.load(e_.integer(32), frame_), nextGroup_, 0);
            addResumePoint(kNotStarted);
            emitBody();
            stopAt(kFinished);
            e_.moveTo(nextGroup_);
        });
        e_.branch(e_.load(e_.integer(1), anyWaits_), round, after);
        e_.moveTo(after);
    }

    void stopAt(uint32_t point) {
        e_.store(e_.int32(point), frame_);
        e_.jump(nextGroup_);
    }

    void addResumePoint(uint32_t point) {
        Label label = e_.newLabel();
        LLVMAddCase(resume_, e_.int32(point), label);
        e_.moveTo(label);
    }

    void emitBody() {
        for (Id id = lowered_.prologueSize; id < code_.size(); ++id) {
            if (const std::vector<Id>* members = values_.latePrologueAt(id)) {
                emitOnce(*members);
            }
            if (!values_.runsOnce(id)) {
                emitInstruction(id);
            }
        }
    }

    void emitOnce(const std::vector<Id>& members) {
        Node flag = hasRunFlags_.back();
        hasRunFlags_.pop_back();
        Node no = integerConstant(e_.integer(8), 0);
        e_.choose(
            e_.compare(LLVMIntNE, e_.load(typeOf(no), flag), no), []() -> Node { return nullptr; },
            [&]() -> Node {
                e_.store(LLVMConstAllOnes(typeOf(no)), flag);
                for (const Id id : members) {
                    emitInstruction(id);
                }
                return nullptr;
            });
    }

    void emitInstruction(Id id) {
        values_.moveTo(id);
        if (code_[id].op == Op::Load || code_[id].op == Op::Store) {
            emitAccess(id);
        } else if (code_[id].op == Op::Declare) {
            values_.declare(id);
        } else if (code_[id].type != ir::Type::Void) {
            values_.define(id, emitValue(id));
        } else {
            emitStatement(id);
        }
    }

    void emitAccess(Id id) {
        if (const auto group = groups_.find(id); group != groups_.end()) {
            (code_[id].op == Op::Load ? emitLoads : emitStores)(memory_, group->second);
        }
    }

    Node emitValue(Id id) {
        const ir::Instruction& in = code_[id];
        const bool isUniform = values_.shapes().isUniform(in.a);
        switch (in.op) {
        case Op::Get: return values_.get(in.a);
        case Op::Atomic: return emitAtomic(memory_, in);
        case Op::Ballot: return e_.resize(e_.laneBits(values_.condition(in.a)), 32);
        case Op::Any: return isUniform ? values_.scalar(in.a) : e_.anyOfMask(values_.vector(in.a));
        case Op::Shuffle: return isUniform ? values_.scalar(in.a) : emitShuffle(in);
        case Op::QuadSwizzle:
            if (isUniform) {
                return values_.scalar(in.a);
            }
            return e_.shuffle(values_.vector(in.a), nullptr, e_.width(), [&](uint32_t i) {
                return i / 4 * 4 + static_cast<uint32_t>(in.immediate >> (i % 4 * 2) & 3);
            });
        case Op::Opaque:
        case Op::Load:
        case Op::Store:
        case Op::Declare:
        case Op::Set:
        case SCORIA_ARITHMETIC_OPS:
        case SCORIA_LEAF_OPS:
        case SCORIA_EFFECT_OPS:
        case SCORIA_REGION_OPS: break;
        }
        return values_.compute(id);
    }

    Node emitShuffle(const ir::Instruction& in) {
        const bool isBool = in.type == ir::Type::Bool;
        Node source = values_.vector(in.a);
        if (values_.shapes().isUniform(in.b)) {
            return e_.extract(isBool ? e_.toCondition(source) : source,
                              e_.binary(LLVMAnd, values_.scalar(in.b), kLanes - 1));
        }
        Node lanes = values_.vector(in.b);
        if (isBool) {
            Node words = e_.permute(e_.resize(source, 32), lanes);
            return e_.toMask(e_.compare(LLVMIntNE, words, LLVMConstNull(typeOf(words))));
        }
        Node bits = e_.bitcast(source, like(source, e_.integer(8 * ir::sizeBytes(in.type))));
        return e_.bitcast(e_.permute(bits, lanes), typeOf(source));
    }

    void emitStatement(Id id) {
        const ir::Instruction& in = code_[id];
        switch (in.op) {
        case Op::Set: values_.set(in.a, in.b); break;
        case Op::Prefetch: e_.prefetch(memory_.firstAddress(in)); break;
        case Op::Fence: emitFence(e_, in); break;
        case Op::Call:
            e_.call(e_.cast(LLVMIntToPtr, values_.scalar(in.a), e_.pointer()), e_.scalarType(ir::Type::Void),
                    {values_.scalar(in.b), values_.scalar(in.c), values_.scalar(in.d)});
            break;
        case Op::Barrier:
            e_.store(LLVMConstAllOnes(e_.integer(1)), anyWaits_);
            stopAt(++barrierCount_);
            addResumePoint(barrierCount_);
            break;
        case SCORIA_REGION_OPS: emitControlFlow(id); break;
        case Op::Opaque:
        case Op::Declare:
        case Op::Get:
        case SCORIA_ARITHMETIC_OPS:
        case SCORIA_LEAF_OPS:
        case SCORIA_CROSS_LANE_OPS:
        case SCORIA_ACCESS_OPS: refuseOperation(in.op);
        }
    }

    void emitControlFlow(Id id) {
        const ir::Instruction& in = code_[id];
        if (ir::isRegion(in.op)) {
            const RegionLabels labels = regions_[id] = {in.op == Op::Loop ? e_.newLabel() : nullptr, e_.newLabel()};
            if (labels.top != nullptr) {
                e_.jump(labels.top);
                e_.moveTo(labels.top);
            }
            return;
        }
        const RegionLabels labels = regions_[in.a];
        if (in.op == Op::Break) {
            Label next = e_.newLabel();
            e_.branch(values_.scalar(in.b), labels.after, next, (in.flags & ir::kUsual) != 0 ? Emitter::kLikely : 0);
            e_.moveTo(next);
        } else {
            if (labels.top != nullptr && lowered_.isInterruptible) {
                returnIfStopped(labels.top);
            } else {
                e_.jump(labels.top != nullptr ? labels.top : labels.after);
            }
            e_.moveTo(labels.after);
        }
    }

    void returnIfStopped(Label otherwise) {
        Label stopped = e_.newLabel();
        Node flag = e_.load(e_.integer(8), e_.parameter(4), true);
        e_.branch(e_.compare(LLVMIntEQ, flag, LLVMConstNull(typeOf(flag))), otherwise, stopped);
        e_.moveTo(stopped);
        LLVMBuildRet(e_.builder(), e_.int64(0));
    }

    Emitter& e_;
    const ir::LoweredFunction& lowered_;
    const std::vector<ir::Instruction>& code_;
    Values values_;
    MemoryContext memory_;
    std::unordered_map<Id, AccessGroup> groups_;
    std::unordered_map<Id, RegionLabels> regions_;
    std::vector<Node> hasRunFlags_; ///< One for each late prologue that is still to be emitted.
    bool hasBarriers_;
    uint32_t groupsPerBatch_;
    uint32_t bytesPerBatch_ = 0;
    uint32_t barrierCount_ = 0;
    Node frame_ = nullptr;
    Node anyWaits_ = nullptr;
    Node resume_ = nullptr;
    Label nextGroup_ = nullptr;
};

} // namespace

jit::MemoryNeeds emitRoutine(Emitter& emitter, const ir::LoweredFunction& lowered) {
    return RoutineEmitter(emitter, lowered).emit();
}

} // namespace scoria::compiler
