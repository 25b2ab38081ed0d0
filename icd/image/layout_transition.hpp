// Layouts change nothing in memory, so only one transition has work to do: a compressed image that starts as zeroed
// memory has zeros where its decoded texels belong, and a block of zeros does not decode to those.
#pragma once

#include "icd/api.hpp"

namespace scoria {

void recordTransitions(VkCommandBuffer commandBuffer, std::span<const VkImageMemoryBarrier> barriers);
void recordTransitions(VkCommandBuffer commandBuffer, const VkDependencyInfo& dependency);

} // namespace scoria
