// The compute dispatch commands.
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"
#include "jit/shader/shader.hpp"

namespace scoria {
namespace {

using Groups = command::Dispatch::Groups;

void recordDispatch(CommandBuffer& commandBuffer, const Groups& baseGroup, const Groups& groupCount,
                    const std::byte* indirectCount) {
    const Program* program = commandBuffer.state.compute;
    if (program == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a dispatch needs a compute pipeline or shader to be bound");
    }
    const ShaderBindings bindings =
        commandBuffer.state.at(BindPoint::Compute)
            .resources.snapshot(commandBuffer.commands, program->shader->info().pushConstantBytes);
    commandBuffer.numberCommand(BindPoint::Compute);
    commandBuffer.commands.record(command::Dispatch{program, bindings, baseGroup, groupCount, indirectCount});
}

} // namespace

void api::vkCmdDispatchBase(VkCommandBuffer handle, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t countX,
                            uint32_t countY, uint32_t countZ) {
    recordDispatch(*CommandBuffer::from(handle), {baseX, baseY, baseZ}, {countX, countY, countZ}, nullptr);
}

void api::vkCmdDispatch(VkCommandBuffer commandBuffer, uint32_t countX, uint32_t countY, uint32_t countZ) {
    api::vkCmdDispatchBase(commandBuffer, 0, 0, 0, countX, countY, countZ);
}

void api::vkCmdDispatchIndirect2KHR(VkCommandBuffer commandBuffer, const VkDispatchIndirect2InfoKHR* info) {
    requireRange("bytes of an indirect dispatch", 0, sizeof(Groups), info->addressRange.size);
    recordDispatch(*CommandBuffer::from(commandBuffer), {}, {}, hostAddress(info->addressRange.address));
}

void api::vkCmdDispatchIndirect(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset) {
    const VkDispatchIndirect2InfoKHR info = {.addressRange = bufferRange(buffer, offset)};
    api::vkCmdDispatchIndirect2KHR(commandBuffer, &info);
}

} // namespace scoria
