// The commands that copy regions which are read from memory when they run.
#include "icd/commands/recording.hpp"
#include "icd/image/image.hpp"

namespace scoria {
namespace {

/// Gives the first region. Throws Error unless the range holds that many.
template <typename Region>
const std::byte* regionsIn(const VkStridedDeviceAddressRangeKHR& range, uint32_t count) {
    const bool holdsOne = range.address != 0 && range.size >= sizeof(Region);
    requireRange("indirect copies", 0, count,
                 holdsOne ? (range.size - sizeof(Region)) / std::max<VkDeviceSize>(range.stride, 1) + 1 : 0);
    return hostAddress(range.address);
}

} // namespace

void api::vkCmdCopyMemoryIndirectKHR(VkCommandBuffer commandBuffer, const VkCopyMemoryIndirectInfoKHR* info) {
    const std::byte* regions = regionsIn<VkCopyMemoryIndirectCommandKHR>(info->copyAddressRange, info->copyCount);
    commandsOf(commandBuffer)
        .record(command::CopyBytesIndirect{{regions, info->copyAddressRange.stride, info->copyCount}});
}

void api::vkCmdCopyMemoryToImageIndirectKHR(VkCommandBuffer commandBuffer,
                                            const VkCopyMemoryToImageIndirectInfoKHR* info) {
    const std::byte* region = regionsIn<VkCopyMemoryToImageIndirectCommandKHR>(info->copyAddressRange, info->copyCount);
    const ImageStorage& image = Image::from(info->dstImage)->storage();
    for (const VkImageSubresourceLayers& layers : std::span(info->pImageSubresources, info->copyCount)) {
        // Found only when the command runs, a missing level would lose the device.
        image.requireSubresource(layers);
        commandsOf(commandBuffer).record(command::CopyToImageIndirect{{region, &image, layers}});
        region += info->copyAddressRange.stride;
    }
}

} // namespace scoria
