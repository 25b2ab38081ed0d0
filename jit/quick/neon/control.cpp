#include "jit/quick/common/control.hpp"

#include "jit/quick/neon/frame.hpp"
#include "jit/quick/neon/values.hpp"

#include <ranges>

namespace scoria::jit::quick {
namespace {

using a64::CondCode;
using asmjit::imm;

struct SavedPair {
    a64::Reg first;
    a64::Reg second;
};

/// A function keeps the low halves of v8 to v15 for its caller.
constexpr SavedPair kSavedPairs[] = {{a64::x29, a64::x30}, {a64::x19, a64::x20}, {a64::x21, a64::x22},
                                     {a64::x23, a64::x24}, {a64::x25, a64::x26}, {a64::d8, a64::d9},
                                     {a64::d10, a64::d11}, {a64::d12, a64::d13}, {a64::d14, a64::d15}};

void jumpIf(Listing& out, CondCode condition, const Label& target) {
    out.add(Form::Jump, Inst::kIdB, target, imm(static_cast<uint32_t>(condition)));
}

void jumpIfByteIsSet(Listing& out, const a64::Mem& byte, const Label& target) {
    out.emit(Inst::kIdLdrb, a64::w0, byte);
    out.emit(Inst::kIdCmp, a64::w0, imm(0));
    jumpIf(out, CondCode::kNE, target);
}

/// Moves kBatchFrame to `from`, plus a size that the blob's header has once all homes are known.
void advanceBatchFrame(Listing& out, const a64::Gp& from, size_t fieldOffset) {
    out.emit(Inst::kIdLdr, a64::w0, a64::ptr(kBlob, static_cast<int32_t>(offsetof(BlobHeader, memory) + fieldOffset)));
    out.emit(Inst::kIdAdd, kBatchFrame, from, a64::x0);
}

} // namespace

void Control::enter() {
    for (const auto& [first, second] : kSavedPairs) {
        out_.emit(first.isGp() ? Inst::kIdStp : Inst::kIdStp_v, first, second, a64::ptr_pre(a64::sp, -16));
    }
    out_.emit(Inst::kIdMov, kBlob, kBlobOnEntry);
    out_.emit(Inst::kIdMov, kCallFrame, a64::x3);
    out_.emit(Inst::kIdStr, a64::x0, inCallFrame(offsetof(CallFrame, arguments)));
    out_.emit(Inst::kIdStr, a64::x1, inCallFrame(offsetof(CallFrame, arguments) + 8));
    out_.emit(Inst::kIdMov, kBatchCount, a64::w2);
    out_.emit(Inst::kIdMov, kStopFlag, a64::x4);
    out_.emit(Inst::kIdMov, kInstructionsRun, imm(0));
}

void Control::leave() {
    out_.emit(Inst::kIdMov, a64::x0, kInstructionsRun);
    for (const auto& [first, second] : kSavedPairs | std::views::reverse) {
        out_.emit(first.isGp() ? Inst::kIdLdp : Inst::kIdLdp_v, first, second, a64::ptr_post(a64::sp, 16));
    }
    out_.emit(Inst::kIdRet, a64::x30);
}

void Control::startBatches() {
    if (hasBarriers_) {
        advanceBatchFrame(out_, kCallFrame, offsetof(MemoryNeeds, bytesPerCall));
    } else {
        out_.offset(kBatchFrame, kCallFrame, sizeof(CallFrame));
    }
    out_.emit(Inst::kIdMov, kBatch, imm(0));
}

void Control::nextBatch(const Label& top) {
    if (hasBarriers_) {
        advanceBatchFrame(out_, kBatchFrame, offsetof(MemoryNeeds, bytesPerBatch));
    }
    out_.emit(Inst::kIdAdd, kBatch, kBatch, imm(1));
    out_.emit(Inst::kIdCmp, kBatch, kBatchCount);
    jumpIf(out_, CondCode::kLO, top);
}

void Control::resumeAt(const Label& label) {
    out_.emit(Inst::kIdAdr, a64::x0, label);
    out_.emit(Inst::kIdStr, a64::x0, out_.reach(kBatchFrame, scratchBytes_, 8));
}

void Control::resume() {
    out_.emit(Inst::kIdLdr, a64::x0, out_.reach(kBatchFrame, scratchBytes_, 8));
    out_.add(Form::Jump, Inst::kIdBr, a64::x0);
}

void Control::setAnyBatchWaits(bool waits) {
    out_.emit(Inst::kIdMov, a64::w0, imm(waits ? 1 : 0));
    out_.emit(Inst::kIdStrb, a64::w0, inCallFrame(offsetof(CallFrame, anyBatchWaits)));
}

void Control::jump(const Label& target) {
    out_.add(Form::Jump, Inst::kIdB, target);
}

void Control::jumpIfAny(Id condition, bool isNegated, const Label& target) {
    const Vector lanes = values_.eitherPart(condition);
    const bool isUniform = values_.shapes.isUniform(condition);
    values_.extractPair(a64::x0, isUniform ? lanes : out_.onLanes(Inst::kIdUmaxp_v, 4, lanes, lanes), 0);
    out_.emit(Inst::kIdCmp, a64::x0, imm(0));
    jumpIf(out_, isNegated ? CondCode::kEQ : CondCode::kNE, target);
}

void Control::jumpIfAnyBatchWaits(const Label& target) {
    jumpIfByteIsSet(out_, inCallFrame(offsetof(CallFrame, anyBatchWaits)), target);
}

void Control::jumpIfStopped(const Label& target) {
    jumpIfByteIsSet(out_, a64::ptr(kStopFlag), target);
}

void Control::defineFromFrame(Id id) {
    const ir::Instruction& in = values_.code[id];
    if (in.op == ir::Op::Argument) {
        out_.emit(Inst::kIdLdr, a64::x0, inCallFrame(offsetof(CallFrame, arguments) + 8 * in.immediate));
    } else if (in.op == ir::Op::Scratch) {
        out_.offset(a64::x0, kBatchFrame, static_cast<int64_t>(in.immediate));
    }
    values_.define(id, 0, values_.broadcast(in.op == ir::Op::Batch ? kBatch : a64::x0));
}

void Control::call(const ir::Instruction& in) {
    values_.extract(a64::x3, in.a);
    values_.extract(a64::x0, in.b);
    values_.extract(a64::x1, in.c);
    values_.extract(a64::x2, in.d);
    out_.add(Form::Call, Inst::kIdBlr, a64::x3);
}

void Control::fence(ir::Ordering ordering) {
    // Among the cores that share memory, it orders loads before all later accesses, or else all accesses.
    constexpr uint32_t kInnerShareableLoads = 9;
    constexpr uint32_t kInnerShareable = 11;
    if (ordering != ir::Ordering::Relaxed) {
        out_.emit(Inst::kIdDmb, imm(ordering == ir::Ordering::Acquire ? kInnerShareableLoads : kInnerShareable));
    }
}

} // namespace scoria::jit::quick
