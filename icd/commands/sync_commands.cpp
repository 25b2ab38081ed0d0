// Barriers and events. Memory is coherent, so access masks change nothing, and layouts only what layout_transition.hpp
// tells of. What is left of a dependency is the order of its stages.
#include "icd/commands/command_buffer.hpp"
#include "icd/commands/recording.hpp"
#include "icd/device/device.hpp"
#include "icd/image/layout_transition.hpp"
#include "icd/sync/sync.hpp"
#include "src/engine/engine.hpp"
#include "src/transfer/poison.hpp"

namespace scoria {
namespace {

struct StageRow {
    VkPipelineStageFlags2 given;
    Stages lowered;
};

constexpr StageRow kStageRows[] = {
    {VK_PIPELINE_STAGE_2_HOST_BIT, 0},
    {VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT,
     kFrontEndStage | kComputeStage},
    {VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT | VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT |
         VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT | VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT |
         VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT | VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT |
         VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT | VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT |
         VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT | VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT |
         VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT,
     kFrontEndStage},
    {VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT |
         VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
     kTileStage},
    {VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT, kFrontEndStage | kTileStage},
    {VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, kComputeStage},
    {VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT | VK_PIPELINE_STAGE_2_COPY_BIT | VK_PIPELINE_STAGE_2_BLIT_BIT |
         VK_PIPELINE_STAGE_2_RESOLVE_BIT | VK_PIPELINE_STAGE_2_CLEAR_BIT,
     kTransferStage},
};

/// A stage with no row stands for all.
Stages lowerStages(VkPipelineStageFlags2 given) {
    Stages stages = 0;
    for (const StageRow& row : kStageRows) {
        stages |= (given & row.given) != 0 ? row.lowered : 0;
        given &= ~row.given;
    }
    return given != 0 ? kAllStages : stages;
}

void addStages(command::Barrier& barrier, VkPipelineStageFlags2 source, VkPipelineStageFlags2 destination) {
    barrier.source |= lowerStages(source & ~VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT);
    barrier.destination |= lowerStages(destination & ~VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT);
}

template <typename ImageBarrier>
void record(VkCommandBuffer commandBuffer, const command::Barrier& barrier, std::span<const ImageBarrier> images) {
    CommandList& commands = commandsOf(commandBuffer);
    commands.record(barrier);
    for (const ImageBarrier& transition : images) {
        forEachDecode(transition, [&](const ImageStorage& image, const ImageRegion& region) {
            commands.record(command::DecodeImage{&image, region});
        });
    }
    if (const StrictSettings& strict = CommandBuffer::from(commandBuffer)->device.engine().strict;
        strict.isOn && !images.empty()) {
        for (const ImageBarrier& transition : images) {
            forEachDiscard(transition, [&](const Surface& texels) {
                const auto [surface, value] = poisonFill(texels, Poison::UndefinedLayout, strict.seed);
                commands.record(command::ClearImage{surface, value});
            });
        }
        commands.record(barrier);
    }
}

void recordEventChange(VkCommandBuffer commandBuffer, VkEvent event, uint64_t value) {
    commandsOf(commandBuffer).record(command::SetEvent{&Event::from(event)->timeline, value});
}

void recordEventWaits(VkCommandBuffer commandBuffer, std::span<const VkEvent> events) {
    for (VkEvent event : events) {
        commandsOf(commandBuffer).record(command::WaitEvent{&Event::from(event)->timeline});
    }
}

} // namespace

void api::vkCmdPipelineBarrier2(VkCommandBuffer commandBuffer, const VkDependencyInfo* dependency) {
    command::Barrier barrier = {.isGlobal = dependency->memoryBarrierCount != 0};
    const auto addAll = [&](auto parts) {
        for (const auto& part : parts) {
            addStages(barrier, part.srcStageMask, part.dstStageMask);
        }
    };
    const std::span images(dependency->pImageMemoryBarriers, dependency->imageMemoryBarrierCount);
    addAll(std::span(dependency->pMemoryBarriers, dependency->memoryBarrierCount));
    addAll(std::span(dependency->pBufferMemoryBarriers, dependency->bufferMemoryBarrierCount));
    addAll(images);
    record(commandBuffer, barrier, images);
}

void api::vkCmdPipelineBarrier(VkCommandBuffer commandBuffer, VkPipelineStageFlags source,
                               VkPipelineStageFlags destination, VkDependencyFlags /*flags*/, uint32_t memoryCount,
                               const VkMemoryBarrier* /*memories*/, uint32_t bufferCount,
                               const VkBufferMemoryBarrier* /*buffers*/, uint32_t imageCount,
                               const VkImageMemoryBarrier* images) {
    command::Barrier barrier = {.isGlobal = memoryCount != 0 || (bufferCount == 0 && imageCount == 0)};
    addStages(barrier, source, destination);
    record(commandBuffer, barrier, std::span(images, imageCount));
}

void api::vkCmdSetEvent2(VkCommandBuffer commandBuffer, VkEvent event, const VkDependencyInfo* /*dependency*/) {
    recordEventChange(commandBuffer, event, 1);
}

void api::vkCmdSetEvent(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags /*stages*/) {
    recordEventChange(commandBuffer, event, 1);
}

void api::vkCmdResetEvent2(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags2 /*stages*/) {
    recordEventChange(commandBuffer, event, 0);
}

void api::vkCmdResetEvent(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags /*stages*/) {
    recordEventChange(commandBuffer, event, 0);
}

// An event is set only once all the work before it is done, so the barrier of a wait has no stages to order.

void api::vkCmdWaitEvents2(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events,
                           const VkDependencyInfo* dependencies) {
    recordEventWaits(commandBuffer, {events, count});
    for (const VkDependencyInfo& dependency : std::span(dependencies, count)) {
        record(commandBuffer, {}, std::span(dependency.pImageMemoryBarriers, dependency.imageMemoryBarrierCount));
    }
}

void api::vkCmdWaitEvents(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                          VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                          const VkBufferMemoryBarrier*, uint32_t imageCount, const VkImageMemoryBarrier* images) {
    recordEventWaits(commandBuffer, {events, count});
    record(commandBuffer, {}, std::span(images, imageCount));
}

} // namespace scoria
