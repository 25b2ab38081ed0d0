#include "jit/quick/common/control.hpp"

#include "jit/quick/avx2/frame.hpp"
#include "jit/quick/avx2/values.hpp"

#include <ranges>

namespace scoria::jit::quick {
namespace {

using asmjit::imm;

/// With rcx, which keeps the stack aligned.
constexpr x86::Gp kSavedRegisters[] = {x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15, x86::rcx};

/// Moves kBatchFrame to `from`, plus a size that the blob's header has once all homes are known.
void advanceBatchFrame(Listing& out, const x86::Gp& from, size_t fieldOffset) {
    const auto offset = static_cast<int32_t>(offsetof(BlobHeader, memory) + fieldOffset);
    out.emit(kIdMov, x86::eax, x86::dword_ptr(Listing::kHeader, offset));
    out.emit(kIdLea, kBatchFrame, x86::ptr(from, x86::rax));
}

x86::Mem anyBatchWaits() {
    return inCallFrame(offsetof(CallFrame, anyBatchWaits), 1);
}

} // namespace

void Control::enter() {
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

void Control::leave() {
    out_.emit(kIdMov, x86::rax, kInstructionsRun);
    for (const x86::Gp& saved : kSavedRegisters | std::views::reverse) {
        out_.emit(kIdPop, saved);
    }
    out_.emit(kIdVzeroupper);
    out_.emit(kIdRet);
}

void Control::startBatches() {
    if (hasBarriers_) {
        advanceBatchFrame(out_, kCallFrame, offsetof(MemoryNeeds, bytesPerCall));
    } else {
        out_.emit(kIdLea, kBatchFrame, inCallFrame(sizeof(CallFrame)));
    }
    out_.emit(kIdXor, kBatch, kBatch);
}

void Control::nextBatch(const Label& top) {
    if (hasBarriers_) {
        advanceBatchFrame(out_, kBatchFrame, offsetof(MemoryNeeds, bytesPerBatch));
    }
    out_.emit(kIdInc, kBatch);
    out_.emit(kIdCmp, kBatch, kBatchCount);
    out_.add(Form::Jump, kIdJb, top);
}

void Control::resumeAt(const Label& label) {
    out_.emit(kIdLea, x86::rax, x86::ptr(label));
    out_.emit(kIdMov, x86::qword_ptr(kBatchFrame, static_cast<int32_t>(scratchBytes_)), x86::rax);
}

void Control::resume() {
    out_.add(Form::Jump, kIdJmp, x86::qword_ptr(kBatchFrame, static_cast<int32_t>(scratchBytes_)));
}

void Control::setAnyBatchWaits(bool waits) {
    out_.emit(kIdMov, anyBatchWaits(), imm(waits ? 1 : 0));
}

void Control::jump(const Label& target) {
    out_.add(Form::Jump, kIdJmp, target);
}

void Control::jumpIfAny(Id condition, bool isNegated, const Label& target) {
    const Vector lanes = values_.eitherPart(condition);
    out_.emit(kIdVtestps, lanes, lanes);
    out_.add(Form::Jump, isNegated ? kIdJz : kIdJnz, target);
}

void Control::jumpIfAnyBatchWaits(const Label& target) {
    out_.emit(kIdCmp, anyBatchWaits(), imm(0));
    out_.add(Form::Jump, kIdJne, target);
}

void Control::jumpIfStopped(const Label& target) {
    out_.emit(kIdCmp, x86::byte_ptr(kStopFlag), imm(0));
    out_.add(Form::Jump, kIdJne, target);
}

void Control::defineFromFrame(Id id) {
    const ir::Instruction& in = values_.code[id];
    if (in.op == ir::Op::Argument) {
        values_.define(id, 0,
                       out_.define(kIdVpbroadcastq, inCallFrame(offsetof(CallFrame, arguments) + 8 * in.immediate)));
    } else if (in.op == ir::Op::Batch) {
        values_.define(id, 0, values_.broadcast(kBatch));
    } else {
        out_.emit(kIdLea, x86::rax, x86::ptr(kBatchFrame, static_cast<int32_t>(in.immediate)));
        values_.define(id, 0, values_.broadcast(x86::rax));
    }
}

void Control::call(const ir::Instruction& in) {
    values_.extract(x86::rax, in.a);
    values_.extract(x86::rdi, in.b);
    values_.extract(x86::rsi, in.c);
    values_.extract(x86::rdx, in.d);
    out_.add(Form::Call, kIdCall, x86::rax);
}

// x86 keeps accesses in the order that acquiring and releasing ask for.
void Control::fence(ir::Ordering /*ordering*/) {}

} // namespace scoria::jit::quick
