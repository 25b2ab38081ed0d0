// The commands of transform feedback and conditional rendering. Each form that names a buffer is lowered onto the one
// that takes an address range.
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"

namespace scoria {
namespace {

using RangeInfos = std::array<VkBindTransformFeedbackBuffer2InfoEXT, kMaxFeedbackBuffers>;

/// Each of the arrays may be null.
RangeInfos rangesOf(uint32_t count, const VkBuffer* buffers, const VkDeviceSize* offsets, const VkDeviceSize* sizes) {
    requireRange("transform feedback buffers", 0, count, kMaxFeedbackBuffers);
    RangeInfos infos = {};
    for (uint32_t i = 0; buffers != nullptr && i < count; ++i) {
        infos[i].addressRange =
            bufferRange(buffers[i], offsets != nullptr ? offsets[i] : 0, sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
    }
    return infos;
}

CounterAddresses countersOf(uint32_t first, uint32_t count, const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    requireRange("transform feedback buffers", first, count, kMaxFeedbackBuffers);
    CounterAddresses counters = {};
    for (uint32_t i = 0; infos != nullptr && i < count; ++i) {
        if (infos[i].addressRange.size >= sizeof(uint32_t)) {
            counters[first + i] = hostAddress(infos[i].addressRange.address);
        }
    }
    return counters;
}

} // namespace

void api::vkCmdBindTransformFeedbackBuffers2EXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                                const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    requireRange("transform feedback buffers", first, count, kMaxFeedbackBuffers);
    for (uint32_t i = 0; i < count; ++i) {
        const VkDeviceAddressRangeKHR range = infos != nullptr ? infos[i].addressRange : VkDeviceAddressRangeKHR{};
        CommandBuffer::from(commandBuffer)->state.feedbackBuffers[first + i] = {hostAddress(range.address), range.size};
    }
}

void api::vkCmdBindTransformFeedbackBuffersEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                               const VkBuffer* buffers, const VkDeviceSize* offsets,
                                               const VkDeviceSize* sizes) {
    const RangeInfos infos = rangesOf(count, buffers, offsets, sizes);
    api::vkCmdBindTransformFeedbackBuffers2EXT(commandBuffer, first, count, infos.data());
}

void api::vkCmdBeginTransformFeedback2EXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                          const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    commandBuffer.commands.record(
        command::BeginFeedback{commandBuffer.state.feedbackBuffers, countersOf(first, count, infos)});
}

void api::vkCmdBeginTransformFeedbackEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                         const VkBuffer* buffers, const VkDeviceSize* offsets) {
    const RangeInfos infos = rangesOf(count, buffers, offsets, nullptr);
    api::vkCmdBeginTransformFeedback2EXT(commandBuffer, first, count, infos.data());
}

void api::vkCmdEndTransformFeedback2EXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                        const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
    CommandBuffer::from(handle)->commands.record(command::EndFeedback{countersOf(first, count, infos)});
}

void api::vkCmdEndTransformFeedbackEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                       const VkBuffer* buffers, const VkDeviceSize* offsets) {
    const RangeInfos infos = rangesOf(count, buffers, offsets, nullptr);
    api::vkCmdEndTransformFeedback2EXT(commandBuffer, first, count, infos.data());
}

void api::vkCmdBeginConditionalRendering2EXT(VkCommandBuffer handle, const VkConditionalRenderingBeginInfo2EXT* info) {
    requireRange("bytes of a predicate", 0, sizeof(uint32_t), info->addressRange.size);
    const std::byte* predicate = hostAddress(info->addressRange.address);
    const bool isInverted = (info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
    CommandBuffer::from(handle)->commands.record(command::BeginCondition{predicate, isInverted});
}

void api::vkCmdBeginConditionalRenderingEXT(VkCommandBuffer commandBuffer,
                                            const VkConditionalRenderingBeginInfoEXT* info) {
    const VkConditionalRenderingBeginInfo2EXT lowered = {.addressRange = bufferRange(info->buffer, info->offset),
                                                         .flags = info->flags};
    api::vkCmdBeginConditionalRendering2EXT(commandBuffer, &lowered);
}

void api::vkCmdEndConditionalRenderingEXT(VkCommandBuffer handle) {
    CommandBuffer::from(handle)->commands.record(command::EndCondition{});
}

} // namespace scoria
