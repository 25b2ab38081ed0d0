#include "bindings.hpp"

namespace scoria::differential {

using namespace harness;

DeviceImage::DeviceImage(const Device& device, const ImagePlan& picture, VkImageUsageFlags usage,
                         VkSampleCountFlagBits samples)
    : picture_(picture) {
    const bool cube = picture.type == VK_IMAGE_VIEW_TYPE_CUBE || picture.type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
    image_ = device.create(vkCreateImage, vkDestroyImage,
                           {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = cube ? VkImageCreateFlags{VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT} : 0,
                            .imageType = picture.type == VK_IMAGE_VIEW_TYPE_1D   ? VK_IMAGE_TYPE_1D
                                         : picture.type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D
                                                                                 : VK_IMAGE_TYPE_2D,
                            .format = picture.format,
                            .extent = picture.extent,
                            .mipLevels = picture.levels,
                            .arrayLayers = picture.layers,
                            .samples = samples,
                            .usage = usage | kTransferUsage});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, image_, &requirements);
    memory_ = device.allocate(requirements);
    check(vkBindImageMemory(device, image_, memory_, 0), "bind image memory");
    view_ = device.create(
        vkCreateImageView, vkDestroyImageView,
        {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
         .image = image_,
         .viewType = picture.type,
         .format = picture.format,
         .components = picture.swizzle,
         .subresourceRange = {formatInfo(picture.format).aspects(), 0, picture.levels, 0, picture.layers}});
}

void DeviceImage::fill(VkCommandBuffer commands, VkBuffer memory) const {
    const VkImageAspectFlags aspects = formatInfo(picture_.format).aspects();
    const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                      .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                      .image = image_,
                                      .subresourceRange = {aspects, 0, picture_.levels, 0, picture_.layers}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &change);
    for (uint32_t level = 0; level < picture_.texels.size(); ++level) {
        const auto shrunk = [&](uint32_t size) { return std::max(size >> level, 1U); };
        const auto& [width, height, depth] = picture_.extent;
        const VkBufferImageCopy region{.bufferOffset = picture_.texels[level].offset,
                                       .imageSubresource = {aspects, level, 0, picture_.layers},
                                       .imageExtent = {shrunk(width), shrunk(height), shrunk(depth)}};
        vkCmdCopyBufferToImage(commands, memory, image_, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    }
}

Bindings::Bindings(const Device& device, const Program& program, const Buffer& memory)
    : device_(device), program_(program), memory_(memory) {
    makeSet(makeDescriptors());
}

std::vector<Bindings::Descriptors> Bindings::makeDescriptors() {
    std::vector<Descriptors> all;
    const auto add = [&](uint32_t binding, VkDescriptorType type, Range range = {}) -> Descriptors& {
        return all.emplace_back(
            Descriptors{{binding, type, 1, VK_SHADER_STAGE_ALL}, {memory_, range.offset, range.size}});
    };
    add(kUniforms, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, program_.given);
    add(kGiven, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.given);
    add(kParents, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.parents);
    add(kCounters, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.counters);
    add(kResults, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.results);
    add(kOwn, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.own);
    add(kOwnReadOnly, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.own);
    add(kStream, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, program_.stream);
    if (program_.texelBufferFormat != VK_FORMAT_UNDEFINED) {
        const VkBufferUsageFlags2CreateInfo usage{VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, nullptr,
                                                  VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT};
        texelBuffer_ = device_.create(vkCreateBufferView, vkDestroyBufferView,
                                      {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                       .pNext = &usage,
                                       .buffer = memory_,
                                       .format = program_.texelBufferFormat,
                                       .offset = program_.given.offset,
                                       .range = kTexelBufferBytes});
        add(kTexelBuffer, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER);
    }
    if (program_.storageImage) {
        images_.emplace_back(device_, *program_.storageImage, VK_IMAGE_USAGE_STORAGE_BIT);
        add(kStorageImage, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE)
            .images.push_back({VK_NULL_HANDLE, images_.back().view(), VK_IMAGE_LAYOUT_GENERAL});
    }
    for (uint32_t index = 0; index < program_.textures.size(); ++index) {
        Descriptors& binding = add(kFirstTexture + 2 * index, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER);
        binding.layout.descriptorCount = count(program_.textures[index]);
        for (const Texture& texture : program_.textures[index]) {
            images_.emplace_back(device_, texture.picture, VK_IMAGE_USAGE_SAMPLED_BIT);
            samplers_.push_back(device_.create(vkCreateSampler, vkDestroySampler, texture.sampler));
            binding.images.push_back({samplers_.back(), images_.back().view(), VK_IMAGE_LAYOUT_GENERAL});
        }
        all.push_back(Descriptors(binding));
        ++all.back().layout.binding;
    }
    return all;
}

void Bindings::makeSet(const std::vector<Descriptors>& descriptors) {
    std::vector<VkDescriptorSetLayoutBinding> layouts;
    std::vector<VkDescriptorPoolSize> sizes;
    for (const Descriptors& binding : descriptors) {
        layouts.push_back(binding.layout);
        sizes.push_back({binding.layout.descriptorType, binding.layout.descriptorCount});
    }
    setLayout_ = device_.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                 .bindingCount = count(layouts),
                                 .pBindings = layouts.data()});
    const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, program_.push.size};
    layout_ = device_.create(
        vkCreatePipelineLayout, vkDestroyPipelineLayout,
        {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, setLayout_.pointer(), 1, &constants});
    pool_ = device_.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                           {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, count(sizes), sizes.data()});
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool_, 1,
                                           setLayout_.pointer()};
    check(vkAllocateDescriptorSets(device_, &info, &set_), "allocate a descriptor set");
    for (const auto& [layout, buffer, images] : descriptors) {
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .dstSet = set_,
                                         .dstBinding = layout.binding,
                                         .descriptorCount = layout.descriptorCount,
                                         .descriptorType = layout.descriptorType,
                                         .pImageInfo = images.data(),
                                         .pBufferInfo = &buffer,
                                         .pTexelBufferView = texelBuffer_.pointer()};
        vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
    }
}

void Bindings::record(VkCommandBuffer commands) const {
    for (const DeviceImage& image : images_) {
        image.fill(commands, memory_);
    }
    barrier(commands);
    vkCmdBindDescriptorSets(commands, program_.pass ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE,
                            layout_, 0, 1, &set_, 0, nullptr);
    vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_ALL, 0, program_.push.size,
                       &memory_.as<uint8_t>()[program_.push.offset]);
}

} // namespace scoria::differential
