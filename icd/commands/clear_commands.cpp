// The commands that clear images outside a render pass.
#include "icd/commands/recording.hpp"
#include "icd/image/image.hpp"

namespace scoria {
namespace {

void recordClears(VkCommandBuffer commandBuffer, const Image& image, std::span<const VkImageSubresourceRange> ranges,
                  VkImageAspectFlags aspect, const VkClearColorValue& value) {
    if (image.format().blockBytes > sizeof(value)) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a clear value cannot fill a texel of more than 16 bytes");
    }
    for (VkImageSubresourceRange range : ranges) {
        range.aspectMask &= aspect;
        if (range.aspectMask == 0) {
            continue;
        }
        image.storage().forEachLevel(range, [&](const ImageRegion& region) {
            commandsOf(commandBuffer).record(command::ClearImage{image.storage().surface(region), value});
        });
    }
}

} // namespace

void api::vkCmdClearColorImage(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout /*imageLayout*/,
                               const VkClearColorValue* pColor, uint32_t rangeCount,
                               const VkImageSubresourceRange* pRanges) {
    recordClears(commandBuffer, *Image::from(image), {pRanges, rangeCount}, VK_IMAGE_ASPECT_COLOR_BIT, *pColor);
}

void api::vkCmdClearDepthStencilImage(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout /*imageLayout*/,
                                      const VkClearDepthStencilValue* pDepthStencil, uint32_t rangeCount,
                                      const VkImageSubresourceRange* pRanges) {
    recordClears(commandBuffer, *Image::from(image), {pRanges, rangeCount}, VK_IMAGE_ASPECT_DEPTH_BIT,
                 {.float32 = {pDepthStencil->depth}});
    recordClears(commandBuffer, *Image::from(image), {pRanges, rangeCount}, VK_IMAGE_ASPECT_STENCIL_BIT,
                 {.uint32 = {pDepthStencil->stencil & 0xff}});
}

} // namespace scoria
