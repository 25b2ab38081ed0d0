// Calls a step of the interpreter from quick code.
#include "jit/quick/avx2/frame.hpp"
#include "jit/quick/avx2/values.hpp"
#include "jit/quick/common/operations.hpp"
#include "jit/quick/common/staged_step.hpp"

namespace scoria::jit::quick {
namespace {

/// An absent predicate holds, and any other absent operand is zero.
void stage(Values& values, Id operand, bool isPredicate, uint32_t offset) {
    Listing& out = values.out;
    const ir::Type type = operand == ir::kNone ? ir::Type::I64 : values.code[operand].type;
    for (uint32_t number = 0; number < kLanes * ir::sizeBytes(type) / kVectorBytes; ++number) {
        Vector part = operand == ir::kNone ? out.splat(isPredicate ? 1 : 0) : values.part(operand, number);
        part = type == ir::Type::Bool ? out.shift(kIdVpsrld, part, 31) : part;
        out.emit(kIdVmovaps, inCallFrame(offset + number * kVectorBytes), part);
    }
}

} // namespace

void callInterpreter(Values& values, Id id, Target target) {
    Listing& out = values.out;
    const ir::Instruction& in = values.code[id];
    const Step step = stageStep(values.code, id, target, [&](Id operand, bool isPredicate, uint32_t offset) {
        stage(values, operand, isPredicate, offset);
    });
    out.emit(kIdLea, x86::rdi, out.data(std::as_bytes(std::span(&step, 1))));
    out.emit(kIdMov, x86::rsi, kCallFrame);
    out.add(Form::Call, kIdCall, x86::qword_ptr(x86::rdi, offsetof(Step, handler)));
    values.defineEach(id, [&](uint32_t number) {
        const x86::Mem result = inCallFrame(step.result + number * kVectorBytes);
        return in.type == ir::Type::Bool ? out.define(kIdVpsubd, out.splat(0), result) : out.define(kIdVmovaps, result);
    });
}

} // namespace scoria::jit::quick
