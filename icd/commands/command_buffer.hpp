// VkCommandBuffer: the recorded commands, and the state that later commands are recorded with. A recorded command
// points to all the state that it uses, so nothing is inherited when one command buffer runs another.
#pragma once

#include "icd/commands/graphics_tracker.hpp"
#include "icd/commands/resource_tracker.hpp"
#include "icd/object.hpp"
#include "src/commands/command_list.hpp"
#include "src/state/streams.hpp"

namespace scoria {

struct Program;
class RenderPass;

/// The render pass object that is being recorded.
struct RenderPassInstance {
    const RenderPass* renderPass = nullptr;
    uint32_t subpassIndex = 0;
    VkRect2D area = {};
    uint32_t layerCount = 0;
    std::span<const VkImageView> views;
    std::span<const VkClearValue> clearValues;
};

struct RecordingState {
    GraphicsTracker graphics;
    ResourceTracker graphicsResources;
    const Program* compute = nullptr;
    ResourceTracker computeResources;
    RenderPassInstance renderPass;
    FeedbackBuffers feedbackBuffers;
    // These are for messages.
    const ObjectBase* graphicsPipeline = nullptr;
    const ObjectBase* computePipeline = nullptr;
    uint32_t drawCount = 0;
    uint32_t dispatchCount = 0;
};

struct CommandBuffer : Object<CommandBuffer, VkCommandBuffer> {
    CommandBuffer(Device& owner, ChunkPool& chunks, VkCommandBufferLevel level)
        : device(owner), isSecondary(level == VK_COMMAND_BUFFER_LEVEL_SECONDARY), commands(chunks) {}

    void reset();

    Device& device;
    const bool isSecondary;
    size_t indexInPool = 0;
    VkResult result = VK_SUCCESS; ///< Of the last command that failed.
    CommandList commands;
    RecordingState state;
};

inline GraphicsTracker& graphicsOf(VkCommandBuffer commandBuffer) {
    return CommandBuffer::from(commandBuffer)->state.graphics;
}

} // namespace scoria
