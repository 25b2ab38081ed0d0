// VK_EXT_debug_utils: messengers. Names are in icd/naming, and labels in icd/commands.
#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

class Messenger : public Object<Messenger, VkDebugUtilsMessengerEXT> {
public:
    Messenger(Instance& instance, const VkDebugUtilsMessengerCreateInfoEXT& info) : instance_(instance), info_(info) {
        instance_.messengers().add(info_);
    }
    ~Messenger() { instance_.messengers().remove(info_); }

private:
    Instance& instance_;
    VkDebugUtilsMessengerCreateInfoEXT info_;
};

} // namespace

VkResult api::vkCreateDebugUtilsMessengerEXT(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                             const VkAllocationCallbacks* callbacks,
                                             VkDebugUtilsMessengerEXT* messenger) {
    return createObject<Messenger>(instance, callbacks, messenger, *Instance::from(instance), *info);
}

void api::vkDestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                          const VkAllocationCallbacks* callbacks) {
    destroyObject<Messenger>(instance, messenger, callbacks);
}

void api::vkSubmitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                       VkDebugUtilsMessageTypeFlagsEXT types,
                                       const VkDebugUtilsMessengerCallbackDataEXT* data) {
    Instance::from(instance)->messengers().send(severity, types, *data);
}

// Tags, single labels and queue labels are for layers and tools. No message of the driver's has a use for them.

VkResult api::vkSetDebugUtilsObjectTagEXT(VkDevice /*device*/, const VkDebugUtilsObjectTagInfoEXT* /*info*/) {
    return VK_SUCCESS;
}

void api::vkCmdInsertDebugUtilsLabelEXT(VkCommandBuffer /*commandBuffer*/, const VkDebugUtilsLabelEXT* /*label*/) {}

void api::vkQueueBeginDebugUtilsLabelEXT(VkQueue /*queue*/, const VkDebugUtilsLabelEXT* /*label*/) {}

void api::vkQueueEndDebugUtilsLabelEXT(VkQueue /*queue*/) {}

void api::vkQueueInsertDebugUtilsLabelEXT(VkQueue /*queue*/, const VkDebugUtilsLabelEXT* /*label*/) {}

} // namespace scoria
