// The passes over the lane IR, one a file. Each keeps what the function computes in its active lanes.
#pragma once

#include "jit/ir/ir.hpp"

#include <optional>

namespace scoria::ir {

/// Replaces each Get by the value that was set, and drops unreachable code and Blocks that nothing leaves.
/// The variables of the result are declared just before a region, and each serves as a phi: either it is read only at
/// the top of that loop, or it is set at that region's exits and read only after its End. A Set precedes every Get.
Function promoteVariables(const Function& function);

/// Whether promoteVariables() merges at most about `limit` values. It takes no more than that time to find out.
bool mergesWithin(const Function& function, uint64_t limit);

/// Drops values, variables and Blocks that no effect depends on. Loops stay, since they may never end.
void removeDeadCode(Function& function);

/// Turns multiplies and adds with kMayFuse into Fma. It looks at the expression alone, never at how often a value is
/// used, so that one expression gives the same bits in every shader. That is the last choice of rounding, so it also
/// drops each Opaque, and folds what that brings to light.
Function fuseMultiplyAdds(const Function& function);

/// Makes every Break uniform, so that all lanes are always active. Memory operations and Ballot take the lanes that
/// were active as part of their predicate, and Sets become selects where lanes wait. Needs promoted variables.
/// With `speculates`, code that costs less than a branch runs even if no lane is active.
Function lowerMasks(const Function& function, bool speculates = true);

enum class Unrolling : uint8_t {
    Needed,     ///< Where the shader asks for it, or a counter indexes a small array.
    Profitable, ///< Wherever it makes the code faster.
};

/// Writes out the innermost loops that are short and have a known trip count. Gives nothing if there is none.
/// Needs promoted variables, and leaves them to be promoted again.
std::optional<Function> unrollLoops(const Function& function, Unrolling unrolling);

/// About how many cycles the result takes.
uint32_t latencyOf(const Instruction& instruction);

/// Whether a batch mostly waits for its own results, so that running more lanes at once pays. Needs promoted variables.
bool hasLongChain(const Function& function);

/// Makes the function run two batches at once: Batch with an `immediate` of 0, and with 1, which is the next batch or,
/// if there is none, the same again. Gives nothing if that cannot be done. Needs lowered masks and promoted variables.
std::optional<Function> pairBatches(const Function& function);

/// Whether each lane keeps to itself or its quad, so that a batch can run as several groups of lanes.
bool mayRunInParts(const Function& function);

/// Makes a function of eight lanes that runs both halves of a batch: Lane with an `immediate` of 0, and with 8. Needs
/// lowered masks and promoted variables, no barrier, and a function that mayRunInParts().
Function splitLanes(const Function& function);

/// Reorders straight code, so that independent work fills the waits of long chains.
void schedule(Function& function, Id prologueSize);

/// Writes out what a target with no fused multiply-add would call a library for, in simpler operations: that, for F32,
/// with rounding to whole numbers and the conversions of halves.
Function expandFloatOps(const Function& function);

/// Moves pure instructions out of loops, and those that are the same for every lane and batch to the front,
/// where equal ones become one.
/// Returns how many went to the front. Needs lowered masks.
Id hoistInvariants(Function& function);

} // namespace scoria::ir
