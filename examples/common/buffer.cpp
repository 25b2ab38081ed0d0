#include "common/buffer.hpp"

#include "scoria/vulkan.hpp"

namespace scoria::harness {

Buffer::Buffer(const Device& device, VkDeviceSize sizeBytes, VkFlags64 moreUsage) : device_(device) {
    create(device, sizeBytes, moreUsage, nullptr);
    void* mapped = nullptr;
    check(vkMapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapped), "map memory");
    std::memset(mapped, 0, sizeBytes);
    bytes_ = {static_cast<std::byte*>(mapped), sizeBytes};
}

Buffer::Buffer(const Device& device, std::span<std::byte> pages) : device_(device), bytes_(pages) {
    const VkImportMemoryHostPointerInfoEXT import{.sType = VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT,
                                                  .handleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT,
                                                  .pHostPointer = pages.data()};
    create(device, pages.size(), 0, &import);
}

void Buffer::create(const Device& device, VkDeviceSize sizeBytes, VkFlags64 moreUsage,
                    const VkImportMemoryHostPointerInfoEXT* import) {
    constexpr VkBufferUsageFlags kUsage =
        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
        VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
        VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
    constexpr VkBufferUsageFlags kRayUsage = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR |
                                             VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
                                             VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR;
    const VkExternalMemoryBufferCreateInfo external{.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                    .handleTypes =
                                                        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT};
    const VkFlags64 usage =
        kUsage | moreUsage | (device.has(VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME) ? kRayUsage : 0);
    const void* const next = import != nullptr ? &external : nullptr;
    const VkBufferUsageFlags2CreateInfo wideUsage{VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, next, usage};
    buffer_ = device.create(vkCreateBuffer, vkDestroyBuffer,
                            {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                             .pNext = usage > INT32_MAX ? &wideUsage : next,
                             .size = sizeBytes,
                             .usage = static_cast<VkBufferUsageFlags>(usage & INT32_MAX)});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device, buffer_, &requirements);
    const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                          .pNext = import,
                                          .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    memory_ = device.allocate(requirements, &flags);
    check(vkBindBufferMemory(device, buffer_, memory_, 0), "bind buffer memory");
}

VkDeviceAddress Buffer::address() const {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer_};
    return vkGetBufferDeviceAddress(device_, &info);
}

} // namespace scoria::harness
