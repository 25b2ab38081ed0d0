// The commands that clear images outside a render pass.
#include "icd/commands/recording.hpp"
#include "icd/image/image.hpp"
#include "src/engine.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

void recordClears(VkCommandBuffer commandBuffer, const Image& image, std::span<const VkImageSubresourceRange> ranges,
                  VkImageAspectFlags aspect, const VkClearColorValue& value) {
    if (image.format().blockBytes > sizeof(value)) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a clear value cannot fill a texel of more than 16 bytes");
    }
    const uint32_t levels = image.storage().shape().levels;
    for (const VkImageSubresourceRange& range : ranges) {
        if ((range.aspectMask & aspect) == 0) {
            continue;
        }
        for (uint32_t level = range.baseMipLevel; level < levels && level - range.baseMipLevel < range.levelCount;
             ++level) {
            const Surface surface = image.storage().surface(
                image.region({aspect, level, range.baseArrayLayer, range.layerCount}, {}, kWholeLevel));
            commandsOf(commandBuffer).record([surface, value](Engine& engine) {
                clearSurface(engine.workers, surface, value);
            });
        }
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
