// The commands that copy to, from and between images.
#include "icd/commands/recording.hpp"
#include "icd/image/inspected_images.hpp"
#include "icd/memory/buffer.hpp"

namespace scoria {
namespace {

void recordCopy(VkCommandBuffer commandBuffer, const Image& image, const MemoryRegion& region,
                CopyDirection direction) {
    const command::CopyImage copy = {copyWithMemory(image.storage(), region, direction),
                                     direction == CopyDirection::ToImage};
    if (copy.isUpload) {
        commandsOf(commandBuffer).record(copy);
    } else {
        recordReadback(commandsOf(commandBuffer), copy, image, image, region.subresource, region.offset, region.extent);
    }
}

template <typename Region>
void recordBufferCopies(VkCommandBuffer commandBuffer, VkBuffer buffer, VkImage image, std::span<const Region> regions,
                        CopyDirection direction) {
    for (const Region& region : regions) {
        const MemoryRegion lowered = {bufferRange(buffer, region.bufferOffset),
                                      region.bufferRowLength,
                                      region.bufferImageHeight,
                                      region.imageSubresource,
                                      region.imageOffset,
                                      region.imageExtent};
        recordCopy(commandBuffer, *Image::from(image), lowered, direction);
    }
}

void recordMemoryCopies(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryImageInfoKHR& info,
                        CopyDirection direction) {
    for (const VkDeviceMemoryImageCopyKHR& region : std::span(info.pRegions, info.regionCount)) {
        // The buffer's size counts, and not the range's: programs, the CTS among them, give that of a single layer.
        const MemoryRegion lowered = {
            region.addressRange, region.addressRowLength, region.addressImageHeight,        region.imageSubresource,
            region.imageOffset,  region.imageExtent,      &bufferAddressesOf(commandBuffer)};
        recordCopy(commandBuffer, *Image::from(info.image), lowered, direction);
    }
}

template <typename Region>
void recordImageCopies(VkCommandBuffer commandBuffer, VkImage from, VkImage to, std::span<const Region> regions) {
    for (const Region& region : regions) {
        forEachAspect(region, [&](const Region& aspect) {
            const ImageCopy copy = copyBetweenImages(Image::from(from)->storage(), Image::from(to)->storage(), aspect);
            const FormatInfo& format = formatInfo(copy.to.format);
            recordImageTransfer(
                commandsOf(commandBuffer), command::CopyImage{copy}, *Image::from(from), *Image::from(to),
                aspect.dstSubresource, aspect.dstOffset,
                {copy.to.width * format.blockWidth, copy.to.height * format.blockHeight, copy.to.layers});
        });
    }
}

} // namespace

void api::vkCmdCopyMemoryToImageKHR(VkCommandBuffer commandBuffer,
                                    const VkCopyDeviceMemoryImageInfoKHR* pCopyMemoryInfo) {
    recordMemoryCopies(commandBuffer, *pCopyMemoryInfo, CopyDirection::ToImage);
}

void api::vkCmdCopyImageToMemoryKHR(VkCommandBuffer commandBuffer,
                                    const VkCopyDeviceMemoryImageInfoKHR* pCopyMemoryInfo) {
    recordMemoryCopies(commandBuffer, *pCopyMemoryInfo, CopyDirection::ToMemory);
}

void api::vkCmdCopyBufferToImage2(VkCommandBuffer commandBuffer,
                                  const VkCopyBufferToImageInfo2* pCopyBufferToImageInfo) {
    const VkCopyBufferToImageInfo2& info = *pCopyBufferToImageInfo;
    recordBufferCopies(commandBuffer, info.srcBuffer, info.dstImage, std::span(info.pRegions, info.regionCount),
                       CopyDirection::ToImage);
}

void api::vkCmdCopyBufferToImage(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkImage dstImage,
                                 VkImageLayout /*dstImageLayout*/, uint32_t regionCount,
                                 const VkBufferImageCopy* pRegions) {
    recordBufferCopies(commandBuffer, srcBuffer, dstImage, std::span(pRegions, regionCount), CopyDirection::ToImage);
}

void api::vkCmdCopyImageToBuffer2(VkCommandBuffer commandBuffer,
                                  const VkCopyImageToBufferInfo2* pCopyImageToBufferInfo) {
    const VkCopyImageToBufferInfo2& info = *pCopyImageToBufferInfo;
    recordBufferCopies(commandBuffer, info.dstBuffer, info.srcImage, std::span(info.pRegions, info.regionCount),
                       CopyDirection::ToMemory);
}

void api::vkCmdCopyImageToBuffer(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout /*srcImageLayout*/,
                                 VkBuffer dstBuffer, uint32_t regionCount, const VkBufferImageCopy* pRegions) {
    recordBufferCopies(commandBuffer, dstBuffer, srcImage, std::span(pRegions, regionCount), CopyDirection::ToMemory);
}

void api::vkCmdCopyImage2(VkCommandBuffer commandBuffer, const VkCopyImageInfo2* pCopyImageInfo) {
    const VkCopyImageInfo2& info = *pCopyImageInfo;
    recordImageCopies(commandBuffer, info.srcImage, info.dstImage, std::span(info.pRegions, info.regionCount));
}

void api::vkCmdCopyImage(VkCommandBuffer commandBuffer, VkImage srcImage, VkImageLayout /*srcImageLayout*/,
                         VkImage dstImage, VkImageLayout /*dstImageLayout*/, uint32_t regionCount,
                         const VkImageCopy* pRegions) {
    recordImageCopies(commandBuffer, srcImage, dstImage, std::span(pRegions, regionCount));
}

} // namespace scoria
