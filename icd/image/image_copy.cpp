#include "icd/image/image_copy.hpp"

#include "icd/buffer.hpp"
#include "icd/buffer_addresses.hpp"
#include "icd/commands/recording.hpp"
#include "src/engine.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

Surface memorySurface(const Surface& image, const MemoryRegion& region) {
    const FormatInfo& format = formatInfo(image.format);
    const uint32_t rowLength = region.rowLength != 0 ? region.rowLength : region.extent.width;
    const uint32_t imageHeight = region.imageHeight != 0 ? region.imageHeight : region.extent.height;
    Surface memory = image;
    memory.address = hostAddress(region.memory.address);
    memory.samples = 1;
    memory.rowPitchBytes = size_t{divideRoundingUp(rowLength, format.blockWidth)} * format.blockBytes;
    const uint64_t rowsEach = divideRoundingUp(imageHeight, format.blockHeight);
    memory.layerPitchBytes = memory.rowPitchBytes * rowsEach;
    // The pitches come from the application, and their products may not fit 64 bits.
    using Wide = unsigned __int128;
    const bool isEmpty = image.width == 0 || image.height == 0 || image.layers == 0;
    const Wide spanned = (Wide{image.layers - 1} * rowsEach + (image.height - 1)) * memory.rowPitchBytes +
                         Wide{image.width} * format.blockBytes;
    const auto neededBytes = static_cast<uint64_t>(isEmpty ? 0 : std::min<Wide>(spanned, UINT64_MAX));
    if (region.buffers != nullptr) {
        region.buffers->requireHeld("an image copy", memory.address, neededBytes);
    } else if (neededBytes > region.memory.size) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an image copy needs " + std::to_string(neededBytes) +
                                                        " bytes of a buffer range that has " +
                                                        std::to_string(region.memory.size));
    }
    return memory;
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
        commandsOf(commandBuffer).record(copyWithMemory(*Image::from(image), lowered, direction));
    }
}

void recordMemoryCopies(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryImageInfoKHR& info,
                        CopyDirection direction) {
    for (const VkDeviceMemoryImageCopyKHR& region : std::span(info.pRegions, info.regionCount)) {
        // The buffer's size counts, and not the range's: programs, the CTS among them, give that of a single layer.
        const MemoryRegion lowered = {
            region.addressRange, region.addressRowLength, region.addressImageHeight,        region.imageSubresource,
            region.imageOffset,  region.imageExtent,      &bufferAddressesOf(commandBuffer)};
        commandsOf(commandBuffer).record(copyWithMemory(*Image::from(info.image), lowered, direction));
    }
}

template <typename Region>
void recordImageCopies(VkCommandBuffer commandBuffer, VkImage from, VkImage to, std::span<const Region> regions) {
    for (const Region& region : regions) {
        forEachAspect(region, [&](const Region& aspect) {
            commandsOf(commandBuffer).record(copyBetweenImages(*Image::from(from), *Image::from(to), aspect));
        });
    }
}

} // namespace

void ImageCopy::operator()(Engine& engine) const {
    copySurface(engine.workers, from, to);
    if (written != nullptr) {
        written->decode(engine.workers, region);
    }
}

ImageCopy copyWithMemory(const Image& image, const MemoryRegion& region, CopyDirection direction) {
    const ImageRegion blocks = image.region(region.subresource, region.offset, region.extent);
    const Surface surface = image.storage().surface(blocks);
    const Surface memory = memorySurface(surface, region);
    return direction == CopyDirection::ToImage ? ImageCopy{memory, surface, &image.storage(), blocks}
                                               : ImageCopy{surface, memory};
}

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
