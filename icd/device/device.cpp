#include "icd/device/device.hpp"

#include "icd/device/queue.hpp"
#include "icd/instance/features.hpp"
#include "icd/instance/instance.hpp"
#include "icd/instance/properties.hpp"
#include "src/engine/engine.hpp"

namespace scoria {

Device::Device(Instance& instance, const VkDeviceCreateInfo& info, const Allocator& allocator)
    : instance_(instance), allocator_(allocator), features_(requestedFeatures(info, instance.offer())),
      extensions_(instance.offer().extensions(), {info.ppEnabledExtensionNames, info.enabledExtensionCount}),
      engine_(std::make_unique<Engine>(instance.settings(), instance.messengers())),
      monitor_(std::make_unique<Monitor>([&instance](const std::string& reason) {
          instance.messengers().reportError("the device is lost: " + reason);
      })) {
    engine_->isRobust = features_.core.robustBufferAccess != VK_FALSE;
    for (const VkDeviceQueueCreateInfo& family : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
        if (family.queueFamilyIndex != 0 || family.flags != 0 || family.queueCount > kQueueCount - queues_.size()) {
            throw Error(VK_ERROR_INITIALIZATION_FAILED,
                        "there is one queue family, with " + std::to_string(kQueueCount) + " queues and no flags");
        }
        for (uint32_t index = 0; index < family.queueCount; ++index) {
            queues_.push_back(std::make_unique<Queue>(*this));
        }
    }
}

// A queue that still waits for a semaphore or an event would otherwise never end.
Device::~Device() {
    monitor_->loseDevice("");
}

Allocator allocatorFor(VkDevice device, const VkAllocationCallbacks* callbacks) {
    return Device::from(device)->allocator().overriddenBy(callbacks);
}

VkResult api::vkCreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* info,
                             const VkAllocationCallbacks* callbacks, VkDevice* device) {
    Instance& instance = PhysicalDevice::from(physicalDevice)->instance;
    const Allocator allocator = instance.allocator().overriddenBy(callbacks);
    instance.noteProgress(records::Progress::AskedForDevice);
    *device = allocator.create<Device>(instance, *info, allocator)->handle();
    instance.noteProgress(records::Progress::HasDevice);
    return VK_SUCCESS;
}

void api::vkDestroyDevice(VkDevice device, const VkAllocationCallbacks* /*callbacks*/) {
    // A forked child may tidy up what it inherited, but has no threads to join.
    if (device != VK_NULL_HANDLE && !Device::from(device)->monitor().isInherited()) {
        destroyObject<Device>(device, device, nullptr);
    }
}

void api::vkGetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
    const auto queues = Device::from(device)->queues();
    const bool exists = info->flags == 0 && info->queueFamilyIndex == 0 && info->queueIndex < queues.size();
    *queue = exists ? queues[info->queueIndex]->handle() : VK_NULL_HANDLE;
}

void api::vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* queue) {
    const VkDeviceQueueInfo2 info = {.queueFamilyIndex = family, .queueIndex = index};
    api::vkGetDeviceQueue2(device, &info, queue);
}

VkResult api::vkDeviceWaitIdle(VkDevice device) {
    for (const std::unique_ptr<Queue>& queue : Device::from(device)->queues()) {
        if (const VkResult result = api::vkQueueWaitIdle(queue->handle()); result != VK_SUCCESS) {
            return result;
        }
    }
    return VK_SUCCESS;
}

} // namespace scoria
