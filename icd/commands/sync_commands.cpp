// Barriers and events. Memory is coherent, layouts change nothing and commands run in order, so all that a dependency
// has to do is finish the draws of the render pass that it is in, and what layout_transition.hpp tells of.
#include "icd/commands/recording.hpp"
#include "icd/image/layout_transition.hpp"
#include "icd/sync.hpp"
#include "src/commands/executor.hpp"

namespace scoria {
namespace {

void recordBarrier(VkCommandBuffer commandBuffer) {
    commandsOf(commandBuffer).record([](Executor& executor) { executor.barrier(); });
}

void recordEventChange(VkCommandBuffer commandBuffer, VkEvent event, uint64_t value) {
    Timeline* timeline = &Event::from(event)->timeline;
    commandsOf(commandBuffer).record([=](Executor& executor) { executor.signal(*timeline, value); });
}

void recordEventWaits(VkCommandBuffer commandBuffer, std::span<const VkEvent> events) {
    recordBarrier(commandBuffer);
    for (VkEvent event : events) {
        const Timeline* timeline = &Event::from(event)->timeline;
        commandsOf(commandBuffer).record([=](Executor& executor) {
            executor.waitUntil([&] { return *timeline != 0; });
        });
    }
}

} // namespace

void api::vkCmdPipelineBarrier2(VkCommandBuffer commandBuffer, const VkDependencyInfo* dependency) {
    recordBarrier(commandBuffer);
    recordTransitions(commandBuffer, *dependency);
}

void api::vkCmdPipelineBarrier(VkCommandBuffer commandBuffer, VkPipelineStageFlags, VkPipelineStageFlags,
                               VkDependencyFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                               const VkBufferMemoryBarrier*, uint32_t imageCount, const VkImageMemoryBarrier* images) {
    recordBarrier(commandBuffer);
    recordTransitions(commandBuffer, std::span(images, imageCount));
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

void api::vkCmdWaitEvents2(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events,
                           const VkDependencyInfo* dependencies) {
    recordEventWaits(commandBuffer, {events, count});
    for (const VkDependencyInfo& dependency : std::span(dependencies, count)) {
        recordTransitions(commandBuffer, dependency);
    }
}

void api::vkCmdWaitEvents(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                          VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                          const VkBufferMemoryBarrier*, uint32_t imageCount, const VkImageMemoryBarrier* images) {
    recordEventWaits(commandBuffer, {events, count});
    recordTransitions(commandBuffer, std::span(images, imageCount));
}

} // namespace scoria
