// The general registers that keep one meaning throughout a call.
#pragma once

#include "jit/quick/common/call_frame.hpp"
#include "jit/quick/neon/listing.hpp"

namespace scoria::jit::quick {

inline constexpr a64::Gp kCallFrame = a64::x19;
/// Scratch memory. In a routine with barriers each batch has its own, followed by where the batch goes on from, and by
/// the homes of the vectors that outlive a barrier.
inline constexpr a64::Gp kBatchFrame = a64::x20;
inline constexpr a64::Gp kBatch = a64::w21;
inline constexpr a64::Gp kBatchCount = a64::w22;
inline constexpr a64::Gp kStopFlag = a64::x23;
inline constexpr a64::Gp kInstructionsRun = a64::x24;
/// Where the blob starts, with its header and its constants.
inline constexpr a64::Gp kBlob = a64::x25;
/// The same, as the first line of a listing finds it.
inline constexpr a64::Gp kBlobOnEntry = a64::x9;

inline a64::Mem inCallFrame(size_t offset) {
    return a64::ptr(kCallFrame, static_cast<int32_t>(offset));
}

} // namespace scoria::jit::quick
