// The operands go to the call frame, laid out as the interpreter's registers, and the step lies among the constants. It
// holds the address of its handler, so quick code is good only in the process that made it.
#include "jit/interpreter/steps.hpp"
#include "jit/quick/avx2/frame.hpp"
#include "jit/quick/avx2/values.hpp"
#include "jit/quick/common/operations.hpp"

namespace scoria::jit::quick {
namespace {

constexpr uint32_t stagingOffset(size_t number) {
    return static_cast<uint32_t>(offsetof(CallFrame, staging) + number * sizeof(CallFrame::staging[0]));
}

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
    for (size_t i = 0; i < ir::kOperands.size(); ++i) {
        if (const Id operand = in.*ir::kOperands[i]; operand != ir::kNone || in.op == ir::Op::Atomic) {
            stage(values, operand, ir::kOperands[i] == &ir::Instruction::c, stagingOffset(i + 1));
        }
    }
    const Step step = {handlerFor(in, {.typeOfA = values.code[in.a].type}, target),
                       stagingOffset(0),
                       stagingOffset(1),
                       stagingOffset(2),
                       stagingOffset(3),
                       stagingOffset(4),
                       stagingOffset(5),
                       in.immediate};
    out.emit(kIdLea, x86::rdi, out.data(std::as_bytes(std::span(&step, 1))));
    out.emit(kIdMov, x86::rsi, kCallFrame);
    out.add(Form::Call, kIdCall, x86::qword_ptr(x86::rdi, offsetof(Step, handler)));
    values.defineEach(id, [&](uint32_t number) {
        const x86::Mem result = inCallFrame(stagingOffset(0) + number * kVectorBytes);
        return in.type == ir::Type::Bool ? out.define(kIdVpsubd, out.splat(0), result) : out.define(kIdVmovaps, result);
    });
}

} // namespace scoria::jit::quick
