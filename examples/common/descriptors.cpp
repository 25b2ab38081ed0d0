#include "common/descriptors.hpp"

namespace scoria::harness {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkDescriptorType kTexture = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
constexpr VkImageLayout kSampled = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
constexpr VkBufferUsageFlags kDescriptorUsage =
    VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT;

Layout createLayout(const Device& device, DescriptorRoute route, size_t bufferCount, uint32_t textureCount) {
    std::vector<VkDescriptorType> types(bufferCount, kStorage);
    if (textureCount != 0) {
        types.push_back(kTexture);
    }
    return Layout(device, types, std::max(textureCount, 1U),
                  route == DescriptorRoute::Buffer ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT : 0);
}

VkDeviceSize roundUp(VkDeviceSize size, VkDeviceSize step) {
    return (size + step - 1) / step * step;
}

/// The descriptors come first, and then the range that the driver reserves.
VkBindHeapInfoEXT createHeap(const Device& device, std::optional<Buffer>& memory, VkDeviceSize usedBytes,
                             VkDeviceSize reservedBytes) {
    memory.emplace(device, usedBytes + reservedBytes, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
    return {
        VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {memory->address(), memory->size()}, usedBytes, reservedBytes};
}

} // namespace

std::vector<Extension> extensionsFor(DescriptorRoute route) {
    if (route == DescriptorRoute::Set) {
        return {};
    }
    if (route == DescriptorRoute::Buffer) {
        return {{VK_EXT_DESCRIPTOR_BUFFER_EXTENSION_NAME,
                 VkPhysicalDeviceDescriptorBufferFeaturesEXT{
                     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT, nullptr, VK_TRUE}}};
    }
    return {{VK_EXT_DESCRIPTOR_HEAP_EXTENSION_NAME,
             VkPhysicalDeviceDescriptorHeapFeaturesEXT{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT,
                                                       nullptr, VK_TRUE}},
            {VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
             VkPhysicalDeviceMaintenance5Features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES, nullptr,
                                                  VK_TRUE}}};
}

Descriptors::Descriptors(const Device& device, DescriptorRoute route, const std::vector<const Buffer*>& buffers,
                         std::span<const Image> textures, const SamplerInfo& sampler)
    : device_(device), route_(route), sampler_(createSampler(device, sampler)),
      layout_(createLayout(device, route, buffers.size(), count(textures))) {
    switch (route) {
    case DescriptorRoute::Set: fillSet(buffers, textures); break;
    case DescriptorRoute::Buffer: fillBuffer(buffers, textures); break;
    case DescriptorRoute::Heap: fillHeaps(buffers, textures, sampler); break;
    }
}

void Descriptors::fillSet(const std::vector<const Buffer*>& buffers, std::span<const Image> textures) {
    std::vector<Resource> resources;
    resources.reserve(buffers.size() + textures.size());
    for (const Buffer* buffer : buffers) {
        resources.emplace_back(*buffer);
    }
    for (const Image& texture : textures) {
        resources.emplace_back(texture, sampler_);
    }
    set_ = layout_.createSet(resources);
}

void Descriptors::fillBuffer(const std::vector<const Buffer*>& buffers, std::span<const Image> textures) {
    const auto sizes = device_.query<VkPhysicalDeviceDescriptorBufferPropertiesEXT>(
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
    VkDeviceSize sizeBytes = 0;
    device_.function<PFN_vkGetDescriptorSetLayoutSizeEXT>("vkGetDescriptorSetLayoutSizeEXT")(
        device_, layout_.setLayout(), &sizeBytes);
    std::byte* const memory = memory_.emplace(device_, sizeBytes, kDescriptorUsage).as<std::byte>().data();
    const auto getOffset =
        device_.function<PFN_vkGetDescriptorSetLayoutBindingOffsetEXT>("vkGetDescriptorSetLayoutBindingOffsetEXT");
    offsets_.resize(buffers.size() + (textures.empty() ? 0 : 1));
    for (uint32_t binding = 0; binding < offsets_.size(); ++binding) {
        getOffset(device_, layout_.setLayout(), binding, &offsets_[binding]);
    }
    const auto getDescriptor = device_.function<PFN_vkGetDescriptorEXT>("vkGetDescriptorEXT");
    const auto write = [&](VkDescriptorType type, VkDescriptorDataEXT data, size_t bytes, VkDeviceSize offset) {
        const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, type, data};
        getDescriptor(device_, &info, bytes, memory + offset);
    };
    for (size_t number = 0; number < buffers.size(); ++number) {
        const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr,
                                               buffers[number]->address(), buffers[number]->size()};
        write(kStorage, {.pStorageBuffer = &range}, sizes.storageBufferDescriptorSize, offsets_[number]);
    }
    for (size_t number = 0; number < textures.size(); ++number) {
        const VkDescriptorImageInfo image{sampler_, textures[number].view(), kSampled};
        const size_t bytes = sizes.combinedImageSamplerDescriptorSize;
        write(kTexture, {.pCombinedImageSampler = &image}, bytes, offsets_.back() + number * bytes);
    }
}

