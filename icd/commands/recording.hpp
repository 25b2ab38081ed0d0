// The way into a command buffer for commands that use none of its bound state.
#pragma once

#include "icd/core/api.hpp"
#include "src/recording/command_list.hpp"

namespace scoria {

CommandList& commandsOf(VkCommandBuffer commandBuffer);
const BufferAddresses& bufferAddressesOf(VkCommandBuffer commandBuffer);

} // namespace scoria
