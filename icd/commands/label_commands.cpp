// The labels of VK_EXT_debug_utils, which the driver's own messages quote.
#include "icd/commands/recording.hpp"

namespace scoria {

void api::vkCmdBeginDebugUtilsLabelEXT(VkCommandBuffer commandBuffer, const VkDebugUtilsLabelEXT* label) {
    CommandList& commands = commandsOf(commandBuffer);
    const std::string_view name = label->pLabelName != nullptr ? label->pLabelName : "";
    commands.record(command::PushLabel{{commands.copyAll(std::span(name)).data(), name.size()}});
}

void api::vkCmdEndDebugUtilsLabelEXT(VkCommandBuffer commandBuffer) {
    commandsOf(commandBuffer).record(command::PopLabel{});
}

} // namespace scoria
