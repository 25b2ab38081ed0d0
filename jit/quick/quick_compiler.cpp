// The frame of a routine and its control flow. With barriers, each batch keeps the address that it goes on from. The
// loop runs every batch from there to its next barrier, and goes round again until none has stopped at one.
#include "jit/quick/quick_compiler.hpp"

#include "jit/quick/common/call_frame.hpp"
#include "jit/quick/common/control.hpp"
#include "jit/quick/common/operations.hpp"
#include "scoria/function_ref.hpp"

#if defined(__aarch64__)
#include "jit/quick/neon/assemble.hpp"
#include "jit/quick/neon/memory.hpp"
#else
#include "jit/quick/avx2/assemble.hpp"
#include "jit/quick/avx2/memory.hpp"
#endif

#include <numeric>

namespace scoria::jit::quick {
namespace {

using ir::Op;

class RoutineSelector {
public:
    RoutineSelector(Listing& listing, const ir::LoweredFunction& lowered, Target target)
        : out_(listing), lowered_(lowered), code_(lowered.function.code), target_(target),
          hasBarriers_(ir::contains(lowered.function, Op::Barrier)), values_(listing, lowered.function),
          control_(listing, values_, lowered.function.scratchBytes, hasBarriers_),
          groups_(findAccessGroups(code_, values_.shapes)), labels_(code_.size()) {}

    MemoryNeeds run() {
        control_.enter();
        addresses_.emplace(values_);
        select(0, lowered_.prologueSize);
        const auto body = [&] { select(lowered_.prologueSize, static_cast<Id>(code_.size())); };
        hasBarriers_ ? runInRounds(body) : forEachBatch(body);
        out_.add(Form::Entry, 0, exit_);
        control_.leave();
        const uint32_t scratchBytes = lowered_.function.scratchBytes;
        constexpr uint32_t kFixedBytes = sizeof(CallFrame);
        return hasBarriers_ ? MemoryNeeds{kFixedBytes, scratchBytes + kVectorBytes}
                            : MemoryNeeds{kFixedBytes + scratchBytes};
    }

private:
    void forEachBatch(FunctionRef<void()> body) {
        control_.startBatches();
        const Label top = out_.newLabel();
        out_.add(Form::Loop, 0, top);
        body();
        control_.nextBatch(top);
        out_.add(Form::EndLoop, 0);
    }

    void runInRounds(FunctionRef<void()> body) {
        const Label start = out_.newLabel();
        const Label round = out_.newLabel();
        forEachBatch([&] { control_.resumeAt(start); });
        out_.add(Form::Loop, 0, round);
        control_.setAnyBatchWaits(false);
        forEachBatch([&] {
            control_.resume();
            out_.add(Form::Entry, 0, start);
            body();
            control_.resumeAt(nextBatch_);
            out_.add(Form::Entry, 0, nextBatch_);
        });
        control_.jumpIfAnyBatchWaits(round);
        out_.add(Form::EndLoop, 0);
    }

    void barrier() {
        const Label after = out_.newLabel();
        control_.resumeAt(after);
        control_.setAnyBatchWaits(true);
        control_.jump(nextBatch_);
        out_.add(Form::Barrier, 0);
        out_.add(Form::Entry, 0, after);
    }

    /// A Constant, or the Lane.
    Vector constant(const ir::Instruction& in, uint32_t part) {
        if (in.op == Op::Constant) {
            const auto word = static_cast<uint32_t>(in.type == ir::Type::Bool ? 0 - in.immediate : in.immediate);
            return ir::sizeBytes(in.type) == 8 ? out_.splatPair(in.immediate) : out_.splat(word);
        }
        Words numbers;
        std::iota(numbers.begin(), numbers.end(), part * kVectorLanes);
        return out_.constant(numbers);
    }

    /// A variable that the exits of a region set keeps its value for as long as anything can read it.
    void variable(Id id) {
        const ir::Instruction& in = code_[id];
        if (in.op == Op::Declare) {
            values_.defineEach(id, [&](uint32_t) { return out_.variable(); });
        } else if (in.op == Op::Get) {
            const bool mayChange = values_.shapes.exitRegion(in.a) == ir::kNone;
            values_.defineEach(id, [&](uint32_t part) {
                return mayChange ? out_.copy(values_.part(in.a, part), Form::Get) : values_.part(in.a, part);
            });
        } else {
            for (uint32_t part = 0; part < values_.partCount(in.a); ++part) {
                out_.add(Form::Set, 0, values_.part(in.a, part), values_.part(in.b, part));
            }
        }
    }

