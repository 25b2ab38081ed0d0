#include "bugs/support/names.hpp"

namespace scoria::bugs {

void setName(const Device& device, VkObjectType type, const void* handle, const char* name) {
    const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                             reinterpret_cast<uintptr_t>(handle), name};
    check(device.function<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(device, &info),
          "name an object");
}

void submit(const Device& device, const char* label, const std::function<void(VkCommandBuffer)>& record) {
    device.run([&](VkCommandBuffer commands) {
        setName(device, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, "main");
        const VkDebugUtilsLabelEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = label};
        device.function<PFN_vkCmdBeginDebugUtilsLabelEXT>("vkCmdBeginDebugUtilsLabelEXT")(commands, &info);
        record(commands);
        device.function<PFN_vkCmdEndDebugUtilsLabelEXT>("vkCmdEndDebugUtilsLabelEXT")(commands);
    });
}

} // namespace scoria::bugs
