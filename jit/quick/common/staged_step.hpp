// For a call of the interpreter, the operands go to the call frame, laid out as its registers, and the step lies among
// the constants. It holds the address of its handler, so quick code is good only in the process that made it.
#pragma once

#include "jit/interpreter/steps.hpp"
#include "jit/quick/common/call_frame.hpp"

namespace scoria::jit::quick {

/// Has `stage(operand, isPredicate, offset)` put each operand in the call frame, and gives the step that reads them.
template <typename Stage>
Step stageStep(const std::vector<ir::Instruction>& code, ir::Id id, Target target, const Stage& stage) {
    const auto slot = [](size_t number) {
        return static_cast<uint32_t>(offsetof(CallFrame, staging) + number * sizeof(CallFrame::staging[0]));
    };
    const ir::Instruction& in = code[id];
    for (size_t i = 0; i < ir::kOperands.size(); ++i) {
        if (const ir::Id operand = in.*ir::kOperands[i]; operand != ir::kNone || in.op == ir::Op::Atomic) {
            stage(operand, ir::kOperands[i] == &ir::Instruction::c, slot(i + 1));
        }
    }
    const Handler handler = handlerFor(in, {.typeOfA = code[in.a].type}, target);
    return {handler, slot(0), slot(1), slot(2), slot(3), slot(4), slot(5), in.immediate};
}

} // namespace scoria::jit::quick
