// Estimates the longest chain of dependent instructions in a batch.
#include "jit/passes/passes.hpp"
#include "jit/passes/shapes.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

/// The CPU overlaps shorter chains with the next batch by itself.
constexpr uint32_t kLongChainCycles = 160;

} // namespace

uint32_t latencyOf(const Instruction& instruction) {
    const Op op = instruction.op;
    if (op == Op::Bitcast || op == Op::Get || op == Op::Set) {
        return 0;
    }
    if (op == Op::Load) {
        return 8;
    }
    return opInfo(op).isSlow ? 14 : isFloat(instruction.type) ? 3 : 2;
}

bool hasLongChain(const Function& function) {
    const Shapes acrossBatches(function, Structure(function), Across::Batches);
    constexpr uint32_t kLoopWeight = 4;
    std::vector<uint32_t> ready(function.code.size(), 0);
    uint32_t longest = 0;
    uint32_t loopDepth = 0;
    for (Id id = 0; id < function.code.size(); ++id) {
        const Instruction& instruction = function.code[id];
        loopDepth += instruction.op == Op::Loop ? 1 : 0;
        loopDepth -= instruction.op == Op::End && function.code[instruction.a].op == Op::Loop ? 1 : 0;
        forEachOperand(instruction, [&](Id operand) { ready[id] = std::max(ready[id], ready[operand]); });
        ready[id] += acrossBatches.isUniform(id) ? 0 : latencyOf(instruction) * (loopDepth != 0 ? kLoopWeight : 1);
        if (instruction.op == Op::Set) {
            ready[instruction.a] = ready[id];
        }
        longest = std::max(longest, ready[id]);
    }
    return longest >= kLongChainCycles;
}

} // namespace scoria::ir
