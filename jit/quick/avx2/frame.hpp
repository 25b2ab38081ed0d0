// The general registers that keep one meaning throughout a call.
#pragma once

#include "jit/quick/avx2/listing.hpp"
#include "jit/quick/common/call_frame.hpp"

namespace scoria::jit::quick {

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
