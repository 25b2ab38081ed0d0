#include "jit/passes/lower.hpp"

#include "jit/ir/op_table.hpp"
#include "jit/passes/passes.hpp"

#include <algorithm>
#include <numeric>

namespace scoria::ir {
namespace {

Function cleanedUp(const Function& function) {
    Function result = promoteVariables(function);
    removeDeadCode(result);
    return result;
}

ptrdiff_t countOpenBranches(const Function& function) {
    return std::ranges::count_if(function.code, [&](const Instruction& instruction) {
        return instruction.op == Op::Break && function.code[instruction.b].op != Op::Constant;
    });
}

/// Rounding is settled before anything that a variant knows is folded. What it knows may then decide a branch.
Function withRoundingSettled(const Function& function) {
    const Function general = cleanedUp(function);
    Function settled = fuseMultiplyAdds(general);
    return countOpenBranches(settled) == countOpenBranches(general) ? settled : cleanedUp(settled);
}

Function unrolled(Function function, Unrolling unrolling) {
    constexpr int kMaxDepth = 5;
    for (int depth = 0; depth < kMaxDepth && contains(function, Op::Loop); ++depth) {
        const std::optional<Function> longer = unrollLoops(function, unrolling);
        if (!longer) {
            break;
        }
        function = cleanedUp(*longer);
    }
    return function;
}

/// With 16 registers, a second batch pays only where it brings few values of its own, as in marching a ray.
bool isMostlyArithmeticLoop(const Function& function) {
    constexpr size_t kMaxSize = 1500;
    const auto gathers = [](const Instruction& in) { return in.op == Op::Load && (in.flags & kSweeps) != 0; };
    return function.code.size() <= kMaxSize && contains(function, Op::Loop) &&
           std::ranges::none_of(function.code, gathers);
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
    return hoisted(cleanedUp(lowerMasks(unrolled(withRoundingSettled(function), Unrolling::Needed))));
}

LoweredFunction lowerPlainly(const Function& function) {
    Function plain = withRoundingSettled(function);
    for (Instruction& instruction : plain.code) {
        instruction.flags = static_cast<Flags>(
            instruction.flags & ~(kInvariant | kSafe | kQuadSame | (instruction.op == Op::Load ? kOwned : 0)));
        // So that no shortcut is taken.
        if (instruction.op == Op::Any) {
            instruction = {.op = Op::Constant, .type = Type::Bool, .immediate = 1};
        }
    }
    plain = cleanedUp(lowerMasks(cleanedUp(plain), false));

    // Every tier wants the constants in the prologue.
    std::vector<Id> order(plain.code.size());
    std::iota(order.begin(), order.end(), 0);
    const auto rest = std::ranges::stable_partition(order, [&](Id id) { return plain.code[id].op == Op::Constant; });
    reorder(plain, order);
    return {std::move(plain), static_cast<Id>(order.size() - rest.size())};
}

LoweredFunction optimize(const LoweredFunction& lowered, Target target) {
    // Cleaning up shares the values that hoisting has brought together.
    Function function = unrolled(cleanedUp(lowered.function), Unrolling::Profitable);
    const bool isLong = hasLongChain(function);
    const bool mayPair =
        target.vectorLanes == kLanes || (2 * target.vectorLanes == kLanes && isMostlyArithmeticLoop(function));
    const std::optional<Function> paired = isLong && mayPair ? pairBatches(function) : std::nullopt;
    function = paired ? cleanedUp(*paired) : std::move(function);
    function = target.hasFusedMultiplyAdd ? std::move(function) : expandFloatOps(function);
    const bool runsInParts = mayRunInParts(function);
    const bool wantsBothHalves = isLong && 2 * target.vectorLanes == kLanes;
    const bool splits = wantsBothHalves && runsInParts && !contains(function, Op::Barrier);
    LoweredFunction result = hoisted(splits ? splitLanes(function) : std::move(function));
    if (isLong && target.hasFusedMultiplyAdd) {
        schedule(result.function, result.prologueSize);
    }
    result.batchesAtOnce = paired ? 2 : 1;
    result.hasBothHalves = splits;
    result.width = splits || (runsInParts && !wantsBothHalves && !paired) ? target.vectorLanes : kLanes;
    result.isInterruptible = lowered.isInterruptible;
    return result;
}

} // namespace scoria::ir
