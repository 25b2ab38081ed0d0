#include "common/image.hpp"

#include <algorithm>

namespace scoria::harness {
namespace {

VkRenderingAttachmentInfo attach(VkCommandBuffer commands, Image* image, VkImageLayout layout) {
    if (image == nullptr) {
        return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
    }
    image->transition(commands, layout);
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = image->view(), .imageLayout = layout};
}

} // namespace

Image::Image(const Device& device, const ImageInfo& info) : device_(&device), info_(info) {
    image_ = device.create(vkCreateImage, vkDestroyImage,
                           {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = info.flags,
                            .imageType = info.type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
                            .format = info.format,
                            .extent = {info.extent.width, info.extent.height, info.depth},
                            .mipLevels = info.levels,
                            .arrayLayers = layers(),
                            .samples = info.samples,
                            .usage = info.usage});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device, image_, &requirements);
    memory_ = device.allocate(requirements);
    check(vkBindImageMemory(device, image_, memory_, 0), "bind image memory");
    view_ = device.create(vkCreateImageView, vkDestroyImageView, viewInfo());
}

VkImageViewCreateInfo Image::viewInfo() const {
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
            .image = image_,
            .viewType = info_.type,
            .format = info_.format,
            .subresourceRange = range()};
}

VkExtent2D Image::extent(uint32_t level) const {
    return {std::max(info_.extent.width >> level, 1U), std::max(info_.extent.height >> level, 1U)};
}

VkImageAspectFlags Image::aspects() const {
    switch (info_.format) {
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D32_SFLOAT: return VK_IMAGE_ASPECT_DEPTH_BIT;
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT: return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    default: return VK_IMAGE_ASPECT_COLOR_BIT;
    }
}

void Image::transition(VkCommandBuffer commands, VkImageLayout layout) {
    const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                      .oldLayout = std::exchange(layout_, layout),
                                      .newLayout = layout,
                                      .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                      .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                      .image = image_,
                                      .subresourceRange = range()};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &change);
}

VkBufferImageCopy Image::wholeLevel(uint32_t level) const {
    return {.imageSubresource = {aspects() & ~VK_IMAGE_ASPECT_STENCIL_BIT, level, 0, layers()},
            .imageExtent = {extent(level).width, extent(level).height, std::max(info_.depth >> level, 1U)}};
}

void Image::upload(const Buffer& texels, uint32_t level) {
    device_->run([&](VkCommandBuffer commands) { upload(commands, texels, level); });
}

void Image::upload(VkCommandBuffer commands, const Buffer& texels, uint32_t level) {
    const VkBufferImageCopy region = wholeLevel(level);
    transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(commands, texels, image_, layout_, 1, &region);
    transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

void Image::download(const Buffer& texels, uint32_t level) {
    device_->run([&](VkCommandBuffer commands) {
        const VkBufferImageCopy region = wholeLevel(level);
        transition(commands, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
        vkCmdCopyImageToBuffer(commands, image_, layout_, texels, 1, &region);
    });
}

VkSamplerCreateInfo describeSampler(const SamplerInfo& info) {
    return {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
            .magFilter = info.filter,
            .minFilter = info.filter,
            .mipmapMode = info.mipmapMode,
            .addressModeU = info.addressMode,
            .addressModeV = info.addressMode,
            .addressModeW = info.addressMode,
            .anisotropyEnable = info.maxAnisotropy > 1,
            .maxAnisotropy = info.maxAnisotropy,
            .compareEnable = info.compare,
            .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
            .maxLod = VK_LOD_CLAMP_NONE};
}

Owned<VkSampler> createSampler(const Device& device, const SamplerInfo& info) {
    return device.create(vkCreateSampler, vkDestroySampler, describeSampler(info));
}

void beginRendering(VkCommandBuffer commands, const RenderingInfo& info) {
    VkRenderingAttachmentInfo color = attach(commands, info.color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    color.loadOp = info.load;
    color.clearValue.color = info.clearColor;
    std::vector<VkRenderingAttachmentInfo> colors(info.color != nullptr ? 1 + info.moreColors.size() : 0, color);
    for (size_t i = 1; i < colors.size(); ++i) {
        colors[i].imageView = attach(commands, &info.moreColors[i - 1], color.imageLayout).imageView;
    }
    if (info.resolve != nullptr) {
        info.resolve->transition(commands, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
        colors[0].resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
        colors[0].resolveImageView = info.resolve->view();
        colors[0].resolveImageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
        colors[0].storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    }
    VkRenderingAttachmentInfo depth = attach(commands, info.depth, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    depth.loadOp = info.load;
    depth.storeOp = info.depthStore;
    depth.clearValue.depthStencil = {1, 0};

    const VkImageAspectFlags aspects = info.depth != nullptr ? info.depth->aspects() : 0;
    const VkExtent2D extent = (info.color != nullptr ? info.color : info.depth)->extent();
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .pNext = info.next,
                                    .flags = info.flags,
                                    .renderArea = {{0, 0}, extent},
                                    .layerCount = 1,
                                    .colorAttachmentCount = count(colors),
                                    .pColorAttachments = colors.data(),
                                    .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depth : nullptr,
                                    .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depth : nullptr};
    setViewportAndScissor(commands, extent);
    vkCmdBeginRendering(commands, &rendering);
}

void setViewportAndScissor(VkCommandBuffer commands, VkExtent2D extent) {
    const VkViewport viewport{0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height), 0, 1};
    const VkRect2D scissor{{0, 0}, extent};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &scissor);
}

} // namespace scoria::harness
