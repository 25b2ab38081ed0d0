#include "icd/buffer.hpp"

#include "icd/commands/bounds_reporter.hpp"
#include "icd/device.hpp"

namespace scoria {

VkResult api::vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* info, const VkAllocationCallbacks* callbacks,
                             VkBuffer* buffer) {
    if (info->size > heapSizeBytes()) {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return createObject<Buffer>(device, callbacks, buffer, *info);
}

void api::vkDestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* callbacks) {
    if (BoundsReporter* reporter = Device::from(device)->boundsReporter()) {
        reporter->removeBuffer(Buffer::from(buffer));
    }
    destroyObject<Buffer>(device, buffer, callbacks);
}

void api::vkGetDeviceBufferMemoryRequirements(VkDevice /*device*/, const VkDeviceBufferMemoryRequirements* info,
                                              VkMemoryRequirements2* requirements) {
    writeMemoryRequirements(info->pCreateInfo->size, *requirements);
}

void api::vkGetBufferMemoryRequirements2(VkDevice /*device*/, const VkBufferMemoryRequirementsInfo2* info,
                                         VkMemoryRequirements2* requirements) {
    writeMemoryRequirements(Buffer::from(info->buffer)->sizeBytes(), *requirements);
}

void api::vkGetBufferMemoryRequirements(VkDevice /*device*/, VkBuffer buffer, VkMemoryRequirements* requirements) {
    VkMemoryRequirements2 newer = {};
    writeMemoryRequirements(Buffer::from(buffer)->sizeBytes(), newer);
    *requirements = newer.memoryRequirements;
}

VkResult api::vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
    for (const VkBindBufferMemoryInfo& info : std::span(infos, count)) {
        Buffer& buffer = *Buffer::from(info.buffer);
        const DeviceMemory& memory = *DeviceMemory::from(info.memory);
        requireRange("bytes of memory", info.memoryOffset, buffer.sizeBytes(), memory.sizeBytes());
        buffer.bind(memory.address() + info.memoryOffset);
        if (BoundsReporter* reporter = Device::from(device)->boundsReporter()) {
            reporter->addBuffer(&buffer);
        }
        writeBindStatus(info.pNext);
    }
    return VK_SUCCESS;
}

VkResult api::vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    const VkBindBufferMemoryInfo info = {.buffer = buffer, .memory = memory, .memoryOffset = offset};
    return api::vkBindBufferMemory2(device, 1, &info);
}

VkDeviceAddress api::vkGetBufferDeviceAddress(VkDevice /*device*/, const VkBufferDeviceAddressInfo* info) {
    return bufferRange(info->buffer, 0).address;
}

uint64_t api::vkGetBufferOpaqueCaptureAddress(VkDevice /*device*/, const VkBufferDeviceAddressInfo* /*info*/) {
    return 0;
}

} // namespace scoria
