// The commands that give an application descriptors to keep in its own memory, for descriptor buffers and for heaps.
#include "base/error.hpp"
#include "icd/core/api.hpp"
#include "icd/descriptors/descriptor_store.hpp"
#include "icd/descriptors/set_writer.hpp"
#include "src/engine/engine.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

bool isImageInHeap(VkDescriptorType type) {
    return type != VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER && type != VK_DESCRIPTOR_TYPE_STORAGE_BUFFER &&
           type != VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
}

/// Pads it with zeros, up to the size of the largest type.
template <typename Descriptor>
void handOut(const Device& device, const Descriptor& descriptor, const VkHostAddressRangeEXT& to) {
    if constexpr (std::is_same_v<Descriptor, ImageDescriptor>) {
        if (BoundsReporter* bounds = device.engine().checker.get()) {
            bounds->addDescriptor(descriptor);
        }
    }
    std::memset(to.address, 0, std::min(to.size, sizeof(ImageDescriptor)));
    std::memcpy(to.address, &descriptor, std::min(to.size, sizeof descriptor));
}

ImageDescriptor texelBuffer(const Device& device, VkFormat format, const VkDeviceAddressRangeKHR& range) {
    return range.address != 0 ? DescriptorStore::of(device).texelBuffer(format, range) : ImageDescriptor{};
}

void write(const Device& device, const VkResourceDescriptorInfoEXT& info, const VkHostAddressRangeEXT& to) {
    const VkResourceDescriptorDataEXT& data = info.data;
    if (data.pImage == nullptr) {
        handOut(device, BufferDescriptor{},
                {to.address, isImageInHeap(info.type) ? to.size : sizeof(BufferDescriptor)});
        return;
    }
    switch (info.type) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        handOut(device, bufferDescriptor(*data.pAddressRange), {to.address, sizeof(BufferDescriptor)});
        break;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
        handOut(device, structureDescriptor(data.pAddressRange->address), {to.address, sizeof(BufferDescriptor)});
        break;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
        handOut(device, texelBuffer(device, data.pTexelBuffer->format, data.pTexelBuffer->addressRange), to);
        break;
    default:
        handOut(device,
                DescriptorStore::of(device).image(*data.pImage->pView, info.type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE),
                to);
    }
}

[[noreturn]] void refuseCapture() {
    throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "descriptors cannot be captured for replay");
}

} // namespace

void api::vkGetDescriptorEXT(VkDevice handle, const VkDescriptorGetInfoEXT* info, size_t sizeBytes, void* descriptor) {
    const Device& device = *Device::from(handle);
    const VkHostAddressRangeEXT to = {descriptor, sizeBytes};
    const VkDescriptorDataEXT& data = info->data;
    if (info->type == VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR) {
        handOut(device, structureDescriptor(data.accelerationStructure), to);
        return;
    }
    if (data.pSampler == nullptr) {
        handOut(device, ImageDescriptor{}, to);
        return;
    }
    switch (info->type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: handOut(device, imageDescriptor(info->type, {*data.pSampler}, false), to); break;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        handOut(device, bufferDescriptor({data.pUniformBuffer->address, data.pUniformBuffer->range}), to);
        break;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: {
        const VkDescriptorAddressInfoEXT& texels = *data.pUniformTexelBuffer;
        handOut(device, texelBuffer(device, texels.format, {texels.address, texels.range}), to);
        break;
    }
    default: handOut(device, imageDescriptor(info->type, *data.pSampledImage, false), to);
    }
}

VkResult api::vkWriteSamplerDescriptorsEXT(VkDevice handle, uint32_t count, const VkSamplerCreateInfo* infos,
                                           const VkHostAddressRangeEXT* descriptors) {
    const Device& device = *Device::from(handle);
    for (uint32_t index = 0; index < count; ++index) {
        handOut(device, DescriptorStore::of(device).sampler(infos[index]), descriptors[index]);
    }
    return VK_SUCCESS;
}

VkResult api::vkWriteResourceDescriptorsEXT(VkDevice device, uint32_t count, const VkResourceDescriptorInfoEXT* infos,
                                            const VkHostAddressRangeEXT* descriptors) {
    for (uint32_t index = 0; index < count; ++index) {
        write(*Device::from(device), infos[index], descriptors[index]);
    }
    return VK_SUCCESS;
}

VkDeviceSize api::vkGetPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice /*physicalDevice*/, VkDescriptorType type) {
    return isImageInHeap(type) ? sizeof(ImageDescriptor) : sizeof(BufferDescriptor);
}

/// A sampler holds its own border colour, so no index is ever read.
VkResult api::vkRegisterCustomBorderColorEXT(VkDevice /*device*/,
                                             const VkSamplerCustomBorderColorCreateInfoEXT* /*color*/,
                                             VkBool32 requestsIndex, uint32_t* index) {
    *index = requestsIndex != VK_FALSE ? *index : 0;
    return VK_SUCCESS;
}

void api::vkUnregisterCustomBorderColorEXT(VkDevice /*device*/, uint32_t /*index*/) {}

// These need features that the device lacks.

VkResult api::vkGetImageOpaqueCaptureDataEXT(VkDevice, uint32_t, const VkImage*, VkHostAddressRangeEXT*) {
    refuseCapture();
}

VkResult api::vkGetBufferOpaqueCaptureDescriptorDataEXT(VkDevice, const VkBufferCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult api::vkGetImageOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

VkResult api::vkGetImageViewOpaqueCaptureDescriptorDataEXT(VkDevice, const VkImageViewCaptureDescriptorDataInfoEXT*,
                                                           void*) {
    refuseCapture();
}

VkResult api::vkGetSamplerOpaqueCaptureDescriptorDataEXT(VkDevice, const VkSamplerCaptureDescriptorDataInfoEXT*,
                                                         void*) {
    refuseCapture();
}

VkResult api::vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT(
    VkDevice, const VkAccelerationStructureCaptureDescriptorDataInfoEXT*, void*) {
    refuseCapture();
}

} // namespace scoria
