// The compute dispatch commands.
#include "icd/buffer.hpp"
#include "icd/commands/bounds_reporter.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "src/commands/executor.hpp"
#include "src/compute/dispatch.hpp"
#include "src/engine.hpp"

namespace scoria {
namespace {

using Groups = std::array<uint32_t, 3>;

/// `groupCount` is read when the command runs.
void recordDispatch(CommandBuffer& commandBuffer, const Groups& baseGroup, const void* groupCount) {
    const Program* program = commandBuffer.state.compute;
    if (program == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a dispatch needs a compute pipeline or shader to be bound");
    }
    const ShaderBindings bindings = commandBuffer.state.computeResources.snapshot(commandBuffer.commands);
    const auto run = [=](Executor& executor) {
        if (executor.isDiscarding()) {
            return;
        }
        const auto count = readUnaligned<Groups>(groupCount);
        executor.watchdog().start(program->shader.get());
        dispatch(executor.engine(), *program->shader, program->codeStore, bindings, baseGroup, count,
                 executor.counters().statistics);
        executor.watchdog().finish();
        executor.engine().blockViews.decodeWritten(executor.engine().workers);
    };
    const CommandPlace place = {&commandBuffer, commandBuffer.state.computePipeline,
                                commandBuffer.state.dispatchCount++};
    if (BoundsReporter* reporter = commandBuffer.device.boundsReporter()) {
        commandBuffer.commands.record(
            [=](Executor& executor) { reporter->dispatch(place, executor, [&] { run(executor); }); });
    } else {
        commandBuffer.commands.record(run);
    }
}

} // namespace

void api::vkCmdDispatchBase(VkCommandBuffer handle, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t countX,
                            uint32_t countY, uint32_t countZ) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    recordDispatch(commandBuffer, {baseX, baseY, baseZ}, commandBuffer.commands.copy(Groups{countX, countY, countZ}));
}

void api::vkCmdDispatch(VkCommandBuffer commandBuffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    api::vkCmdDispatchBase(commandBuffer, 0, 0, 0, countX, countY, countZ);
}

void api::vkCmdDispatchIndirect2KHR(VkCommandBuffer commandBuffer, const VkDispatchIndirect2InfoKHR* info) {
    requireRange("bytes of an indirect dispatch", 0, sizeof(Groups), info->addressRange.size);
    recordDispatch(*CommandBuffer::from(commandBuffer), {}, hostAddress(info->addressRange.address));
}

void api::vkCmdDispatchIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset) {
    const VkDispatchIndirect2InfoKHR info = {.addressRange = bufferRange(buffer, offset)};
    api::vkCmdDispatchIndirect2KHR(commandBuffer, &info);
}

} // namespace scoria
