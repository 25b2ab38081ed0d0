// The commands that blit and resolve images.
#include "base/platform/float_mode.hpp"
#include "icd/commands/recording.hpp"
#include "icd/image/inspected_images.hpp"

namespace scoria {
namespace {

using Corner = std::array<int32_t, 3>;

/// Two corners, in either order along each axis. The z of an image that is not 3D counts its layers.
struct Box {
    Corner from;
    Corner to;

    Box(const ImageStorage& image, const VkImageSubresourceLayers& layers, const VkOffset3D (&corners)[2])
        : from{corners[0].x, corners[0].y, corners[0].z}, to{corners[1].x, corners[1].y, corners[1].z} {
        if (!image.shape().is3d) {
            to[2] = static_cast<int32_t>(image.region(layers, {}, {}).extent.depth);
        }
    }

    [[nodiscard]] int32_t low(size_t axis) const { return std::min(from[axis], to[axis]); }
    [[nodiscard]] uint32_t size(size_t axis) const { return std::max(from[axis], to[axis]) - low(axis); }
};

template <typename Region>
Blit blitOf(const ImageStorage& from, const ImageStorage& to, const Region& region, VkFilter filter) {
    const Box source(from, region.srcSubresource, region.srcOffsets);
    const Box target(to, region.dstSubresource, region.dstOffsets);
    const ImageRegion written = to.region(region.dstSubresource, {target.low(0), target.low(1), target.low(2)},
                                          {target.size(0), target.size(1), target.size(2)});
    Blit job = {.source = from.texels(region.srcSubresource),
                .destination = to.surface(written),
                .sourceImage = &from,
                .isSource3d = from.shape().is3d,
                .isLinear = filter == VK_FILTER_LINEAR};
    for (size_t axis = 0; axis < 3; ++axis) {
        const double step =
            static_cast<double>(source.to[axis] - source.from[axis]) / (target.to[axis] - target.from[axis]);
        job.step[axis] = static_cast<float>(step);
        job.origin[axis] =
            static_cast<float>(target.from[axis] < target.to[axis] ? source.from[axis] : source.to[axis]);
    }
    return job;
}

template <typename Region>
void recordBlits(VkCommandBuffer commandBuffer, VkImage from, VkImage to, std::span<const Region> regions,
                 VkFilter filter) {
    if (std::max(Image::from(from)->format().blockBytes, Image::from(to)->format().blockBytes) > 16) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "texels of more than 16 bytes cannot be blitted");
    }
    const DefaultFloatMode floatMode;
    for (const Region& region : regions) {
        forEachAspect(region, [&](const Region& aspect) {
            const Blit job = blitOf(Image::from(from)->storage(), Image::from(to)->storage(), aspect, filter);
            const Box target(Image::from(to)->storage(), aspect.dstSubresource, aspect.dstOffsets);
            recordImageTransfer(commandsOf(commandBuffer), command::BlitImage{job}, *Image::from(from),
                                *Image::from(to), aspect.dstSubresource, {target.low(0), target.low(1), target.low(2)},
                                {target.size(0), target.size(1), target.size(2)});
        });
    }
}

VkResolveModeFlagBits resolveModeOf(const VkResolveImageModeInfoKHR* modes, VkImageAspectFlags aspect) {
    if (modes == nullptr) {
        return VK_RESOLVE_MODE_AVERAGE_BIT;
    }
    return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? modes->stencilResolveMode : modes->resolveMode;
}

template <typename Region>
void recordResolves(VkCommandBuffer commandBuffer, VkImage from, VkImage to, std::span<const Region> regions,
                    const VkResolveImageModeInfoKHR* modes = nullptr) {
    for (const Region& region : regions) {
        forEachAspect(region, [&](const Region& aspect) {
            const ImageCopy copy = copyBetweenImages(Image::from(from)->storage(), Image::from(to)->storage(), aspect);
            const VkResolveModeFlagBits mode = resolveModeOf(modes, aspect.srcSubresource.aspectMask);
            recordImageTransfer(commandsOf(commandBuffer), command::ResolveImage{copy.from, copy.to, mode},
                                *Image::from(from), *Image::from(to), aspect.dstSubresource, aspect.dstOffset,
                                aspect.extent);
        });
    }
}

} // namespace

void api::vkCmdBlitImage2(VkCommandBuffer commandBuffer, const VkBlitImageInfo2* pBlitImageInfo) {
    const VkBlitImageInfo2& info = *pBlitImageInfo;
    recordBlits(commandBuffer, info.srcImage, info.dstImage, std::span(info.pRegions, info.regionCount), info.filter);
}

void api::vkCmdBlitImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout /*srcImageLayout*/,
                         VkImage dstImage, VkImageLayout /*dstImageLayout*/, uint32_t regionCount,
                         const VkImageBlit* pRegions, VkFilter filter) {
    recordBlits(commandBuffer, srcImage, dstImage, std::span(pRegions, regionCount), filter);
}

void api::vkCmdResolveImage2(VkCommandBuffer commandBuffer, const VkResolveImageInfo2* pResolveImageInfo) {
    const VkResolveImageInfo2& info = *pResolveImageInfo;
    recordResolves(commandBuffer, info.srcImage, info.dstImage, std::span(info.pRegions, info.regionCount),
                   findInChain<VkResolveImageModeInfoKHR>(info.pNext));
}

void api::vkCmdResolveImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout /*srcImageLayout*/,
                            VkImage dstImage, VkImageLayout /*dstImageLayout*/, uint32_t regionCount,
                            const VkImageResolve* pRegions) {
    recordResolves(commandBuffer, srcImage, dstImage, std::span(pRegions, regionCount));
}

} // namespace scoria
