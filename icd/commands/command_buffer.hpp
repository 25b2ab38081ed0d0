// VkCommandBuffer: the recorded commands, and the state that later commands are recorded with.
#pragma once

#include "icd/core/object.hpp"
#include "src/recording/command_list.hpp"
#include "src/recording/graphics_tracker.hpp"
#include "src/recording/resource_tracker.hpp"
#include "src/state/streams.hpp"

namespace scoria {

class Device;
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

enum class BindPoint : uint8_t { Graphics, Compute, RayTracing };

struct BindPointState {
    ResourceTracker resources;
    // These are for messages.
    const ObjectBase* pipeline = nullptr;
    uint32_t commandCount = 0;
};

struct RecordingState {
    BindPointState& at(BindPoint point) { return points[static_cast<size_t>(point)]; }

    std::array<BindPointState, 3> points;
    GraphicsTracker graphics;
    const Program* compute = nullptr;
    const RayPipeline* rays = nullptr;
    RenderPassInstance renderPass;
    FeedbackBuffers feedbackBuffers;
    std::array<VkDeviceAddress, kMaxDescriptorBuffers> descriptorBuffers = {};
};

struct CommandBuffer : Object<CommandBuffer, VkCommandBuffer> {
    CommandBuffer(Device& owner, ChunkPool& chunks, VkCommandBufferLevel level);

    void reset();
    /// To come before each draw, dispatch or trace, so that a report can name it.
    void numberCommand(BindPoint point) {
        if (numbersCommands) {
            BindPointState& bound = state.at(point);
            commands.record(command::NamePlace{static_cast<ObjectBase*>(this), bound.pipeline, bound.commandCount++});
        }
    }

    Device& device;
    const bool isSecondary;
    const bool numbersCommands;
    size_t indexInPool = 0;
    VkResult result = VK_SUCCESS; ///< Of the last command that failed.
    CommandList commands;
    RecordingState state;
};

inline GraphicsTracker& graphicsOf(VkCommandBuffer commandBuffer) {
    return CommandBuffer::from(commandBuffer)->state.graphics;
}

/// Binds the heaps that a secondary command buffer's chain of inheritance names.
void inheritHeaps(VkCommandBuffer commandBuffer, const void* chain);

/// `info` may be null.
void setAttachmentLocations(VkCommandBuffer commandBuffer, const VkRenderingAttachmentLocationInfo* info);

} // namespace scoria
