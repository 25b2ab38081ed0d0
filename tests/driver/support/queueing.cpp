#include "support/queueing.hpp"

namespace scoria::test {

Owned<VkFence> createFence(const Device& device, const void* next) {
    return device.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, next});
}

Owned<VkSemaphore> createSemaphore(const Device& device, VkSemaphoreType type, const void* next) {
    const VkSemaphoreTypeCreateInfo typeInfo{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, next, type};
    return device.create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typeInfo});
}

Owned<VkCommandBuffer> recordCommands(const Device& device, const std::function<void(VkCommandBuffer)>& record) {
    Owned<VkCommandBuffer> commands = device.allocateCommands();
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
    record(commands);
    barrier(commands);
    check(vkEndCommandBuffer(commands), "end a command buffer");
    return commands;
}

void submit(const Device& device, const Batch& batch) {
    const auto describe = [](Step step) {
        return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, step.semaphore, step.value,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    };
    const VkSemaphoreSubmitInfo wait = describe(batch.wait);
    const VkSemaphoreSubmitInfo signal = describe(batch.signal);
    const VkCommandBufferSubmitInfo commands{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, batch.commands};
    const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                             .waitSemaphoreInfoCount = wait.semaphore != VK_NULL_HANDLE ? 1U : 0U,
                             .pWaitSemaphoreInfos = &wait,
                             .commandBufferInfoCount = batch.commands != VK_NULL_HANDLE ? 1U : 0U,
                             .pCommandBufferInfos = &commands,
                             .signalSemaphoreInfoCount = signal.semaphore != VK_NULL_HANDLE ? 1U : 0U,
                             .pSignalSemaphoreInfos = &signal};
    VkQueue queue = VK_NULL_HANDLE;
    vkGetDeviceQueue(device, 0, batch.queue, &queue);
    check(vkQueueSubmit2(queue, 1, &info, batch.fence), "submit");
}

void signalFromHost(const Device& device, Step step) {
    const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, step.semaphore, step.value};
    check(vkSignalSemaphore(device, &info), "signal a semaphore");
}

VkResult waitFor(const Device& device, Step step, uint64_t timeoutNanoseconds) {
    const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &step.semaphore, &step.value};
    return vkWaitSemaphores(device, &info, timeoutNanoseconds);
}

VkResult waitFor(const Device& device, VkFence fence, uint64_t timeoutNanoseconds) {
    return vkWaitForFences(device, 1, &fence, VK_TRUE, timeoutNanoseconds);
}

} // namespace scoria::test
