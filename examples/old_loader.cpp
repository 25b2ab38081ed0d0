// Lets a program start on a Vulkan loader older than 1.3, as Debian 11 and Ubuntu 20.04 have. Such a loader does not
// export the newer commands that are used here, but finds them by name. The program must use one device at a time.
#include <vulkan/vulkan.h>

namespace {

VkDevice newestDevice = VK_NULL_HANDLE;

} // namespace

#define FIND_COMMAND(name) reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(newestDevice, #name))

extern "C" {

decltype(vkCreateDevice) __real_vkCreateDevice;

VkResult __wrap_vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                               const VkAllocationCallbacks* allocator, VkDevice* device) {
    const VkResult result = __real_vkCreateDevice(physical, info, allocator, device);
    if (result == VK_SUCCESS) {
        newestDevice = *device;
    }
    return result;
}

void vkCmdBeginRendering(VkCommandBuffer commands, const VkRenderingInfo* info) {
    FIND_COMMAND(vkCmdBeginRendering)(commands, info);
}

void vkCmdEndRendering(VkCommandBuffer commands) {
    FIND_COMMAND(vkCmdEndRendering)(commands);
}

VkDeviceAddress vkGetBufferDeviceAddress(VkDevice device, const VkBufferDeviceAddressInfo* info) {
    return FIND_COMMAND(vkGetBufferDeviceAddress)(device, info);
}

} // extern "C"
