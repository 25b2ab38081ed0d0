// Copies whose regions are read from memory when the command runs.
#include "icd/buffer_addresses.hpp"
#include "icd/commands/recording.hpp"
#include "icd/image/image_copy.hpp"
#include "icd/memory.hpp"
#include "src/engine.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

/// A strided array, which need only be aligned to four bytes.
template <typename Region>
class IndirectRegions {
public:
    /// Throws Error unless the range holds that many.
    IndirectRegions(const VkStridedDeviceAddressRangeKHR& range, uint32_t count)
        : first_(hostAddress(range.address)), strideBytes_(range.stride) {
        const bool holdsOne = range.address != 0 && range.size >= sizeof(Region);
        requireRange("indirect copies", 0, count,
                     holdsOne ? (range.size - sizeof(Region)) / std::max<VkDeviceSize>(range.stride, 1) + 1 : 0);
    }

    Region operator[](size_t index) const { return readUnaligned<Region>(first_, index * strideBytes_); }

private:
    const std::byte* first_;
    VkDeviceSize strideBytes_;
};

/// Unlike those of other copies, the layers name the slices of a 3D image.
MemoryRegion lower(const VkCopyMemoryToImageIndirectCommandKHR& region, const VkImageSubresourceLayers& layers,
                   bool is3d, const BufferAddresses* buffers) {
    MemoryRegion lowered = {{region.srcAddress, VK_WHOLE_SIZE},
                            region.bufferRowLength,
                            region.bufferImageHeight,
                            layers,
                            region.imageOffset,
                            region.imageExtent,
                            buffers};
    if (is3d) {
        lowered.offset.z = static_cast<int32_t>(layers.baseArrayLayer);
        lowered.extent.depth = layers.layerCount;
    }
    return lowered;
}

} // namespace

void api::vkCmdCopyMemoryIndirectKHR(VkCommandBuffer commandBuffer,
                                     const VkCopyMemoryIndirectInfoKHR* pCopyMemoryIndirectInfo) {
    const uint32_t count = pCopyMemoryIndirectInfo->copyCount;
    const IndirectRegions<VkCopyMemoryIndirectCommandKHR> regions(pCopyMemoryIndirectInfo->copyAddressRange, count);
    const BufferAddresses* buffers = &bufferAddressesOf(commandBuffer);
    commandsOf(commandBuffer).record([regions, count, buffers](Engine& engine) {
        for (uint32_t index = 0; index < count; ++index) {
            const VkCopyMemoryIndirectCommandKHR region = regions[index];
            buffers->requireHeld("an indirect copy", hostAddress(region.srcAddress), region.size);
            buffers->requireHeld("an indirect copy", hostAddress(region.dstAddress), region.size);
            copyBytes(engine.workers, hostAddress(region.srcAddress), {hostAddress(region.dstAddress), region.size});
        }
    });
}

void api::vkCmdCopyMemoryToImageIndirectKHR(VkCommandBuffer commandBuffer,
                                            const VkCopyMemoryToImageIndirectInfoKHR* pCopyMemoryToImageIndirectInfo) {
    const VkCopyMemoryToImageIndirectInfoKHR& info = *pCopyMemoryToImageIndirectInfo;
    const IndirectRegions<VkCopyMemoryToImageIndirectCommandKHR> regions(info.copyAddressRange, info.copyCount);
    const Image* image = Image::from(info.dstImage);
    const BufferAddresses* buffers = &bufferAddressesOf(commandBuffer);
    for (uint32_t index = 0; index < info.copyCount; ++index) {
        const VkImageSubresourceLayers& layers = info.pImageSubresources[index];
        // Found only when the command runs, a missing level would lose the device.
        image->requireSubresource(layers);
        commandsOf(commandBuffer).record([regions, index, image, layers, buffers](Engine& engine) {
            const MemoryRegion region = lower(regions[index], layers, image->storage().shape().is3d, buffers);
            copyWithMemory(*image, region, CopyDirection::ToImage)(engine);
        });
    }
}

} // namespace scoria
