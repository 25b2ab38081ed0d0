// Barriers and events. Memory is coherent, layouts change nothing and commands run in order, so all that a dependency
// ever has to do is finish the draws of the render pass that it is in.
#include "icd/commands/recording.hpp"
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

} // namespace

void api::vkCmdPipelineBarrier2(VkCommandBuffer commandBuffer, const VkDependencyInfo* /*dependency*/) {
    recordBarrier(commandBuffer);
}

void api::vkCmdPipelineBarrier(VkCommandBuffer commandBuffer, VkPipelineStageFlags, VkPipelineStageFlags,
                               VkDependencyFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                               const VkBufferMemoryBarrier*, uint32_t, const VkImageMemoryBarrier*) {
    recordBarrier(commandBuffer);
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
                           const VkDependencyInfo* /*dependencies*/) {
    recordBarrier(commandBuffer);
    for (VkEvent event : std::span(events, count)) {
        const Timeline* timeline = &Event::from(event)->timeline;
        commandsOf(commandBuffer).record([=](Executor& executor) {
            executor.waitUntil([&] { return *timeline != 0; });
        });
    }
}

void api::vkCmdWaitEvents(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                          VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                          const VkBufferMemoryBarrier*, uint32_t, const VkImageMemoryBarrier*) {
    api::vkCmdWaitEvents2(commandBuffer, count, events, nullptr);
}

} // namespace scoria
