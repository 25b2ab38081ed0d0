// The commands that copy, fill and update buffers. Each is lowered onto its form with address ranges.
#include "icd/buffer.hpp"
#include "icd/commands/recording.hpp"
#include "src/engine.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

std::span<std::byte> bytesOf(const VkDeviceAddressRangeKHR& range, VkDeviceSize limit = VK_WHOLE_SIZE) {
    return {hostAddress(range.address), std::min(range.size, limit)};
}

void recordCopy(CommandList& commands, std::span<const std::byte> from, const VkDeviceAddressRangeKHR& to) {
    commands.record(
        [from, to = bytesOf(to, from.size())](Engine& engine) { copyBytes(engine.workers, from.data(), to); });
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
    commandsOf(commandBuffer).record([to = bytesOf(*pDstRange), data](Engine& engine) {
        fillWords(engine.workers, to, data);
    });
}

void api::vkCmdFillBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset, VkDeviceSize size,
                          uint32_t data) {
    const VkDeviceAddressRangeKHR range = bufferRange(dstBuffer, dstOffset, size);
    api::vkCmdFillMemoryKHR(commandBuffer, &range, 0, data);
}

void api::vkCmdUpdateMemoryKHR(VkCommandBuffer commandBuffer, const VkDeviceAddressRangeKHR* pDstRange,
                               VkAddressCommandFlagsKHR /*dstFlags*/, VkDeviceSize dataSize, const void* pData) {
    CommandList& commands = commandsOf(commandBuffer);
    recordCopy(commands, commands.copyAll(std::span(static_cast<const std::byte*>(pData), dataSize)), *pDstRange);
}

void api::vkCmdUpdateBuffer(VkCommandBuffer commandBuffer, VkBuffer dstBuffer, VkDeviceSize dstOffset,
                            VkDeviceSize dataSize, const void* pData) {
    const VkDeviceAddressRangeKHR range = bufferRange(dstBuffer, dstOffset);
    api::vkCmdUpdateMemoryKHR(commandBuffer, &range, 0, dataSize, pData);
}

} // namespace scoria
