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

} // namespace

bool contains(const Function& function, Op op) {
    return std::any_of(function.code.begin(), function.code.end(),
                       [&](const Instruction& instruction) { return instruction.op == op; });
}

LoweredFunction lower(const Function& function) {
    Function result = fuseMultiplyAdds(cleanedUp(function));
    if (contains(result, Op::Break)) {
        result = promoteVariables(lowerMasks(result));
    } else {
        result = lowerMasks(result);
    }
    removeDeadCode(result);
    const Id prologueSize = hoistInvariants(result);
    return {std::move(result), prologueSize};
}

} // namespace scoria::ir
