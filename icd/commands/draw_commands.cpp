// The draw commands. Each records a snapshot of the graphics state.
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"

namespace scoria {
namespace {

/// Throws Error if the bound shaders do not suit that kind of draw.
template <typename Range>
const DrawState* snapshot(CommandBuffer& commandBuffer) {
    RecordingState& state = commandBuffer.state;
    const DrawState* draw = state.graphics.snapshot(commandBuffer.commands, state.at(BindPoint::Graphics).resources);
    if constexpr (std::is_same_v<Range, MeshRange>) {
        if (!draw->shaders->suit(true)) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a mesh draw needs a mesh shader to be bound");
        }
    } else if (!draw->shaders->suit(false)) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "a draw needs a graphics pipeline or a vertex shader to be bound, and no mesh shader");
    }
    return draw;
}

/// The records of one multiple draw share its number.
template <typename Range>
void recordDraw(VkCommandBuffer handle, const Range& range) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    if (range.drawIndex == 0) {
        commandBuffer.numberCommand(BindPoint::Graphics);
    }
    if (range.isEmpty()) {
        return;
    }
    const DrawState* state = snapshot<Range>(commandBuffer);
    if constexpr (std::is_same_v<Range, MeshRange>) {
        commandBuffer.commands.record(command::DrawMeshes{state, range});
    } else {
        commandBuffer.commands.recordDraw({state, range});
    }
}

using Records = command::DrawIndirect::Records;

void recordIndirect(VkCommandBuffer handle, Records kind, const VkStridedDeviceAddressRangeKHR& records,
                    uint32_t maxCount, const VkDeviceAddressRangeKHR& count = {}) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const DrawState* state =
        kind == Records::Meshes ? snapshot<MeshRange>(commandBuffer) : snapshot<DrawRange>(commandBuffer);
    commandBuffer.numberCommand(BindPoint::Graphics);
    commandBuffer.commands.record(command::DrawIndirect{state, kind, records, maxCount, hostAddress(count.address)});
}

} // namespace

void api::vkCmdDraw(VkCommandBuffer commandBuffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
                    uint32_t firstInstance) {
    recordDraw(commandBuffer, rangeOf(VkDrawIndirectCommand{vertexCount, instanceCount, firstVertex, firstInstance}));
}

void api::vkCmdDrawIndexed(VkCommandBuffer commandBuffer, uint32_t indexCount, uint32_t instanceCount,
                           uint32_t firstIndex, int32_t vertexOffset, uint32_t firstInstance) {
    const VkDrawIndexedIndirectCommand draw = {indexCount, instanceCount, firstIndex, vertexOffset, firstInstance};
    recordDraw(commandBuffer, rangeOf(draw));
}

void api::vkCmdDrawMultiEXT(VkCommandBuffer commandBuffer, uint32_t drawCount, const VkMultiDrawInfoEXT* infos,
                            uint32_t instanceCount, uint32_t firstInstance, uint32_t strideBytes) {
    for (uint32_t index = 0; index < drawCount; ++index) {
        const auto info = readUnaligned<VkMultiDrawInfoEXT>(infos, uint64_t{index} * strideBytes);
        const VkDrawIndirectCommand draw = {info.vertexCount, instanceCount, info.firstVertex, firstInstance};
        recordDraw(commandBuffer, rangeOf(draw, index));
    }
}

void api::vkCmdDrawMultiIndexedEXT(VkCommandBuffer commandBuffer, uint32_t drawCount,
                                   const VkMultiDrawIndexedInfoEXT* infos, uint32_t instanceCount,
                                   uint32_t firstInstance, uint32_t strideBytes, const int32_t* sharedVertexOffset) {
    for (uint32_t index = 0; index < drawCount; ++index) {
        const uint64_t offsetBytes = uint64_t{index} * strideBytes;
        // With a shared vertex offset, the last record may end before its own.
        const auto [firstIndex, indexCount] = readUnaligned<std::array<uint32_t, 2>>(infos, offsetBytes);
        const int32_t vertexOffset = sharedVertexOffset != nullptr
                                         ? *sharedVertexOffset
                                         : readUnaligned<int32_t>(&infos->vertexOffset, offsetBytes);
        const VkDrawIndexedIndirectCommand draw = {indexCount, instanceCount, firstIndex, vertexOffset, firstInstance};
        recordDraw(commandBuffer, rangeOf(draw, index));
    }
}

