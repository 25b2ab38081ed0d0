#include "icd/instance/instance.hpp"

#include "icd/instance/properties.hpp"
#include "src/inspect/inspector.hpp"

#include <array>

namespace scoria {

Instance::Instance(const VkInstanceCreateInfo& info, const Allocator& allocator)
    : allocator_(allocator), settings_(Settings::fromEnvironment()),
      apiVersion_(
          std::max(VK_API_VERSION_1_0, info.pApplicationInfo != nullptr ? info.pApplicationInfo->apiVersion : 0)),
      extensions_(instanceExtensions(), {info.ppEnabledExtensionNames, info.enabledExtensionCount}),
      physicalDevice_(*this), frameWriter_(settings_.framesFolder, reporter()) {
    Inspector::start(settings_.inspect);
    if (Inspector* inspector = Inspector::get()) {
        inspector->noteInstance(reporter(),
                                info.pApplicationInfo != nullptr ? info.pApplicationInfo->pEngineName : nullptr);
    }
}

void Instance::noteProgress(records::Progress progress) const {
    if (Inspector* inspector = Inspector::get()) {
        inspector->noteProgress(reporter(), progress);
    }
}

Allocator allocatorFor(VkInstance instance, const VkAllocationCallbacks* callbacks) {
    return Instance::from(instance)->allocator().overriddenBy(callbacks);
}

VkResult api::vkEnumerateInstanceVersion(uint32_t* version) {
    *version = kApiVersion;
    return VK_SUCCESS;
}

VkResult api::vkCreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                               VkInstance* instance) {
    const Allocator allocator(callbacks);
    *instance = allocator.create<Instance>(*info, allocator)->handle();
    return VK_SUCCESS;
}

void api::vkDestroyInstance(VkInstance instance, const VkAllocationCallbacks* /*callbacks*/) {
    if (instance != VK_NULL_HANDLE) {
        const Allocator allocator = Instance::from(instance)->allocator();
        allocator.destroy(Instance::from(instance));
    }
}

VkResult api::vkEnumeratePhysicalDevices(VkInstance instance, uint32_t* count, VkPhysicalDevice* devices) {
    return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, devices);
}

VkResult api::vkEnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* count,
                                              VkPhysicalDeviceGroupProperties* groups) {
    return enumerate(std::array{Instance::from(instance)->physicalDevice().handle()}, count, groups,
                     [](VkPhysicalDeviceGroupProperties& group, VkPhysicalDevice device) {
                         group = {group.sType, group.pNext, 1, {device}, VK_FALSE};
                     });
}

} // namespace scoria
