// The frame of a routine and its control flow. With barriers, each batch keeps the address that it goes on from. The
// loop runs every batch from there to its next barrier, and goes round again until none has stopped at one.
#include "jit/quick/quick_compiler.hpp"

#include "jit/quick/assemble.hpp"
#include "jit/quick/frame.hpp"
#include "jit/quick/memory.hpp"
#include "jit/quick/operations.hpp"
#include "scoria/function_ref.hpp"

#include <numeric>
#include <ranges>

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::Op;

/// With rcx, which keeps the stack aligned.
constexpr x86::Gp kSavedRegisters[] = {x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15, x86::rcx};

class RoutineSelector {
public:
    RoutineSelector(Listing& listing, const ir::LoweredFunction& lowered, Target target)
        : out_(listing), lowered_(lowered), code_(lowered.function.code), target_(target),
          hasBarriers_(ir::contains(lowered.function, Op::Barrier)), values_(listing, lowered.function),
          groups_(findAccessGroups(code_, values_.shapes)), labels_(code_.size()) {}

    MemoryNeeds run() {
        enter();
        addresses_.emplace(values_);
        select(0, lowered_.prologueSize);
        const auto body = [&] { select(lowered_.prologueSize, static_cast<Id>(code_.size())); };
        hasBarriers_ ? runInRounds(body) : forEachBatch(body);
        leave();
        const uint32_t scratchBytes = lowered_.function.scratchBytes;
        constexpr uint32_t kFixedBytes = sizeof(CallFrame);
        return hasBarriers_ ? MemoryNeeds{kFixedBytes, scratchBytes + kVectorBytes}
                            : MemoryNeeds{kFixedBytes + scratchBytes};
    }

private:
    void jump(InstId instruction, const Operand& target) { out_.add(Form::Jump, instruction, target); }

    void enter() {
        for (const x86::Gp& saved : kSavedRegisters) {
            out_.emit(kIdPush, saved);
        }
        out_.emit(kIdMov, kCallFrame, x86::rcx);
        out_.emit(kIdMov, inCallFrame(offsetof(CallFrame, arguments)), x86::rdi);
        out_.emit(kIdMov, inCallFrame(offsetof(CallFrame, arguments) + 8), x86::rsi);
        out_.emit(kIdMov, kBatchCount, x86::edx);
        out_.emit(kIdMov, kStopFlag, x86::r8);
        out_.emit(kIdXor, kInstructionsRun, kInstructionsRun);
    }

    void leave() {
        out_.add(Form::Entry, 0, exit_);
        out_.emit(kIdMov, x86::rax, kInstructionsRun);
        for (const x86::Gp& saved : kSavedRegisters | std::views::reverse) {
            out_.emit(kIdPop, saved);
        }
        out_.emit(kIdVzeroupper);
        out_.emit(kIdRet);
    }

    /// Moves kBatchFrame to `from`, plus a size that the blob's header has once all homes are known.
    void advanceBatchFrame(const x86::Gp& from, size_t fieldOffset) {
        const auto offset = static_cast<int32_t>(offsetof(BlobHeader, memory) + fieldOffset);
        out_.emit(kIdMov, x86::eax, x86::dword_ptr(Listing::kHeader, offset));
        out_.emit(kIdLea, kBatchFrame, x86::ptr(from, x86::rax));
    }

    void forEachBatch(FunctionRef<void()> body) {
        if (hasBarriers_) {
            advanceBatchFrame(kCallFrame, offsetof(MemoryNeeds, bytesPerCall));
        } else {
            out_.emit(kIdLea, kBatchFrame, inCallFrame(sizeof(CallFrame)));
        }
        out_.emit(kIdXor, kBatch, kBatch);
        const Label top = out_.newLabel();
        out_.add(Form::Loop, 0, top);
        body();
        if (hasBarriers_) {
            advanceBatchFrame(kBatchFrame, offsetof(MemoryNeeds, bytesPerBatch));
        }
        out_.emit(kIdInc, kBatch);
        out_.emit(kIdCmp, kBatch, kBatchCount);
        jump(kIdJb, top);
        out_.add(Form::EndLoop, 0);
    }

    [[nodiscard]] x86::Mem resumeAddress() const {
        return x86::qword_ptr(kBatchFrame, static_cast<int32_t>(lowered_.function.scratchBytes));
    }

