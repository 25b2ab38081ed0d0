#include "src/render/pass_layout.hpp"

#include "src/binning/pixel_bounds.hpp"
#include "src/engine/routine_finder.hpp"
#include "src/image/surfaces.hpp"

#include <algorithm>
#include <bit>

namespace scoria {
namespace {

const Attachment& attachmentOf(const RenderTargets& targets, uint32_t number) {
    if (number < kMaxColorAttachments) {
        return targets.colors[number];
    }
    return number == kDepthAttachment ? targets.depth : targets.stencil;
}

TileAttachment adopt(const RenderTargets& targets, uint32_t number) {
    const Attachment& from = attachmentOf(targets, number);
    const bool isImplicit = targets.implicitSamples > 1 && from.surface.samples == 1;
    const Surface surface = isImplicit ? withSamples(from.surface, targets.implicitSamples) : from.surface;
    // DONT_CARE loads too: what a tile held before depends on which thread takes it.
    TileAttachment attachment{.surface = surface,
                              .resolveSurface = isImplicit ? from.surface : from.resolveSurface,
                              .clears = from.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR,
                              .stores = from.storeOp == VK_ATTACHMENT_STORE_OP_STORE,
                              .isImplicit = isImplicit,
                              .isUnrestricted = targets.hasUnrestrictedDepth && surface.format == VK_FORMAT_D32_SFLOAT};
    if (attachment.clears) {
        attachment.clearValue = clearBits(number, attachment, from.clearValue);
    }
    return attachment;
}

} // namespace

PassLayout::PassLayout(const RenderTargets& targets) : viewMask(targets.viewMask), shadingRates(targets.shadingRates) {
    PixelBounds area = boundsOf(targets.area);
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        if (!attachmentOf(targets, i).surface) {
            continue;
        }
        attachments[i] = adopt(targets, i);
        resolveModes[i] = attachmentOf(targets, i).resolveMode;
        for (const Surface* surface : {&attachments[i].surface, &attachments[i].resolveSurface}) {
            area = *surface ? intersect(area, boundsOf({{}, {surface->width, surface->height}})) : area;
        }
    }
    grid = TileGrid(area, isMultiview() ? std::bit_width(viewMask) : targets.layerCount);
}

void PassLayout::findResolves(RoutineFinder& routines, bool sumsExactly) {
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        TileAttachment& attachment = attachments[i];
        if (attachment.resolveSurface && resolveModes[i] > VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) {
            attachment.resolve = routines.find(jit::TileResolveKey{
                attachment.surface.format, attachment.surface.samples, resolveModes[i], sumsExactly});
        }
    }
}

bool PassLayout::clears() const {
    return std::ranges::any_of(attachments, &TileAttachment::clears);
}

} // namespace scoria
