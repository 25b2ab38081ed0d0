// The way into a command buffer for commands that use none of its bound state.
#pragma once

#include "icd/api.hpp"
#include "src/commands/command_list.hpp"

namespace scoria {

CommandList& commandsOf(VkCommandBuffer commandBuffer);

} // namespace scoria
