// The device's identity, limits and other properties.
#pragma once

#include "icd/generated/properties.hpp"

namespace scoria {

inline constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, 1, 4, 0);
inline constexpr uint32_t kQueueCount = 4;
inline constexpr uint32_t kMaxBufferRangeBytes = (1U << 31) - 1;
inline constexpr uint32_t kMaxDescriptorsPerSet = 1U << 23;
inline constexpr uint32_t kMaxInlineUniformBlockBytes = 1U << 20;

Properties deviceProperties();

} // namespace scoria
