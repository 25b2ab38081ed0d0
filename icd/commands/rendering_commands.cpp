// Dynamic rendering, which render pass objects are lowered onto, and clears inside it.
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/image/image_view.hpp"
#include "icd/pipeline/render_pass.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

/// A suspended instance stores everything and resolves only implicit samples, and a resumed one loads it again.
/// Loading and storing also does all that the NONE operations promise.
Attachment lowerAttachment(const VkRenderingAttachmentInfo* info, VkImageAspectFlagBits aspect,
                           VkRenderingFlags flags) {
    Attachment attachment;
    if (info == nullptr || info->imageView == VK_NULL_HANDLE) {
        return attachment;
    }
    const ViewLayout& view = ImageView::from(info->imageView)->layout();
    attachment.surface = view.attachment(aspect);
    attachment.blocks = view.blocks();
    if (!attachment.surface) {
        return attachment;
    }
    if ((flags & VK_RENDERING_RESUMING_BIT) == 0 && info->loadOp != VK_ATTACHMENT_LOAD_OP_NONE) {
        attachment.loadOp = info->loadOp;
        attachment.clearValue = info->clearValue;
    }
    attachment.resolveMode = info->resolveMode;
    if ((flags & VK_RENDERING_SUSPENDING_BIT) != 0) {
        return attachment;
    }
    if (info->storeOp != VK_ATTACHMENT_STORE_OP_NONE) {
        attachment.storeOp = info->storeOp;
    }
    if (info->resolveMode != VK_RESOLVE_MODE_NONE && info->resolveImageView != VK_NULL_HANDLE) {
        const ViewLayout& resolved = ImageView::from(info->resolveImageView)->layout();
        attachment.resolveSurface = resolved.attachment(aspect);
        attachment.blocks = resolved.blocks();
    }
    return attachment;
}

} // namespace

void api::vkCmdBeginRendering(VkCommandBuffer handle, const VkRenderingInfo* info) {
    requireRange("colour attachments", 0, info->colorAttachmentCount, kMaxColorAttachments);
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    RenderTargets targets = {.area = renderAreaOf(info->renderArea, info->pNext),
                             .layerCount = info->viewMask != 0 ? 1 : info->layerCount,
                             .viewMask = info->viewMask,
                             .implicitSamples = implicitSamplesOf(info->pNext),
                             .hasUnrestrictedDepth = commandBuffer.device.extensions().contains(
                                 VK_EXT_DEPTH_RANGE_UNRESTRICTED_EXTENSION_NAME)};
    for (uint32_t index = 0; index < info->colorAttachmentCount; ++index) {
        targets.colors[index] =
            lowerAttachment(&info->pColorAttachments[index], VK_IMAGE_ASPECT_COLOR_BIT, info->flags);
    }
    targets.depth = lowerAttachment(info->pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT, info->flags);
    targets.stencil = lowerAttachment(info->pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT, info->flags);
    if (const auto* rates = findInChain<VkRenderingFragmentShadingRateAttachmentInfoKHR>(info->pNext);
        rates != nullptr && rates->imageView != VK_NULL_HANDLE) {
        const auto [width, height] = rates->shadingRateAttachmentTexelSize;
        targets.shadingRates = {ImageView::from(rates->imageView)->layout().attachment(VK_IMAGE_ASPECT_COLOR_BIT),
                                {std::max(width, 1U), std::max(height, 1U)}};
    }
    if ((info->flags & VK_RENDERING_RESUMING_BIT) != 0 && commandBuffer.device.engine().strict.isOn) {
        commandBuffer.commands.record(command::Barrier{});
    }
    commandBuffer.commands.record(command::BeginRendering{targets});
    commandBuffer.state.graphics.setAttachmentLocations({});
}

void api::vkCmdEndRendering(VkCommandBuffer commandBuffer) {
    CommandBuffer::from(commandBuffer)->commands.record(command::EndRendering{});
}

void api::vkCmdEndRendering2KHR(VkCommandBuffer commandBuffer, const VkRenderingEndInfoKHR* /*info*/) {
    api::vkCmdEndRendering(commandBuffer);
}

void api::vkCmdClearAttachments(VkCommandBuffer commandBuffer, uint32_t attachmentCount,
                                const VkClearAttachment* attachments, uint32_t rectCount, const VkClearRect* rects) {
    CommandList& commands = CommandBuffer::from(commandBuffer)->commands;
    for (const VkClearAttachment& attachment : std::span(attachments, attachmentCount)) {
        if ((attachment.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) != 0 &&
            attachment.colorAttachment >= kMaxColorAttachments) {
            continue;
        }
        for (const VkClearRect& rect : std::span(rects, rectCount)) {
            commands.record(command::ClearAttachment{attachment, rect});
        }
    }
}

} // namespace scoria
