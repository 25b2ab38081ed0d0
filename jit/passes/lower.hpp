// Runs the passes in order, from what a Builder made to what the interpreter and LLVM take.
#pragma once

#include "jit/ir/ir.hpp"
#include "scoria/limits.hpp"
#include "scoria/target.hpp"

namespace scoria::ir {

/// A function whose Breaks are all uniform and whose variables are promoted.
struct LoweredFunction {
    Function function;
    Id prologueSize = 0; ///< The first instructions are the same for every lane and batch, and run once a call.
    uint32_t batchesAtOnce = 1;
    uint32_t width = kLanes;    ///< The lanes that machine code handles at a time.
    bool hasBothHalves = false; ///< Whether splitLanes() has made those stand for a whole batch.
    /// Whether it looks at a StopFlag each time round a loop, and gives up if that is set.
    bool isInterruptible = false;
};

LoweredFunction lower(const Function& function);
/// Gives the same results with as few assumptions as it can: nothing is hoisted, and no load is shared or speculated.
LoweredFunction lowerPlainly(const Function& function);

/// The further work that pays only for a function that is hot enough to compile.
LoweredFunction optimize(const LoweredFunction& lowered, Target target);

/// Whether any instruction is an `op`.
bool contains(const Function& function, Op op);

} // namespace scoria::ir
