// The interpreter's instructions. Each step runs one operation for all 16 lanes, on registers that lie in one block
// of memory, and returns the next step, or null to stop.
#pragma once

#include "jit/contract/code_blob.hpp"
#include "jit/ir/ir.hpp"
#include "scoria/target.hpp"

#include <cstddef>

namespace scoria::jit {

struct Step;
using Handler = const Step* (*)(const Step* step, std::byte* registers);

struct Step {
    Handler handler = nullptr;
    uint32_t result = 0; ///< This and the operands are offsets into the registers.
    uint32_t a = 0;
    uint32_t b = 0;
    uint32_t c = 0;
    uint32_t d = 0;
    uint32_t e = 0;
    uint64_t immediate = 0; ///< For a Break or End, the distance to jump in steps.
};

/// What lies at the start of the registers.
struct alignas(64) BatchContext {
    uint64_t arguments[2];
    std::byte* scratch;
    const StopFlag* stopFlag;
    uint32_t batch;
    const Step* resume; ///< The step after the barrier that the batch waits at, or null.
};

/// What picks the handler of an instruction, besides the instruction.
struct StepTraits {
    ir::Type typeOfA = ir::Type::Void;
    bool isUniform = false;   ///< All its operands are.
    bool isPlainLoad = false; ///< With one base and no predicate.
};

/// For a Get or Set, one that copies a to the result. For an End, one that always jumps.
Handler handlerFor(const ir::Instruction& instruction, StepTraits traits, Target target);

/// Runs steps until one stops, and gives their number.
using StepLoop = uint64_t (*)(const Step* step, std::byte* registers);
StepLoop stepLoopFor(Target target);

/// Stands for the End of a loop in an interruptible function.
const Step* repeatUnlessStopped(const Step* step, std::byte* registers);

/// Ends the prologue or a batch.
const Step* stop(const Step* step, std::byte* registers);

} // namespace scoria::jit
