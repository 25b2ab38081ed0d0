// Calls a step of the interpreter from quick code.
#include "jit/quick/common/operations.hpp"
#include "jit/quick/common/staged_step.hpp"
#include "jit/quick/neon/frame.hpp"
#include "jit/quick/neon/values.hpp"

namespace scoria::jit::quick {
namespace {

/// An absent predicate holds, and any other absent operand is zero.
void stage(Values& values, Id operand, bool isPredicate, uint32_t offset) {
    Listing& out = values.out;
    const ir::Type type = operand == ir::kNone ? ir::Type::I64 : values.code[operand].type;
    for (uint32_t number = 0; number < kLanes * ir::sizeBytes(type) / kVectorBytes; ++number) {
        Vector part = operand == ir::kNone ? out.splat(isPredicate ? 1 : 0) : values.part(operand, number);
        part = type == ir::Type::Bool ? out.shift(Inst::kIdUshr_v, 4, part, 31) : part;
        out.store(inCallFrame(offset + number * kVectorBytes), part);
    }
}

} // namespace

void callInterpreter(Values& values, Id id, Target target) {
    Listing& out = values.out;
    const ir::Instruction& in = values.code[id];
    const Step step = stageStep(values.code, id, target, [&](Id operand, bool isPredicate, uint32_t offset) {
        stage(values, operand, isPredicate, offset);
    });
    out.offset(a64::x0, kBlob, out.addData(std::as_bytes(std::span(&step, 1))));
    out.emit(Inst::kIdMov, a64::x1, kCallFrame);
    out.emit(Inst::kIdLdr, a64::x2, a64::ptr(a64::x0, offsetof(Step, handler)));
    out.add(Form::Call, Inst::kIdBlr, a64::x2);
    values.defineEach(id, [&](uint32_t number) {
        Vector result = out.load(inCallFrame(step.result + number * kVectorBytes));
        return in.type == ir::Type::Bool ? out.onLanes(Inst::kIdNeg_v, 4, result) : result;
    });
}

} // namespace scoria::jit::quick
