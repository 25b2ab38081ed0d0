#include "jit/passes/lower.hpp"

#include "jit/passes/passes.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

Function cleanedUp(const Function& function) {
    Function result = promoteVariables(function);
    removeDeadCode(result);
    return result;
}

LoweredFunction hoisted(Function function) {
    const Id prologueSize = hoistInvariants(function);
    return {std::move(function), prologueSize};
}

} // namespace

bool contains(const Function& function, Op op) {
    return std::any_of(function.code.begin(), function.code.end(),
                       [&](const Instruction& instruction) { return instruction.op == op; });
}

LoweredFunction lower(const Function& function) {
    return hoisted(cleanedUp(lowerMasks(fuseMultiplyAdds(cleanedUp(function)))));
}

LoweredFunction optimize(const LoweredFunction& lowered, bool mayPairBatches) {
    constexpr int kMaxUnrolledDepth = 3;
    // This shares the values that hoisting has brought together.
    Function function = cleanedUp(lowered.function);
    for (int depth = 0; depth < kMaxUnrolledDepth; ++depth) {
        const std::optional<Function> unrolled = unrollLoops(function);
        if (!unrolled) {
            break;
        }
        function = cleanedUp(*unrolled);
    }
    const std::optional<Function> paired =
        mayPairBatches && hasLongChain(function) ? pairBatches(function) : std::nullopt;
    LoweredFunction result = hoisted(paired ? cleanedUp(*paired) : std::move(function));
    result.batchesAtOnce = paired ? 2 : 1;
    result.isInterruptible = lowered.isInterruptible;
    return result;
}

} // namespace scoria::ir
