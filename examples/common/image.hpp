// An image with a view of all its levels, and dynamic rendering into such images. An image remembers the layout that
// the last recorded command leaves it in, so command buffers must run in the order of their recording.
#pragma once

#include "common/buffer.hpp"

namespace scoria::harness {

constexpr VkImageUsageFlags kTransferUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
constexpr VkImageUsageFlags kTextureUsage = VK_IMAGE_USAGE_SAMPLED_BIT | kTransferUsage;
constexpr VkImageUsageFlags kColorUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | kTextureUsage;
constexpr VkImageUsageFlags kDepthUsage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | kTextureUsage;

struct ImageInfo {
    VkExtent2D extent;
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    VkImageUsageFlags usage = kColorUsage;
    uint32_t levels = 1;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    VkImageCreateFlags flags = 0;
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
    /// Of a 3D image.
    uint32_t depth = 1;
};

class Image {
public:
    Image(const Device& device, const ImageInfo& info);

    operator VkImage() const { return image_; }
    VkImageView view() const { return view_; }
    /// What `view` was made from.
    VkImageViewCreateInfo viewInfo() const;
    const ImageInfo& info() const { return info_; }
    VkExtent2D extent(uint32_t level = 0) const;
    VkImageAspectFlags aspects() const;
    VkImageSubresourceRange range() const { return {aspects(), 0, info_.levels, 0, layers()}; }

    /// Waits for all earlier use of the image, and moves it to `layout`.
    void transition(VkCommandBuffer commands, VkImageLayout layout);

    /// Fills one level from tightly packed texels, and leaves the image ready to be sampled.
    void upload(const Buffer& texels, uint32_t level = 0);
    /// The same, as part of a command buffer.
    void upload(VkCommandBuffer commands, const Buffer& texels, uint32_t level = 0);

    /// One level's texels, row by row. Of a format with depth and stencil, the depth.
    template <typename Texel>
    std::vector<Texel> read(uint32_t level = 0) {
        const Buffer texels(*device_, sizeof(Texel) * extent(level).width * extent(level).height);
        download(texels, level);
        return texels.read<Texel>();
    }

private:
    uint32_t layers() const { return info_.type == VK_IMAGE_VIEW_TYPE_CUBE ? 6 : 1; }
    void download(const Buffer& texels, uint32_t level);
    VkBufferImageCopy wholeLevel(uint32_t level) const;

    const Device* device_;
    ImageInfo info_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkImage> image_;
    Owned<VkImageView> view_;
    VkImageLayout layout_ = VK_IMAGE_LAYOUT_UNDEFINED;
};

struct SamplerInfo {
    VkFilter filter = VK_FILTER_LINEAR;
    VkSamplerMipmapMode mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR;
    VkSamplerAddressMode addressMode = VK_SAMPLER_ADDRESS_MODE_REPEAT;
    /// Compares with less-or-equal, for shadow maps.
    bool compare = false;
    float maxAnisotropy = 1;
};

VkSamplerCreateInfo describeSampler(const SamplerInfo& info);
Owned<VkSampler> createSampler(const Device& device, const SamplerInfo& info = {});

struct RenderingInfo {
    Image* color = nullptr;
    Image* depth = nullptr;
    /// If set, it receives the average of the samples of `color`, which are then not stored.
    Image* resolve = nullptr;
    VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_CLEAR;
    VkClearColorValue clearColor{};
    VkAttachmentStoreOp depthStore = VK_ATTACHMENT_STORE_OP_STORE;
    VkRenderingFlags flags = 0;
    /// The colour attachments after the first.
    std::span<Image> moreColors;
    /// Extends VkRenderingInfo.
    const void* next = nullptr;
};

/// Begins rendering to the whole of the images, with a viewport and scissor to match. Depth clears to 1, stencil to 0.
void beginRendering(VkCommandBuffer commands, const RenderingInfo& info);
void setViewportAndScissor(VkCommandBuffer commands, VkExtent2D extent);

} // namespace scoria::harness
