// The attachments of one render pass instance, in the form of dynamic rendering.
#pragma once

#include "scoria/limits.hpp"
#include "scoria/surface.hpp"

#include <array>

namespace scoria {

struct ImageData;

struct Attachment {
    Surface surface; ///< Null for an unused attachment.
    VkAttachmentLoadOp loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkAttachmentStoreOp storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    VkClearValue clearValue = {};
    Surface resolveSurface; ///< Null for no resolve, whatever the mode.
    VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
    const ImageData* blocks = nullptr; ///< The view that is written, if it shows the blocks of a compressed image.
};

/// A fragment shading rate attachment.
struct RateAttachment {
    Surface surface; ///< Null for none.
    VkExtent2D texelSize = {1, 1};
};

struct RenderTargets {
    VkRect2D area = {};
    uint32_t layerCount = 1;
    uint32_t viewMask = 0;
    /// Above 1, single-sampled attachments are drawn with this many samples, and resolved in place by their mode.
    uint32_t implicitSamples = 1;
    bool hasUnrestrictedDepth = false; ///< Whether floating-point depth may leave the range from 0 to 1.
    std::array<Attachment, kMaxColorAttachments> colors;
    Attachment depth;
    Attachment stencil;
    RateAttachment shadingRates;

    /// Visits the unused ones too.
    template <typename Visit>
    void forEachAttachment(const Visit& visit) const {
        for (const Attachment& color : colors) {
            visit(color);
        }
        visit(depth);
        visit(stencil);
    }
};

} // namespace scoria
