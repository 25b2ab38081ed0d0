// The working memory of quick code, and the general registers that keep one meaning throughout a call.
#pragma once

#include "jit/passes/access_groups.hpp"
#include "jit/quick/listing.hpp"
#include "scoria/limits.hpp"

namespace scoria::jit::quick {

/// The start of the memory of a call. The homes of vectors come later.
struct alignas(64) CallFrame {
    /// The result and the five operands of a step of the interpreter.
    uint64_t staging[6][kLanes];
    /// Takes the stores of lanes that are masked off.
    std::byte discard[ir::kMaxGroupBytes];
    uint64_t arguments[2];
    uint8_t anyBatchWaits;
};

inline constexpr x86::Gp kCallFrame = x86::rbx;
/// Scratch memory. In a routine with barriers each batch has its own, followed by where the batch goes on from, and by
/// the homes of the vectors that outlive a barrier.
inline constexpr x86::Gp kBatchFrame = x86::rbp;
inline constexpr x86::Gp kBatch = x86::r12d;
inline constexpr x86::Gp kBatchCount = x86::r13d;
inline constexpr x86::Gp kStopFlag = x86::r14;
inline constexpr x86::Gp kInstructionsRun = x86::r15;

inline x86::Mem inCallFrame(size_t offset, uint32_t bytes = 0) {
    return x86::ptr(kCallFrame, static_cast<int32_t>(offset), bytes);
}

} // namespace scoria::jit::quick