void Descriptors::fillHeaps(const std::vector<const Buffer*>& buffers, std::span<const Image> textures,
                            const SamplerInfo& sampler) {
    const auto sizes = device_.query<VkPhysicalDeviceDescriptorHeapPropertiesEXT>(
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT);
    // Both sizes are powers of two, and so this one suits either type.
    const VkDeviceSize stride = std::max(sizes.imageDescriptorSize, sizes.bufferDescriptorSize);
    resourceHeap_ =
        createHeap(device_, memory_, stride * (buffers.size() + textures.size()), sizes.minResourceHeapReservedRange);
    samplerHeap_ = createHeap(device_, samplerMemory_, roundUp(sizes.samplerDescriptorSize, sizes.samplerHeapAlignment),
                              sizes.minSamplerHeapReservedRange);

    const VkSamplerCreateInfo samplerInfo = describeSampler(sampler);
    const VkHostAddressRangeEXT samplerPlace{samplerMemory_->as<std::byte>().data(), sizes.samplerDescriptorSize};
    check(device_.function<PFN_vkWriteSamplerDescriptorsEXT>("vkWriteSamplerDescriptorsEXT")(device_, 1, &samplerInfo,
                                                                                             &samplerPlace),
          "write a sampler descriptor");
    const auto writeResources = device_.function<PFN_vkWriteResourceDescriptorsEXT>("vkWriteResourceDescriptorsEXT");
    VkHostAddressRangeEXT place{memory_->as<std::byte>().data(), stride};
    const auto append = [&](VkDescriptorType type, VkResourceDescriptorDataEXT data) {
        const VkResourceDescriptorInfoEXT info{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, type, data};
        check(writeResources(device_, 1, &info, &place), "write a resource descriptor");
        place.address = static_cast<std::byte*>(place.address) + stride;
    };
    for (const Buffer* buffer : buffers) {
        const VkDeviceAddressRangeEXT range{buffer->address(), buffer->size()};
        append(kStorage, {.pAddressRange = &range});
    }
    for (const Image& texture : textures) {
        const VkImageViewCreateInfo view = texture.viewInfo();
        const VkImageDescriptorInfoEXT image{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view, kSampled};
        append(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, {.pImage = &image});
    }

    for (uint32_t binding = 0; binding < buffers.size() + (textures.empty() ? 0 : 1); ++binding) {
        offsets_.push_back(binding * stride);
        mappings_.push_back({.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
                             .firstBinding = binding,
                             .bindingCount = 1,
                             .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
                             .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                             .sourceData = {.constantOffset = {static_cast<uint32_t>(offsets_.back()),
                                                               static_cast<uint32_t>(stride)}}});
    }
    mappingInfo_ = {VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, count(mappings_),
                    mappings_.data()};
}

/// `flags` must last as long as `create`.
template <typename CreateInfo>
void Descriptors::adapt(CreateInfo& create, std::span<VkPipelineShaderStageCreateInfo> stages,
                        VkPipelineCreateFlags2CreateInfo& flags) const {
    if (route_ == DescriptorRoute::Buffer) {
        create.flags |= VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    } else if (route_ == DescriptorRoute::Heap) {
        flags = {VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, create.pNext,
                 VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
        create.pNext = &flags;
        create.layout = VK_NULL_HANDLE;
        for (VkPipelineShaderStageCreateInfo& stage : stages) {
            stage.pNext = &mappingInfo_;
        }
    }
}

Pipeline Descriptors::graphics(GraphicsInfo info) const {
    VkPipelineCreateFlags2CreateInfo flags{};
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        stages.assign(create.pStages, create.pStages + create.stageCount);
        create.pStages = stages.data();
        adapt(create, stages, flags);
    };
    return {device_, layout_, info};
}

Pipeline Descriptors::compute(Spirv shader) const {
    VkPipelineCreateFlags2CreateInfo flags{};
    return {device_, layout_, shader, VK_NULL_HANDLE,
            [&](VkComputePipelineCreateInfo& create) { adapt(create, {&create.stage, 1}, flags); }};
}

void Descriptors::bind(VkCommandBuffer commands, VkPipelineBindPoint point) const {
    if (route_ == DescriptorRoute::Set) {
        layout_.bind(commands, set_, point);
    } else if (route_ == DescriptorRoute::Buffer) {
        const VkDescriptorBufferBindingInfoEXT buffer{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                      memory_->address(), kDescriptorUsage};
        const uint32_t index = 0;
        const VkDeviceSize offset = 0;
        device_.function<PFN_vkCmdBindDescriptorBuffersEXT>("vkCmdBindDescriptorBuffersEXT")(commands, 1, &buffer);
        device_.function<PFN_vkCmdSetDescriptorBufferOffsetsEXT>("vkCmdSetDescriptorBufferOffsetsEXT")(
            commands, point, layout_, 0, 1, &index, &offset);
    } else {
        device_.function<PFN_vkCmdBindResourceHeapEXT>("vkCmdBindResourceHeapEXT")(commands, &resourceHeap_);
        device_.function<PFN_vkCmdBindSamplerHeapEXT>("vkCmdBindSamplerHeapEXT")(commands, &samplerHeap_);
    }
}

void Descriptors::pushBytes(VkCommandBuffer commands, VkHostAddressRangeConstEXT bytes) const {
    if (route_ == DescriptorRoute::Heap) {
        const VkPushDataInfoEXT info{VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, 0, bytes};
        device_.function<PFN_vkCmdPushDataEXT>("vkCmdPushDataEXT")(commands, &info);
    } else {
        vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_ALL, 0, static_cast<uint32_t>(bytes.size), bytes.address);
    }
}

} // namespace scoria::harness
