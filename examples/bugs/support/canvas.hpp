// A small picture, and pipelines that paint all of it that the scissor allows.
#pragma once

#include "bugs/support/names.hpp"
#include "common/pipeline.hpp"

namespace scoria::bugs {

/// The width and the height.
constexpr uint32_t kSide = 16;

// As texels of R8G8B8A8_UNORM.
constexpr uint32_t kTransparent = 0;
constexpr uint32_t kGreen = 0xFF00FF00;
constexpr uint32_t kBlue = 0xFFFF0000;

/// The texels of a picture with one colour in each half.
std::vector<uint32_t> halves(uint32_t left, uint32_t right);

class Canvas {
public:
    explicit Canvas(const Device& device);

    operator VkImage() const { return image_; }
    VkImageSubresourceRange range() const { return image_.range(); }

    /// Begins a render pass, after all earlier ones. A clear makes the picture blue.
    void begin(VkCommandBuffer commands, VkAttachmentLoadOp load,
               VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE);
    /// Copies the texels out under the label "read back", from the layout that they are in.
    std::vector<uint32_t> read(VkImageLayout layout = VK_IMAGE_LAYOUT_GENERAL) const;

private:
    const Device& device_;
    Image image_;
};

class Brush {
public:
    /// Without a fragment shader of its own, it paints green.
    Brush(const Device& device, const char* name, Spirv fragment = {}, std::vector<VkDynamicState> dynamic = {});

    /// `constant` is the fragment shader's push constant.
    void draw(VkCommandBuffer commands, uint32_t constant = 0) const;

private:
    Layout layout_;
    Pipeline pipeline_;
};

} // namespace scoria::bugs
