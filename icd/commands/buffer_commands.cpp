// The commands that copy, fill and update buffers. A buffer is lowered onto an address range, cut to fit.
#include "icd/commands/recording.hpp"
#include "icd/memory/buffer.hpp"
#include "src/checks/buffer_addresses.hpp"

namespace scoria {
namespace {

std::span<std::byte> bytesOf(const VkDeviceAddressRangeKHR& range, VkDeviceSize limit = VK_WHOLE_SIZE) {
    return {hostAddress(range.address), std::min(range.size, limit)};
}

void requireHeld(VkCommandBuffer commandBuffer, const char* use, const VkDeviceAddressRangeKHR& range,
                 VkDeviceSize limit = VK_WHOLE_SIZE) {
    bufferAddressesOf(commandBuffer).requireHeld(use, hostAddress(range.address), std::min(range.size, limit));
}

void recordFill(CommandList& commands, const VkDeviceAddressRangeKHR& range, uint32_t data) {
    commands.record(command::FillWords{bytesOf(range), data});
}

void recordCopy(CommandList& commands, std::span<const std::byte> from, const VkDeviceAddressRangeKHR& to) {
    commands.record(command::CopyBytes{from.data(), bytesOf(to, from.size())});
}

void recordUpdate(CommandList& commands, const VkDeviceAddressRangeKHR& to, const void* data, VkDeviceSize sizeBytes) {
    recordCopy(commands, commands.copyAll(std::span(static_cast<const std::byte*>(data), sizeBytes)), to);
}

template <typename Region>
void recordBufferCopies(VkCommandBuffer commandBuffer, VkBuffer from, VkBuffer to, std::span<const Region> regions) {
    for (const Region& region : regions) {
        recordCopy(commandsOf(commandBuffer), bytesOf(bufferRange(from, region.srcOffset, region.size)),
                   bufferRange(to, region.dstOffset));
    }
}

} // namespace

void api::vkCmdCopyMemoryKHR(VkCommandBuffer commandBuffer, const VkCopyDeviceMemoryInfoKHR* pCopyMemoryInfo) {
    for (const VkDeviceMemoryCopyKHR& region : std::span(pCopyMemoryInfo->pRegions, pCopyMemoryInfo->regionCount)) {
        const VkDeviceSize sizeBytes = std::min(region.srcRange.size, region.dstRange.size);
        requireHeld(commandBuffer, "a copy", region.srcRange, sizeBytes);
        requireHeld(commandBuffer, "a copy", region.dstRange, sizeBytes);
        recordCopy(commandsOf(commandBuffer), bytesOf(region.srcRange), region.dstRange);
    }
}

void api::vkCmdCopyBuffer2(VkCommandBuffer commandBuffer, const VkCopyBufferInfo2* pCopyBufferInfo) {
    const VkCopyBufferInfo2& info = *pCopyBufferInfo;
    recordBufferCopies(commandBuffer, info.srcBuffer, info.dstBuffer, std::span(info.pRegions, info.regionCount));
}

void api::vkCmdCopyBuffer(VkCommandBuffer commandBuffer, VkBuffer srcBuffer, VkBuffer dstBuffer, uint32_t regionCount,
                          const VkBufferCopy* pRegions) {
    recordBufferCopies(commandBuffer, srcBuffer, dstBuffer, std::span(pRegions, regionCount));
}

void api::vkCmdFillMemoryKHR(VkCommandBuffer commandBuffer, const VkDeviceAddressRangeKHR* pDstRange,
                             VkAddressCommandFlagsKHR /*dstFlags*/, uint32_t data) {
    requireHeld(commandBuffer, "a fill", *pDstRange);
    recordFill(commandsOf(commandBuffer), *pDstRange, data);
}

void api::vkCmdFillBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset, VkDeviceSize size,
                          uint32_t data) {
    recordFill(commandsOf(commandBuffer), bufferRange(dstBuffer, dstOffset, size), data);
}

void api::vkCmdUpdateMemoryKHR(VkCommandBuffer commandBuffer, const VkDeviceAddressRangeKHR* pDstRange,
                               VkAddressCommandFlagsKHR /*dstFlags*/, VkDeviceSize dataSize, const void* pData) {
    requireHeld(commandBuffer, "an update", *pDstRange, dataSize);
    recordUpdate(commandsOf(commandBuffer), *pDstRange, pData, dataSize);
}

void api::vkCmdUpdateBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset,
                            VkDeviceSize dataSize, const void* pData) {
    recordUpdate(commandsOf(commandBuffer), bufferRange(dstBuffer, dstOffset), pData, dataSize);
}

} // namespace scoria
