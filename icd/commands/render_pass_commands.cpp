// The commands of render pass objects. Each subpass becomes one instance of dynamic rendering.
#include "base/format/format.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/pipeline/render_pass.hpp"
#include "src/engine/engine.hpp"
#include <utility>

namespace scoria {
namespace {

/// `resolveMode` counts only if the use has a resolve attachment, or implicit samples.
VkRenderingAttachmentInfo lowerUse(const RenderPassInstance& instance, const AttachmentUse& use, bool isStencil,
                                   VkResolveModeFlagBits resolveMode) {
    VkRenderingAttachmentInfo info = {.loadOp = VK_ATTACHMENT_LOAD_OP_LOAD, .storeOp = VK_ATTACHMENT_STORE_OP_STORE};
    if (!use.isUsed()) {
        return info;
    }
    const VkAttachmentDescription& description = instance.renderPass->attachment(use.index);
    info.imageView = instance.views[use.index];
    if (use.loads) {
        info.loadOp = isStencil ? description.stencilLoadOp : description.loadOp;
        info.clearValue = use.index < instance.clearValues.size() ? instance.clearValues[use.index] : VkClearValue{};
    }
    if (use.stores) {
        info.storeOp = isStencil ? description.stencilStoreOp : description.storeOp;
    }
    info.resolveMode = resolveMode;
    if (use.resolveIndex != VK_ATTACHMENT_UNUSED) {
        info.resolveImageView = instance.views[use.resolveIndex];
    }
    return info;
}

void beginRendering(CommandBuffer& commandBuffer, const Subpass& subpass) {
    const RenderPassInstance& instance = commandBuffer.state.renderPass;
    std::array<VkRenderingAttachmentInfo, kMaxColorAttachments> colors;
    for (size_t index = 0; index < subpass.colors.size(); ++index) {
        const AttachmentUse& use = subpass.colors[index];
        const bool isInteger =
            use.isUsed() && formatInfo(instance.renderPass->attachment(use.index).format).isInteger();
        colors[index] =
            lowerUse(instance, use, false, isInteger ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT);
    }
    const VkRenderingAttachmentInfo depth = lowerUse(instance, subpass.depthStencil, false, subpass.depthResolveMode);
    const VkRenderingAttachmentInfo stencil =
        lowerUse(instance, subpass.depthStencil, true, subpass.stencilResolveMode);
    VkRenderingFragmentShadingRateAttachmentInfoKHR rates = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
        .imageView = subpass.rateIndex != VK_ATTACHMENT_UNUSED ? instance.views[subpass.rateIndex] : VK_NULL_HANDLE,
        .shadingRateAttachmentTexelSize = subpass.rateTexelSize};
    const VkMultisampledRenderToSingleSampledInfoEXT implicit = {
        .sType = VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT,
        .pNext = &rates,
        .multisampledRenderToSingleSampledEnable = subpass.implicitSamples > 1 ? VK_TRUE : VK_FALSE,
        .rasterizationSamples = static_cast<VkSampleCountFlagBits>(subpass.implicitSamples)};
    const VkRenderingInfo info = {.pNext = &implicit,
                                  .renderArea = instance.area,
                                  .layerCount = instance.layerCount,
                                  .viewMask = subpass.viewMask,
                                  .colorAttachmentCount = static_cast<uint32_t>(subpass.colors.size()),
                                  .pColorAttachments = colors.data(),
                                  .pDepthAttachment = &depth,
                                  .pStencilAttachment = &stencil};
    api::vkCmdBeginRendering(commandBuffer.handle(), &info);
}

/// A strict run keeps the order of commands only at a barrier, so a dependency must be one.
void recordDependency(CommandBuffer& commandBuffer, bool exists = true) {
    if (exists && commandBuffer.device.engine().strict.isOn) {
        commandBuffer.commands.record(command::Barrier{});
    }
}

void beginSubpass(CommandBuffer& commandBuffer, uint32_t index) {
    RenderPassInstance& instance = commandBuffer.state.renderPass;
    if (instance.renderPass == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "there is no render pass to go on with");
    }
    instance.subpassIndex = index;
    const Subpass& subpass = instance.renderPass->subpass(index);
    recordDependency(commandBuffer, index != 0 || instance.renderPass->waitsForEarlierCommands());
    for (const Subpass& clear : subpass.earlyClears) {
        beginRendering(commandBuffer, clear);
        api::vkCmdEndRendering(commandBuffer.handle());
        recordDependency(commandBuffer);
    }
    beginRendering(commandBuffer, subpass);
}

} // namespace

void api::vkCmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo* info,
                                const VkSubpassBeginInfo* /*subpass*/) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const RenderPass* renderPass = RenderPass::from(info->renderPass);
    const Framebuffer& framebuffer = *Framebuffer::from(info->framebuffer);
    std::span<const VkImageView> views = framebuffer.views;
    if (const auto* given = findInChain<VkRenderPassAttachmentBeginInfo>(info->pNext);
        given != nullptr && views.empty()) {
        views = commandBuffer.commands.copyAll(std::span(given->pAttachments, given->attachmentCount));
    }
    requireRange("image views", 0, renderPass->attachmentCount(), views.size());
    // The clear values may be left dangling when nothing is cleared.
    const uint32_t clearValueCount = std::min(info->clearValueCount, renderPass->clearValueCount());
    commandBuffer.state.renderPass = {
        .renderPass = renderPass,
        .area = renderAreaOf(info->renderArea, info->pNext),
        .layerCount = framebuffer.layerCount,
        .views = views,
        .clearValues = commandBuffer.commands.copyAll(std::span(info->pClearValues, clearValueCount))};
    beginSubpass(commandBuffer, 0);
}

void api::vkCmdNextSubpass2(VkCommandBuffer handle, const VkSubpassBeginInfo* /*next*/,
                            const VkSubpassEndInfo* /*previous*/) {
    api::vkCmdEndRendering(handle);
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    beginSubpass(commandBuffer, commandBuffer.state.renderPass.subpassIndex + 1);
}

void api::vkCmdEndRenderPass2(VkCommandBuffer commandBuffer, const VkSubpassEndInfo* /*subpass*/) {
    api::vkCmdEndRendering(commandBuffer);
    const RenderPass* renderPass = std::exchange(CommandBuffer::from(commandBuffer)->state.renderPass, {}).renderPass;
    recordDependency(*CommandBuffer::from(commandBuffer), renderPass != nullptr && renderPass->holdsUpLaterCommands());
}

void api::vkCmdBeginRenderPass(VkCommandBuffer commandBuffer, const VkRenderPassBeginInfo* info,
                               VkSubpassContents /*contents*/) {
    api::vkCmdBeginRenderPass2(commandBuffer, info, nullptr);
}

void api::vkCmdNextSubpass(VkCommandBuffer commandBuffer, VkSubpassContents /*contents*/) {
    api::vkCmdNextSubpass2(commandBuffer, nullptr, nullptr);
}

void api::vkCmdEndRenderPass(VkCommandBuffer commandBuffer) {
    api::vkCmdEndRenderPass2(commandBuffer, nullptr);
}

} // namespace scoria
