#include "icd/buffer.hpp"

#include "icd/buffer_addresses.hpp"
#include "icd/commands/bounds_reporter.hpp"
#include "icd/device.hpp"
#include "icd/sparse.hpp"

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
    device_.bufferAddresses().remove(address_, sizeBytes_);
    if (BoundsReporter* reporter = device_.boundsReporter()) {
        reporter->removeBuffer(this);
    }
}

void Buffer::bind(std::byte* address) {
    device_.bufferAddresses().add(address, sizeBytes_);
    device_.bufferAddresses().remove(std::exchange(address_, address), sizeBytes_);
    if (BoundsReporter* reporter = device_.boundsReporter()) {
        reporter->addBuffer(this);
    }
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

VkResult api::vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
    VkResult overall = VK_SUCCESS;
    for (const VkBindBufferMemoryInfo& info : std::span(infos, count)) {
        const VkResult result = tryBind(device, info.pNext, [&] {
            Buffer& buffer = *Buffer::from(info.buffer);
            buffer.bind(DeviceMemory::from(info.memory)->addressOf(info.memoryOffset, buffer.sizeBytes()));
        });
        overall = overall == VK_SUCCESS ? result : overall;
    }
    return overall;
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