    void resumeAt(const Label& label) {
        out_.emit(kIdLea, x86::rax, x86::ptr(label));
        out_.emit(kIdMov, resumeAddress(), x86::rax);
    }

    void runInRounds(FunctionRef<void()> body) {
        const Label start = out_.newLabel();
        const Label round = out_.newLabel();
        forEachBatch([&] { resumeAt(start); });
        out_.add(Form::Loop, 0, round);
        out_.emit(kIdMov, anyBatchWaits_, imm(0));
        forEachBatch([&] {
            jump(kIdJmp, resumeAddress());
            out_.add(Form::Entry, 0, start);
            body();
            resumeAt(nextBatch_);
            out_.add(Form::Entry, 0, nextBatch_);
        });
        out_.emit(kIdCmp, anyBatchWaits_, imm(0));
        jump(kIdJne, round);
        out_.add(Form::EndLoop, 0);
    }

    void barrier() {
        const Label after = out_.newLabel();
        resumeAt(after);
        out_.emit(kIdMov, anyBatchWaits_, imm(1));
        jump(kIdJmp, nextBatch_);
        out_.add(Form::Barrier, 0);
        out_.add(Form::Entry, 0, after);
    }

    Vector leaf(const ir::Instruction& in, uint32_t part) {
        if (in.op == Op::Constant) {
            const auto word = static_cast<uint32_t>(in.type == ir::Type::Bool ? 0 - in.immediate : in.immediate);
            return ir::sizeBytes(in.type) == 8 ? out_.splatPair(in.immediate) : out_.splat(word);
        }
        if (in.op == Op::Argument) {
            return out_.define(kIdVpbroadcastq, inCallFrame(offsetof(CallFrame, arguments) + 8 * in.immediate));
        }
        if (in.op == Op::Batch) {
            return values_.broadcast(kBatch);
        }
        if (in.op == Op::Scratch) {
            out_.emit(kIdLea, x86::rax, x86::ptr(kBatchFrame, static_cast<int32_t>(in.immediate)));
            return values_.broadcast(x86::rax);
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
            jump(kIdJmp, target);
            return;
        }
        const Vector lanes = eitherPart(values_, code_[condition].op == Op::Any ? code_[condition].a : condition);
        out_.emit(kIdVtestps, lanes, lanes);
        jump(isNegated ? kIdJz : kIdJnz, target);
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
            out_.emit(kIdCmp, x86::byte_ptr(kStopFlag), imm(0));
            jump(kIdJne, exit_);
        }
        jump(kIdJmp, top);
        out_.add(Form::EndLoop, 0);
    }

    void call(const ir::Instruction& in) {
        values_.extract(x86::rax, in.a);
        values_.extract(x86::rdi, in.b);
        values_.extract(x86::rsi, in.c);
        values_.extract(x86::rdx, in.d);
        out_.add(Form::Call, kIdCall, x86::rax);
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
        case SCORIA_LEAF_OPS: values_.defineEach(id, [&](uint32_t part) { return leaf(in, part); }); break;
        case SCORIA_VARIABLE_OPS: variable(id); break;
        case SCORIA_REGION_OPS: controlFlow(id); break;
        case Op::Load:
        case Op::Store: access(id); break;
        case Op::Prefetch: out_.emit(kIdPrefetcht0, addresses_->first(in)); break;
        case Op::Call: call(in); break;
        case Op::Barrier: barrier(); break;
        // x86 keeps accesses in the order that acquiring and releasing ask for.
        case Op::Fence: break;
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
    std::unordered_map<Id, ir::AccessGroup> groups_;
    std::optional<Addresses> addresses_;
    std::vector<uint32_t> labels_;
    Label exit_ = out_.newLabel();
    Label nextBatch_ = out_.newLabel();
    x86::Mem anyBatchWaits_ = inCallFrame(offsetof(CallFrame, anyBatchWaits), 1);
};

} // namespace

bool hasBackEnd(Target target) {
    return target.architecture == Architecture::X86_64 && target.vectorLanes >= kVectorLanes;
}

CompileResult compile(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly) {
    Listing listing(2 * lowered.function.code.size());
    const MemoryNeeds memory = RoutineSelector(listing, lowered, target).run();
    return assemble(listing, memory, wantsAssembly);
}

} // namespace scoria::jit::quick
