#include "icd/memory/buffer.hpp"

#include "icd/device/device.hpp"
#include "icd/memory/sparse_range.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

bool isSparse(const VkBufferCreateInfo& info) {
    return (info.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0;
}

} // namespace

Buffer::Buffer(Device& device, const VkBufferCreateInfo& info) : device_(device), sizeBytes_(info.size) {
    if (isSparse(info)) {
        sparseRange_ = std::make_shared<SparseRange>(sizeBytes_);
        bind(sparseRange_->address());
    }
}

Buffer::~Buffer() {
    device_.engine().buffers.remove(static_cast<ObjectBase*>(this), address_, sizeBytes_);
    device_.descriptorStore().forgetBuffer(AddressRange::of(address_, sizeBytes_));
}

void Buffer::bind(std::byte* address) {
    BufferAddresses& buffers = device_.engine().buffers;
    buffers.add(static_cast<ObjectBase*>(this), address, sizeBytes_);
    buffers.remove(static_cast<ObjectBase*>(this), std::exchange(address_, address), sizeBytes_);
}

VkResult api::vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* info, const VkAllocationCallbacks* callbacks,
                             VkBuffer* buffer) {
    if (info->size > heapSizeBytes()) {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return createObject<Buffer>(device, callbacks, buffer, *Device::from(device), *info);
}

void api::vkDestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* callbacks) {
    destroyObject<Buffer>(device, buffer, callbacks);
}

void api::vkGetDeviceBufferMemoryRequirements(VkDevice /*device*/, const VkDeviceBufferMemoryRequirements* info,
                                              VkMemoryRequirements2* requirements) {
    writeMemoryRequirements(info->pCreateInfo->size, isSparse(*info->pCreateInfo), *requirements);
}

void api::vkGetBufferMemoryRequirements2(VkDevice /*device*/, const VkBufferMemoryRequirementsInfo2* info,
                                         VkMemoryRequirements2* requirements) {
    const Buffer& buffer = *Buffer::from(info->buffer);
    writeMemoryRequirements(buffer.sizeBytes(), buffer.sparseRange() != nullptr, *requirements);
}

void api::vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* requirements) {
    const VkBufferMemoryRequirementsInfo2 info = {.buffer = buffer};
    VkMemoryRequirements2 newer = {};
    api::vkGetBufferMemoryRequirements2(device, &info, &newer);
    *requirements = newer.memoryRequirements;
}

VkDeviceAddress api::vkGetBufferDeviceAddress(VkDevice /*device*/, const VkBufferDeviceAddressInfo* info) {
    return bufferRange(info->buffer, 0).address;
}

uint64_t api::vkGetBufferOpaqueCaptureAddress(VkDevice /*device*/, const VkBufferDeviceAddressInfo* /*info*/) {
    return 0;
}

} // namespace scoria
