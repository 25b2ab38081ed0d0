#include "bugs/support/canvas.hpp"

#include "cover.vert.h"
#include "green.frag.h"

namespace scoria::bugs {

std::vector<uint32_t> halves(uint32_t left, uint32_t right) {
    std::vector<uint32_t> texels(size_t{kSide} * kSide);
    for (size_t i = 0; i < texels.size(); ++i) {
        texels[i] = i % kSide < kSide / 2 ? left : right;
    }
    return texels;
}

Canvas::Canvas(const Device& device) : device_(device), image_(device, {.extent = {kSide, kSide}}) {
    setName(device, VK_OBJECT_TYPE_IMAGE, image_, "canvas");
}

void Canvas::begin(VkCommandBuffer commands, VkAttachmentLoadOp load, VkAttachmentStoreOp store) {
    image_.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = image_.view(),
                                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .loadOp = load,
                                          .storeOp = store,
                                          .clearValue = {.color = {.float32 = {0, 0, 1, 1}}}};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = {{0, 0}, image_.extent()},
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &color};
    vkCmdBeginRendering(commands, &rendering);
    setViewportAndScissor(commands, image_.extent());
}

std::vector<uint32_t> Canvas::read(VkImageLayout layout) const {
    const Buffer texels(device_, sizeof(uint32_t) * kSide * kSide);
    submit(device_, "read back", [&](VkCommandBuffer commands) {
        const VkBufferImageCopy all{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                    .imageExtent = {kSide, kSide, 1}};
        vkCmdCopyImageToBuffer(commands, image_, layout, texels, 1, &all);
    });
    return texels.read<uint32_t>();
}

Brush::Brush(const Device& device, const char* name, Spirv fragment, std::vector<VkDynamicState> dynamic)
    : layout_(device), pipeline_(device, layout_,
                                 GraphicsInfo{.vertex = kCoverVert,
                                              .fragment = fragment.empty() ? Spirv(kGreenFrag) : fragment,
                                              .dynamic = std::move(dynamic)}) {
    setName(device, VK_OBJECT_TYPE_PIPELINE, pipeline_, name);
}

void Brush::draw(VkCommandBuffer commands, uint32_t constant) const {
    pipeline_.bind(commands);
    layout_.push(commands, constant);
    vkCmdDraw(commands, 3, 1, 0, 0);
}

} // namespace scoria::bugs
