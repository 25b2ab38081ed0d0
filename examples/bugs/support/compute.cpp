#include "bugs/support/compute.hpp"

#include <bit>
#include <stdexcept>

#include "double.comp.h"

namespace scoria::bugs {
namespace {

uint32_t findMemoryType(const Device& device, uint32_t allowedTypes, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(device.physical(), &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        if ((allowedTypes >> type & 1) != 0 && (memory.memoryTypes[type].propertyFlags & wanted) == wanted) {
            return type;
        }
    }
    throw std::runtime_error("the device has no memory of the type that this program needs");
}

} // namespace

std::vector<uint32_t> floats(uint32_t length, uint32_t (*valueAt)(uint32_t index)) {
    std::vector<uint32_t> words(length);
    for (uint32_t i = 0; i < length; ++i) {
        words[i] = std::bit_cast<uint32_t>(static_cast<float>(valueAt(i)));
    }
    return words;
}

std::vector<uint32_t> ramp(uint32_t length) {
    return floats(length, [](uint32_t i) { return i + 1; });
}

Array::Array(const Device& device, const char* name, uint32_t length, VkMemoryPropertyFlags wanted) : device_(device) {
    buffer_ = device.create(vkCreateBuffer, vkDestroyBuffer,
                            {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                             .size = length * sizeof(float),
                             .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                      VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, buffer_, &needs);
    const uint32_t type = findMemoryType(device, needs.memoryTypeBits, wanted | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT);
    const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                          .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    memory_ = device.create(vkAllocateMemory, vkFreeMemory,
                            {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &flags, needs.size, type});
    check(vkBindBufferMemory(device, buffer_, memory_, 0), "bind buffer memory");
    void* mapped = nullptr;
    check(vkMapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapped), "map memory");
    words_ = {static_cast<uint32_t*>(mapped), length};
    setName(device, VK_OBJECT_TYPE_BUFFER, buffer_, name);
    setName(device, VK_OBJECT_TYPE_DEVICE_MEMORY, memory_, name);
}

Array::Array(const Device& device, const char* name, const std::vector<uint32_t>& words)
    : Array(device, name, count(words)) {
    write(words);
}

VkDeviceAddress Array::address() const {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer_};
    return vkGetBufferDeviceAddress(device_, &info);
}

void Array::write(const std::vector<uint32_t>& words) const {
    for (size_t i = 0; i < words_.size(); ++i) {
        words_[i] = words.at(i);
    }
}

Kernel::Kernel(const Device& device, const char* name, Spirv code, const std::vector<VkBuffer>& buffers)
    : layout_(device, std::vector(buffers.size(), VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)), set_(layout_.createSet({})),
      pipeline_(device, layout_, code) {
    setName(device, VK_OBJECT_TYPE_PIPELINE, pipeline_, name);
    for (uint32_t binding = 0; binding < buffers.size(); ++binding) {
        const VkDescriptorBufferInfo whole{buffers[binding], 0, VK_WHOLE_SIZE};
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .dstSet = set_,
                                         .dstBinding = binding,
                                         .descriptorCount = 1,
                                         .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                         .pBufferInfo = &whole};
        vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
    }
}

void Kernel::dispatch(VkCommandBuffer commands, uint32_t groupCount, uint64_t constant) const {
    pipeline_.bind(commands);
    layout_.bind(commands, set_, VK_PIPELINE_BIND_POINT_COMPUTE);
    layout_.push(commands, constant);
    vkCmdDispatch(commands, groupCount, 1, 1);
}

Kernel doubler(const Device& device, const char* name, const Array& from, const Array& to) {
    return {device, name, kDoubleComp, {from, to}};
}

} // namespace scoria::bugs
