// VkRenderPass and VkFramebuffer. A subpass is one instance of dynamic rendering, and what it must load and store is
// worked out here, once. Dependencies and layouts are not kept, since the queue orders passes by the memory that they
// touch.
#pragma once

#include "icd/core/object.hpp"

#include <vector>

namespace scoria {

/// One subpass's use of an attachment.
struct AttachmentUse {
    uint32_t index = VK_ATTACHMENT_UNUSED;
    bool loads = false;  ///< Whether the attachment's own load operations apply here.
    bool stores = false; ///< Likewise for its store operations.
    uint32_t resolveIndex = VK_ATTACHMENT_UNUSED;

    [[nodiscard]] bool isUsed() const { return index != VK_ATTACHMENT_UNUSED; }
};

struct Subpass {
    uint32_t viewMask = 0;
    uint32_t implicitSamples = 1; ///< As in RenderTargets.
    std::vector<AttachmentUse> colors;
    AttachmentUse depthStencil;
    VkResolveModeFlagBits depthResolveMode = VK_RESOLVE_MODE_NONE;
    VkResolveModeFlagBits stencilResolveMode = VK_RESOLVE_MODE_NONE;
    uint32_t rateIndex = VK_ATTACHMENT_UNUSED;
    VkExtent2D rateTexelSize = {};
    std::vector<uint32_t> inputs; ///< All the attachments that it only reads.
    /// Passes that run first, each to clear one attachment that this subpass cannot clear as it loads.
    std::vector<Subpass> earlyClears;
};

class RenderPass : public Object<RenderPass, VkRenderPass> {
public:
    explicit RenderPass(const VkRenderPassCreateInfo2& info);
    explicit RenderPass(const VkRenderPassCreateInfo& info);

    /// Only the format and the operations are filled in.
    [[nodiscard]] const VkAttachmentDescription& attachment(uint32_t index) const { return attachments_[index]; }
    [[nodiscard]] size_t attachmentCount() const { return attachments_.size(); }
    /// One more than the index of the last attachment that is cleared.
    [[nodiscard]] uint32_t clearValueCount() const { return clearValueCount_; }
    // By its dependencies on what is outside it.
    [[nodiscard]] bool waitsForEarlierCommands() const { return waits_; }
    [[nodiscard]] bool holdsUpLaterCommands() const { return holdsUp_; }

    /// Throws Error if there is no such subpass.
    [[nodiscard]] const Subpass& subpass(uint32_t index) const;

private:
    template <typename Info>
    void read(const Info& info);
    void planLoads();
    void planStores();

    std::vector<VkAttachmentDescription> attachments_;
    std::vector<Subpass> subpasses_;
    uint32_t clearValueCount_ = 0;
    bool waits_ = false;
    bool holdsUp_ = false;
};

struct Framebuffer : Object<Framebuffer, VkFramebuffer> {
    explicit Framebuffer(const VkFramebufferCreateInfo& info);

    std::vector<VkImageView> views; ///< Empty if it is imageless.
    uint32_t layerCount;
};

/// The area to render: `area`, unless the chain gives one for the device of a group.
VkRect2D renderAreaOf(const VkRect2D& area, const void* chain);
/// The samples that the chain has single-sampled attachments drawn with.
uint32_t implicitSamplesOf(const void* chain);

} // namespace scoria
