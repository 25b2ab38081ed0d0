// The commands that give buffers and images their memory for life.
#include "icd/device/device.hpp"
#include "icd/image/inspected_images.hpp"
#include "icd/instance/instance.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/wsi/swapchain.hpp"

namespace scoria {
namespace {

std::byte* addressToBind(const VkBindImageMemoryInfo& info, VkDeviceSize sizeBytes) {
    const auto* alias = findInChain<VkBindImageMemorySwapchainInfoKHR>(info.pNext);
    if (alias != nullptr && alias->swapchain != VK_NULL_HANDLE) {
        return Swapchain::from(alias->swapchain)->imageAddress(alias->imageIndex, sizeBytes);
    }
    return DeviceMemory::from(info.memory)->addressOf(info.memoryOffset, sizeBytes);
}

void bind(const VkBindBufferMemoryInfo& info) {
    Buffer& buffer = *Buffer::from(info.buffer);
    buffer.bind(DeviceMemory::from(info.memory)->addressOf(info.memoryOffset, buffer.sizeBytes()));
}

void bind(const VkBindImageMemoryInfo& info) {
    const auto* plane = findInChain<VkBindImagePlaneMemoryInfo>(info.pNext);
    const VkImageAspectFlags aspect = plane != nullptr ? plane->planeAspect : 0;
    Image& image = *Image::from(info.image);
    image.bind(addressToBind(info, image.sizeBytes(aspect)), aspect);
    noteImageName(image);
}

/// One failure does not stop the others. Each result goes to any VkBindMemoryStatus, and the first failure is returned.
template <typename Info>
VkResult bindAll(VkDevice device, std::span<const Info> infos) {
    VkResult overall = VK_SUCCESS;
    for (const Info& info : infos) {
        VkResult result = VK_SUCCESS;
        try {
            bind(info);
        } catch (...) {
            result = reportCurrentException(&Device::from(device)->instance().messengers());
        }
        if (const auto* status = findInChain<VkBindMemoryStatus>(info.pNext)) {
            *status->pResult = result;
        }
        overall = overall == VK_SUCCESS ? result : overall;
    }
    return overall;
}

} // namespace

VkResult api::vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
    return bindAll(device, std::span(infos, count));
}

VkResult api::vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    const VkBindBufferMemoryInfo info = {.buffer = buffer, .memory = memory, .memoryOffset = offset};
    return api::vkBindBufferMemory2(device, 1, &info);
}

VkResult api::vkBindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo* infos) {
    return bindAll(device, std::span(infos, count));
}

VkResult api::vkBindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
    const VkBindImageMemoryInfo info = {.image = image, .memory = memory, .memoryOffset = offset};
    return api::vkBindImageMemory2(device, 1, &info);
}

} // namespace scoria
