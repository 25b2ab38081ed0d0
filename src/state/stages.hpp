// The parts of the engine that a barrier can tell apart. Vulkan's many pipeline stages are lowered onto these.
#pragma once

#include <cstdint>

namespace scoria {

/// A bit for each.
using Stages = uint8_t;

inline constexpr Stages kFrontEndStage = 1; ///< All of a draw that comes before rasterization.
inline constexpr Stages kTileStage = 2;     ///< The rest, with the loads, clears, stores and resolves of attachments.
inline constexpr Stages kComputeStage = 4;
inline constexpr Stages kTransferStage = 8;
inline constexpr uint32_t kStageCount = 4;
inline constexpr Stages kAllStages = (1 << kStageCount) - 1;

} // namespace scoria