void api::vkCmdDrawIndirect2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Plain, info->addressRange, info->drawCount);
}

void api::vkCmdDrawIndexedIndirect2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Indexed, info->addressRange, info->drawCount);
}

void api::vkCmdDrawIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Plain, info->addressRange, info->maxDrawCount, info->countAddressRange);
}

void api::vkCmdDrawIndexedIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Indexed, info->addressRange, info->maxDrawCount, info->countAddressRange);
}

void api::vkCmdDrawIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, uint32_t drawCount,
                            uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Plain, withStride(bufferRange(buffer, offset), strideBytes), drawCount);
}

void api::vkCmdDrawIndexedIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                   uint32_t drawCount, uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Indexed, withStride(bufferRange(buffer, offset), strideBytes), drawCount);
}

void api::vkCmdDrawIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                 VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                 uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Plain, withStride(bufferRange(buffer, offset), strideBytes), maxDrawCount,
                   bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawIndexedIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                        VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                        uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Indexed, withStride(bufferRange(buffer, offset), strideBytes), maxDrawCount,
                   bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawMeshTasksEXT(VkCommandBuffer commandBuffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    const MeshRange range = rangeOf(VkDrawMeshTasksIndirectCommandEXT{countX, countY, countZ});
    if (range.isEmpty() && std::ranges::min(range.groupCount) != 0) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "a mesh draw has more than " + std::to_string(kMaxMeshGroups) + " workgroups");
    }
    recordDraw(commandBuffer, range);
}

void api::vkCmdDrawMeshTasksIndirect2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Meshes, info->addressRange, info->drawCount);
}

void api::vkCmdDrawMeshTasksIndirectCount2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect(commandBuffer, Records::Meshes, info->addressRange, info->maxDrawCount, info->countAddressRange);
}

void api::vkCmdDrawMeshTasksIndirectEXT(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                        uint32_t drawCount, uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Meshes, withStride(bufferRange(buffer, offset), strideBytes), drawCount);
}

void api::vkCmdDrawMeshTasksIndirectCountEXT(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                             VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                             uint32_t strideBytes) {
    recordIndirect(commandBuffer, Records::Meshes, withStride(bufferRange(buffer, offset), strideBytes), maxDrawCount,
                   bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawIndirectByteCount2EXT(VkCommandBuffer handle, uint32_t instanceCount, uint32_t firstInstance,
                                         const VkBindTransformFeedbackBuffer2InfoEXT* counterInfo,
                                         uint32_t counterOffset, uint32_t strideBytes) {
    requireRange("bytes of a counter", 0, sizeof(uint32_t), counterInfo->addressRange.size);
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const std::byte* counter = hostAddress(counterInfo->addressRange.address);
    const DrawState* state = snapshot<DrawRange>(commandBuffer);
    const DrawRange range = {.instanceCount = instanceCount, .firstInstance = firstInstance};
    commandBuffer.numberCommand(BindPoint::Graphics);
    commandBuffer.commands.record(command::DrawByteCount{state, range, counter, counterOffset, strideBytes});
}

void api::vkCmdDrawIndirectByteCountEXT(VkCommandBuffer commandBuffer, uint32_t instanceCount, uint32_t firstInstance,
                                        VkBuffer buffer, VkDeviceSize offset, uint32_t counterOffset,
                                        uint32_t strideBytes) {
    const VkBindTransformFeedbackBuffer2InfoEXT info = {.addressRange = bufferRange(buffer, offset)};
    api::vkCmdDrawIndirectByteCount2EXT(commandBuffer, instanceCount, firstInstance, &info, counterOffset, strideBytes);
}

} // namespace scoria
