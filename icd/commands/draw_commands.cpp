// The draw commands. Each records a snapshot of the graphics state, and ends in Executor::draw().
#include "icd/buffer.hpp"
#include "icd/commands/bounds_reporter.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device.hpp"
#include "src/commands/executor.hpp"

namespace scoria {
namespace {

/// Throws Error if the bound shaders do not suit that kind of draw.
template <typename Range>
const DrawState* snapshot(CommandBuffer& commandBuffer) {
    RecordingState& state = commandBuffer.state;
    const DrawState* draw =
        state.graphics.snapshot(commandBuffer.commands, state.graphicsResources.snapshot(commandBuffer.commands));
    if constexpr (std::is_same_v<Range, MeshRange>) {
        if (draw->shaders->mesh == nullptr) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a mesh draw needs a mesh shader to be bound");
        }
    } else if (draw->shaders->vertex == nullptr || draw->shaders->mesh != nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "a draw needs a graphics pipeline or a vertex shader to be bound, and no mesh shader");
    }
    return draw;
}

bool isEmpty(const MeshRange& range) {
    return range.groups() == 0;
}

bool isEmpty(const DrawRange& range) {
    return range.count == 0 || range.instanceCount == 0;
}

/// Draws, by way of the reporter if SCORIA_DEBUG has `bounds`.
struct CheckedDraw {
    BoundsReporter* reporter;
    CommandPlace place;

    template <typename Range>
    void operator()(Executor& executor, const DrawState& state, const Range& range) const {
        if (reporter != nullptr && !executor.isDiscarding()) {
            reporter->draw(place, executor, state, range);
        } else {
            executor.draw(state, range);
        }
    }
};

/// The records of one multiple draw share its number.
CheckedDraw nextDraw(CommandBuffer& commandBuffer, uint32_t drawIndex = 0) {
    RecordingState& state = commandBuffer.state;
    state.drawCount += drawIndex == 0 ? 1 : 0;
    return {commandBuffer.device.boundsReporter(), {&commandBuffer, state.graphicsPipeline, state.drawCount - 1}};
}

template <typename Range>
void recordDraw(VkCommandBuffer handle, const Range& range) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const CheckedDraw draw = nextDraw(commandBuffer, range.drawIndex);
    if (isEmpty(range)) {
        return;
    }
    const DrawState* state = snapshot<Range>(commandBuffer);
    if (draw.reporter != nullptr) {
        commandBuffer.commands.record([draw, state, range](Executor& executor) { draw(executor, *state, range); });
    } else {
        commandBuffer.commands.record([state, range](Executor& executor) { executor.draw(*state, range); });
    }
}

DrawRange rangeOf(const VkDrawIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {false, draw.vertexCount, draw.firstVertex, 0, draw.instanceCount, draw.firstInstance, drawIndex};
}

DrawRange rangeOf(const VkDrawIndexedIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {true,     draw.indexCount, draw.firstIndex, draw.vertexOffset, draw.instanceCount, draw.firstInstance,
            drawIndex};
}

MeshRange rangeOf(const VkDrawMeshTasksIndirectCommandEXT& draw, uint32_t drawIndex = 0) {
    return {{draw.groupCountX, draw.groupCountY, draw.groupCountZ}, drawIndex};
}

/// Records that lie outside their range are not drawn.
template <typename Record>
struct IndirectDraw {
    const DrawState* state;
    VkStridedDeviceAddressRangeKHR records;
    uint32_t maxCount;
    const std::byte* count; ///< Null to draw `maxCount`.
    CheckedDraw draw;

    void operator()(Executor& executor) const {
        const uint32_t drawCount = count != nullptr ? std::min(maxCount, readUnaligned<uint32_t>(count)) : maxCount;
        for (uint32_t index = 0; index < drawCount && index * records.stride + sizeof(Record) <= records.size;
             ++index) {
            const auto range =
                rangeOf(readUnaligned<Record>(hostAddress(records.address), index * records.stride), index);
            if (!isEmpty(range)) {
                draw(executor, *state, range);
            }
        }
    }
};

template <typename Record>
void recordIndirect(VkCommandBuffer handle, const VkStridedDeviceAddressRangeKHR& records, uint32_t maxCount,
                    const VkDeviceAddressRangeKHR& count = {}) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const DrawState* state = snapshot<decltype(rangeOf(Record{}))>(commandBuffer);
    commandBuffer.commands.record(
        IndirectDraw<Record>{state, records, maxCount, hostAddress(count.address), nextDraw(commandBuffer)});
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
    recordIndirect<VkDrawIndirectCommand>(commandBuffer, info->addressRange, info->drawCount);
}

void api::vkCmdDrawIndexedIndirect2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* info) {
    recordIndirect<VkDrawIndexedIndirectCommand>(commandBuffer, info->addressRange, info->drawCount);
}