    void branch(Id condition, const Label& target) {
        const bool isNegated = code_[condition].op == Op::Not;
        condition = isNegated ? code_[condition].a : condition;
        if (!isNegated && values_.constantOf(condition) == 1) {
            control_.jump(target);
            return;
        }
        control_.jumpIfAny(code_[condition].op == Op::Any ? code_[condition].a : condition, isNegated, target);
    }

    /// A region has a label for its end. A loop has the next one too, for its top.
    void controlFlow(Id id) {
        const ir::Instruction& in = code_[id];
        if (ir::isRegion(in.op)) {
            labels_[id] = out_.newLabel().id();
            if (in.op == Op::Loop) {
                out_.add(Form::Loop, 0, out_.newLabel());
            }
        } else if (in.op == Op::Break) {
            branch(in.b, Label(labels_[in.a]));
        } else {
            if (code_[in.a].op == Op::Loop) {
                repeat(Label(labels_[in.a] + 1));
            }
            out_.add(Form::Label, 0, Label(labels_[in.a]));
        }
    }

    void repeat(const Label& top) {
        if (lowered_.isInterruptible) {
            control_.jumpIfStopped(exit_);
        }
        control_.jump(top);
        out_.add(Form::EndLoop, 0);
    }

    void access(Id id) {
        if (const auto group = groups_.find(id); group != groups_.end()) {
            (code_[id].op == Op::Load ? selectLoads : selectStores)(*addresses_, group->second);
        }
    }

    /// False if the interpreter has to do it.
    bool selectOne(Id id) {
        const ir::Instruction& in = code_[id];
        switch (in.op) {
        case SCORIA_NUMBER_OPS:
        case SCORIA_INTEGER_OPS:
        case SCORIA_PACKED_OPS:
        case SCORIA_FLOAT_OPS:
        case Op::Select: return selectArithmetic(values_, id);
        case SCORIA_CONVERSION_OPS: return selectConversion(values_, id);
        case SCORIA_CROSS_LANE_OPS: return selectCrossLane(values_, id);
        case Op::Atomic: return false;
        case Op::Constant:
        case Op::Lane: values_.defineEach(id, [&](uint32_t part) { return constant(in, part); }); break;
        case Op::Argument:
        case Op::Batch:
        case Op::Scratch: control_.defineFromFrame(id); break;
        case SCORIA_VARIABLE_OPS: variable(id); break;
        case SCORIA_REGION_OPS: controlFlow(id); break;
        case Op::Load:
        case Op::Store: access(id); break;
        case Op::Prefetch: addresses_->prefetch(in); break;
        case Op::Call: control_.call(in); break;
        case Op::Barrier: barrier(); break;
        case Op::Fence: control_.fence(orderingOf(in)); break;
        case Op::Opaque: refuseOperation(in.op);
        }
        return true;
    }

    void select(Id first, Id last) {
        for (Id id = first; id < last; ++id) {
            if (!selectOne(id)) {
                callInterpreter(values_, id, target_);
            }
        }
    }

    Listing& out_;
    const ir::LoweredFunction& lowered_;
    const std::vector<ir::Instruction>& code_;
    Target target_;
    bool hasBarriers_;
    Values values_;
    Control control_;
    std::unordered_map<Id, ir::AccessGroup> groups_;
    std::optional<Addresses> addresses_;
    std::vector<uint32_t> labels_;
    Label exit_ = out_.newLabel();
    Label nextBatch_ = out_.newLabel();
};

} // namespace

bool hasBackEnd(Target target) {
    return target.hasFusedMultiplyAdd && target.vectorLanes >= kVectorLanes;
}

CompileResult compile(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly) {
    Listing listing(2 * lowered.function.code.size());
    const MemoryNeeds memory = RoutineSelector(listing, lowered, target).run();
    return assemble(listing, memory, wantsAssembly);
}

} // namespace scoria::jit::quick
