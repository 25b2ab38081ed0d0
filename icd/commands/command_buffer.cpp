#include "icd/commands/command_buffer.hpp"

#include "icd/commands/recording.hpp"
#include "icd/core/child_list.hpp"
#include "icd/device/device.hpp"
#include "src/engine/engine.hpp"
#include "src/inspect/inspector.hpp"

namespace scoria {
namespace {

struct CommandPool : Object<CommandPool, VkCommandPool> {
    explicit CommandPool(const Allocator& allocator) : commandBuffers(allocator) {}

    ChunkPool chunks;
    ChildList<CommandBuffer> commandBuffers;
};

} // namespace

CommandBuffer::CommandBuffer(Device& owner, ChunkPool& chunks, VkCommandBufferLevel level)
    : device(owner), isSecondary(level == VK_COMMAND_BUFFER_LEVEL_SECONDARY),
      numbersCommands(owner.engine().checker != nullptr || Inspector::separatesDraws()), commands(chunks) {}

void CommandBuffer::reset() {
    result = VK_SUCCESS;
    commands.reset();
    state = {};
}

CommandList& commandsOf(VkCommandBuffer commandBuffer) {
    return CommandBuffer::from(commandBuffer)->commands;
}

const BufferAddresses& bufferAddressesOf(VkCommandBuffer commandBuffer) {
    return CommandBuffer::from(commandBuffer)->device.engine().buffers;
}

void setAttachmentLocations(VkCommandBuffer commandBuffer, const VkRenderingAttachmentLocationInfo* info) {
    const uint32_t* locations = info != nullptr ? info->pColorAttachmentLocations : nullptr;
    graphicsOf(commandBuffer)
        .setAttachmentLocations({locations, locations != nullptr ? info->colorAttachmentCount : 0});
}

VkResult api::vkCreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* /*info*/,
                                  const VkAllocationCallbacks* callbacks, VkCommandPool* pool) {
    return createObject<CommandPool>(device, callbacks, pool, allocatorFor(device, callbacks));
}

void api::vkDestroyCommandPool(VkDevice device, VkCommandPool pool, const VkAllocationCallbacks* callbacks) {
    destroyObject<CommandPool>(device, pool, callbacks);
}

VkResult api::vkResetCommandPool(VkDevice /*device*/, VkCommandPool handle, VkCommandPoolResetFlags flags) {
    CommandPool& pool = *CommandPool::from(handle);
    for (CommandBuffer* commandBuffer : pool.commandBuffers.all()) {
        commandBuffer->reset();
    }
    if ((flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT) != 0) {
        pool.chunks.trim();
    }
    return VK_SUCCESS;
}

void api::vkTrimCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolTrimFlags /*flags*/) {
    CommandPool::from(pool)->chunks.trim();
}

VkResult api::vkAllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info,
                                       VkCommandBuffer* commandBuffers) {
    CommandPool& pool = *CommandPool::from(info->commandPool);
    pool.commandBuffers.allocate({commandBuffers, info->commandBufferCount}, [&](const Allocator& allocator, size_t) {
        return allocator.create<CommandBuffer>(*Device::from(device), pool.chunks, info->level);
    });
    return VK_SUCCESS;
}

void api::vkFreeCommandBuffers(VkDevice /*device*/, VkCommandPool pool, uint32_t count,
                               const VkCommandBuffer* commandBuffers) {
    CommandPool::from(pool)->commandBuffers.free({commandBuffers, count});
}

VkResult api::vkResetCommandBuffer(VkCommandBuffer commandBuffer, VkCommandBufferResetFlags /*flags*/) {
    CommandBuffer::from(commandBuffer)->reset();
    return VK_SUCCESS;
}

VkResult api::vkBeginCommandBuffer(VkCommandBuffer handle, const VkCommandBufferBeginInfo* info) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    commandBuffer.reset();
    if (commandBuffer.isSecondary && info->pInheritanceInfo != nullptr) {
        inheritHeaps(handle, info->pInheritanceInfo->pNext);
    }
    if (commandBuffer.isSecondary && (info->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) != 0) {
        setAttachmentLocations(handle, findInChain<VkRenderingAttachmentLocationInfo>(info->pInheritanceInfo->pNext));
    }
    return VK_SUCCESS;
}

VkResult api::vkEndCommandBuffer(VkCommandBuffer commandBuffer) {
    return CommandBuffer::from(commandBuffer)->result;
}

void api::vkCmdExecuteCommands(VkCommandBuffer commandBuffer, uint32_t count, const VkCommandBuffer* secondaries) {
    for (VkCommandBuffer secondary : std::span(secondaries, count)) {
        commandsOf(commandBuffer).record(command::Execute{&commandsOf(secondary)});
    }
}

/// A device group has one device, so only one mask is valid.
void api::vkCmdSetDeviceMask(VkCommandBuffer /*commandBuffer*/, uint32_t /*deviceMask*/) {}

} // namespace scoria