void api::vkCmdDrawIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect<VkDrawIndirectCommand>(commandBuffer, info->addressRange, info->maxDrawCount,
                                          info->countAddressRange);
}

void api::vkCmdDrawIndexedIndirectCount2KHR(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect<VkDrawIndexedIndirectCommand>(commandBuffer, info->addressRange, info->maxDrawCount,
                                                 info->countAddressRange);
}

void api::vkCmdDrawIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, uint32_t drawCount,
                            uint32_t strideBytes) {
    recordIndirect<VkDrawIndirectCommand>(commandBuffer, withStride(bufferRange(buffer, offset), strideBytes),
                                          drawCount);
}

void api::vkCmdDrawIndexedIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                   uint32_t drawCount, uint32_t strideBytes) {
    recordIndirect<VkDrawIndexedIndirectCommand>(commandBuffer, withStride(bufferRange(buffer, offset), strideBytes),
                                                 drawCount);
}

void api::vkCmdDrawIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                 VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                 uint32_t strideBytes) {
    recordIndirect<VkDrawIndirectCommand>(commandBuffer, withStride(bufferRange(buffer, offset), strideBytes),
                                          maxDrawCount, bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawIndexedIndirectCount(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                        VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                        uint32_t strideBytes) {
    recordIndirect<VkDrawIndexedIndirectCommand>(commandBuffer, withStride(bufferRange(buffer, offset), strideBytes),
                                                 maxDrawCount, bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawMeshTasksEXT(VkCommandBuffer commandBuffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    const MeshRange range = rangeOf(VkDrawMeshTasksIndirectCommandEXT{countX, countY, countZ});
    if (isEmpty(range) && std::ranges::min(range.groupCount) != 0) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "a mesh draw has more than " + std::to_string(kMaxMeshGroups) + " workgroups");
    }
    recordDraw(commandBuffer, range);
}

void api::vkCmdDrawMeshTasksIndirect2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirect2InfoKHR* info) {
    recordIndirect<VkDrawMeshTasksIndirectCommandEXT>(commandBuffer, info->addressRange, info->drawCount);
}

void api::vkCmdDrawMeshTasksIndirectCount2EXT(VkCommandBuffer commandBuffer, const VkDrawIndirectCount2InfoKHR* info) {
    recordIndirect<VkDrawMeshTasksIndirectCommandEXT>(commandBuffer, info->addressRange, info->maxDrawCount,
                                                      info->countAddressRange);
}

void api::vkCmdDrawMeshTasksIndirectEXT(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                        uint32_t drawCount, uint32_t strideBytes) {
    recordIndirect<VkDrawMeshTasksIndirectCommandEXT>(commandBuffer,
                                                      withStride(bufferRange(buffer, offset), strideBytes), drawCount);
}

void api::vkCmdDrawMeshTasksIndirectCountEXT(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset,
                                             VkBuffer countBuffer, VkDeviceSize countOffset, uint32_t maxDrawCount,
                                             uint32_t strideBytes) {
    recordIndirect<VkDrawMeshTasksIndirectCommandEXT>(commandBuffer,
                                                      withStride(bufferRange(buffer, offset), strideBytes),
                                                      maxDrawCount, bufferRange(countBuffer, countOffset));
}

void api::vkCmdDrawIndirectByteCount2EXT(VkCommandBuffer handle, uint32_t instanceCount, uint32_t firstInstance,
                                         const VkBindTransformFeedbackBuffer2InfoEXT* counterInfo,
                                         uint32_t counterOffset, uint32_t strideBytes) {
    requireRange("bytes of a counter", 0, sizeof(uint32_t), counterInfo->addressRange.size);
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const std::byte* counter = hostAddress(counterInfo->addressRange.address);
    const DrawState* state = snapshot<DrawRange>(commandBuffer);
    const CheckedDraw draw = nextDraw(commandBuffer);
    commandBuffer.commands.record([=](Executor& executor) {
        const uint32_t sizeBytes = std::max(readUnaligned<uint32_t>(counter), counterOffset) - counterOffset;
        const uint32_t vertexCount = strideBytes != 0 ? sizeBytes / strideBytes : 0;
        const DrawRange range = rangeOf(VkDrawIndirectCommand{vertexCount, instanceCount, 0, firstInstance});
        if (!isEmpty(range)) {
            draw(executor, *state, range);
        }
    });
}

void api::vkCmdDrawIndirectByteCountEXT(VkCommandBuffer commandBuffer, uint32_t instanceCount, uint32_t firstInstance,
                                        VkBuffer buffer, VkDeviceSize offset, uint32_t counterOffset,
                                        uint32_t strideBytes) {
    const VkBindTransformFeedbackBuffer2InfoEXT info = {.addressRange = bufferRange(buffer, offset)};
    api::vkCmdDrawIndirectByteCount2EXT(commandBuffer, instanceCount, firstInstance, &info, counterOffset, strideBytes);
}

} // namespace scoria
