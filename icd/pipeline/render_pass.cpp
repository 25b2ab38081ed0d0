#include "icd/pipeline/render_pass.hpp"

#include "base/format/format.hpp"
#include "scoria/limits.hpp"

namespace scoria {
namespace {

bool isCleared(const VkAttachmentDescription& attachment) {
    const FormatInfo& format = formatInfo(attachment.format);
    return (format.kind != FormatKind::Stencil && attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR) ||
           (format.hasStencil() && attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR);
}

Subpass clearingPass(uint32_t index, VkFormat format, uint32_t viewMask) {
    Subpass pass = {.viewMask = viewMask};
    const AttachmentUse use = {.index = index, .loads = true};
    if (formatInfo(format).isColor()) {
        pass.colors.push_back(use);
    } else {
        pass.depthStencil = use;
    }
    return pass;
}

/// Calls `visit` for the colour attachments and the depth and stencil attachment that are in use.
template <typename Visit>
void forEachUse(Subpass& subpass, const Visit& visit) {
    for (AttachmentUse& use : subpass.colors) {
        if (use.isUsed()) {
            visit(use);
        }
    }
    if (subpass.depthStencil.isUsed()) {
        visit(subpass.depthStencil);
    }
}

/// Reads what the two versions of a subpass description share.
template <typename Description>
Subpass readSubpass(const Description& description, size_t attachmentCount) {
    const auto indexOf = [&](const auto* references, uint32_t position) {
        const uint32_t index = references != nullptr ? references[position].attachment : VK_ATTACHMENT_UNUSED;
        if (index != VK_ATTACHMENT_UNUSED) {
            requireRange("attachments", index, 1, attachmentCount);
        }
        return index;
    };
    requireRange("colour attachments", 0, description.colorAttachmentCount, kMaxColorAttachments);
    Subpass subpass;
    for (uint32_t position = 0; position < description.colorAttachmentCount; ++position) {
        subpass.colors.push_back({.index = indexOf(description.pColorAttachments, position),
                                  .resolveIndex = indexOf(description.pResolveAttachments, position)});
    }
    subpass.depthStencil.index = indexOf(description.pDepthStencilAttachment, 0);
    for (uint32_t position = 0; position < description.inputAttachmentCount; ++position) {
        subpass.inputs.push_back(indexOf(description.pInputAttachments, position));
    }
    std::erase(subpass.inputs, VK_ATTACHMENT_UNUSED);
    return subpass;
}

} // namespace

template <typename Info>
void RenderPass::read(const Info& info) {
    for (const auto& each : std::span(info.pAttachments, info.attachmentCount)) {
        const bool loadsNothing =
            each.initialLayout == VK_IMAGE_LAYOUT_UNDEFINED && each.loadOp == VK_ATTACHMENT_LOAD_OP_LOAD;
        attachments_.push_back({.format = each.format,
                                .loadOp = loadsNothing ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : each.loadOp,
                                .storeOp = each.storeOp,
                                .stencilLoadOp = each.stencilLoadOp,
                                .stencilStoreOp = each.stencilStoreOp});
        if (isCleared(attachments_.back())) {
            clearValueCount_ = static_cast<uint32_t>(attachments_.size());
        }
    }
    for (const auto& dependency : std::span(info.pDependencies, info.dependencyCount)) {
        waits_ |= dependency.srcSubpass == VK_SUBPASS_EXTERNAL;
        holdsUp_ |= dependency.dstSubpass == VK_SUBPASS_EXTERNAL;
    }
    for (const auto& description : std::span(info.pSubpasses, info.subpassCount)) {
        subpasses_.push_back(readSubpass(description, attachments_.size()));
    }
}

RenderPass::RenderPass(const VkRenderPassCreateInfo2& info) {
    read(info);
    for (uint32_t index = 0; index < info.subpassCount; ++index) {
        Subpass& subpass = subpasses_[index];
        subpass.viewMask = info.pSubpasses[index].viewMask;
        subpass.implicitSamples = implicitSamplesOf(info.pSubpasses[index].pNext);
        const auto* rates = findInChain<VkFragmentShadingRateAttachmentInfoKHR>(info.pSubpasses[index].pNext);
        if (rates != nullptr && rates->pFragmentShadingRateAttachment != nullptr &&
            rates->pFragmentShadingRateAttachment->attachment < attachments_.size()) {
            subpass.rateIndex = rates->pFragmentShadingRateAttachment->attachment;
            subpass.rateTexelSize = rates->shadingRateAttachmentTexelSize;
            subpass.inputs.push_back(subpass.rateIndex);
        }
        if (const auto* resolve = findInChain<VkSubpassDescriptionDepthStencilResolve>(info.pSubpasses[index].pNext)) {
            subpass.depthResolveMode = resolve->depthResolveMode;
            subpass.stencilResolveMode = resolve->stencilResolveMode;
            const VkAttachmentReference2* target = resolve->pDepthStencilResolveAttachment;
            if (target != nullptr && target->attachment < attachments_.size()) {
                subpass.depthStencil.resolveIndex = target->attachment;
            }
        }
    }
    planLoads();
    planStores();
}

RenderPass::RenderPass(const VkRenderPassCreateInfo& info) {
    read(info);
    if (const auto* multiview = findInChain<VkRenderPassMultiviewCreateInfo>(info.pNext)) {
        for (uint32_t index = 0; index < std::min(multiview->subpassCount, info.subpassCount); ++index) {
            subpasses_[index].viewMask = multiview->pViewMasks[index];
        }
    }
    planLoads();
    planStores();
}

// A load operation happens in the first subpass that uses the attachment, for each view by itself.
void RenderPass::planLoads() {
    std::vector<uint32_t> loadedViews(attachments_.size());
    for (Subpass& subpass : subpasses_) {
        const uint32_t views = std::max(subpass.viewMask, 1U);
        const auto loadEarly = [&](uint32_t index) {
            const uint32_t newViews = views & ~loadedViews[index];
            if (newViews != 0 && isCleared(attachments_[index])) {
                subpass.earlyClears.push_back(
                    clearingPass(index, attachments_[index].format, newViews & subpass.viewMask));
            }
            loadedViews[index] |= views;
        };
        // An input attachment is read from memory, so its clear must be there before the first draw.
        std::for_each(subpass.inputs.begin(), subpass.inputs.end(), loadEarly);
        // A resolve of depth and stencil may leave one of the two unwritten.
        if (subpass.depthStencil.resolveIndex != VK_ATTACHMENT_UNUSED) {
            loadEarly(subpass.depthStencil.resolveIndex);
        }
        forEachUse(subpass, [&](AttachmentUse& use) {
            use.loads = (loadedViews[use.index] & views) == 0;
            if (!use.loads) {
                loadEarly(use.index);
            }
            loadedViews[use.index] |= views;
            if (use.resolveIndex != VK_ATTACHMENT_UNUSED) {
                loadedViews[use.resolveIndex] |= views;
            }
        });
    }
}

void RenderPass::planStores() {
    std::vector<bool> isReadLater(attachments_.size());
    for (auto subpass = subpasses_.rbegin(); subpass != subpasses_.rend(); ++subpass) {
        for (const uint32_t index : subpass->inputs) {
            isReadLater[index] = true;
        }
        forEachUse(*subpass, [&](AttachmentUse& use) {
            use.stores = !isReadLater[use.index];
            isReadLater[use.index] = true;
        });
    }
}

const Subpass& RenderPass::subpass(uint32_t index) const {
    requireRange("subpasses", index, 1, subpasses_.size());
    return subpasses_[index];
}

Framebuffer::Framebuffer(const VkFramebufferCreateInfo& info) : layerCount(info.layers) {
    if ((info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) == 0) {
        views.assign(info.pAttachments, info.pAttachments + info.attachmentCount);
    }
}

VkRect2D renderAreaOf(const VkRect2D& area, const void* chain) {
    const auto* group = findInChain<VkDeviceGroupRenderPassBeginInfo>(chain);
    return group != nullptr && group->deviceRenderAreaCount > 0 ? *group->pDeviceRenderAreas : area;
}

uint32_t implicitSamplesOf(const void* chain) {
    const auto* given = findInChain<VkMultisampledRenderToSingleSampledInfoEXT>(chain);
    if (given == nullptr || given->multisampledRenderToSingleSampledEnable == VK_FALSE) {
        return 1;
    }
    requireRange("samples", 0, given->rasterizationSamples, kMaxSamples);
    return given->rasterizationSamples;
}

VkResult api::vkCreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* info,
                                  const VkAllocationCallbacks* callbacks, VkRenderPass* renderPass) {
    return createObject<RenderPass>(device, callbacks, renderPass, *info);
}

VkResult api::vkCreateRenderPass(VkDevice device, const VkRenderPassCreateInfo* info,
                                 const VkAllocationCallbacks* callbacks, VkRenderPass* renderPass) {
    return createObject<RenderPass>(device, callbacks, renderPass, *info);
}

void api::vkDestroyRenderPass(VkDevice device, VkRenderPass renderPass, const VkAllocationCallbacks* callbacks) {
    destroyObject<RenderPass>(device, renderPass, callbacks);
}

VkResult api::vkCreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* info,
                                  const VkAllocationCallbacks* callbacks, VkFramebuffer* framebuffer) {
    return createObject<Framebuffer>(device, callbacks, framebuffer, *info);
}

void api::vkDestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* callbacks) {
    destroyObject<Framebuffer>(device, framebuffer, callbacks);
}

void api::vkGetRenderAreaGranularity(VkDevice /*device*/, VkRenderPass /*renderPass*/, VkExtent2D* granularity) {
    *granularity = {1, 1};
}

void api::vkGetRenderingAreaGranularity(VkDevice /*device*/, const VkRenderingAreaInfo* /*info*/,
                                        VkExtent2D* granularity) {
    *granularity = {1, 1};
}

} // namespace scoria
