#include "icd/queue.hpp"

#include "icd/commands/recording.hpp"
#include "icd/sync.hpp"

namespace scoria {
namespace {

void addWait(Submission& submission, VkSemaphore handle, uint64_t value) {
    Semaphore& semaphore = *Semaphore::from(handle);
    submission.waits.push_back({&semaphore.timeline, semaphore.valueToWaitFor(value)});
}

void addSignal(Submission& submission, VkSemaphore handle, uint64_t value) {
    Semaphore& semaphore = *Semaphore::from(handle);
    submission.signals.push_back({&semaphore.timeline, semaphore.valueToSignal(value)});
}

Submission lower(const VkSubmitInfo2& info) {
    Submission submission;
    for (const VkSemaphoreSubmitInfo& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
        addWait(submission, wait.semaphore, wait.value);
    }
    for (const VkCommandBufferSubmitInfo& each : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
        submission.commands.push_back(&commandsOf(each.commandBuffer));
    }
    for (const VkSemaphoreSubmitInfo& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
        addSignal(submission, signal.semaphore, signal.value);
    }
    return submission;
}

Submission lower(const VkSubmitInfo& info) {
    const auto* given = findInChain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
    const VkTimelineSemaphoreSubmitInfo values = given != nullptr ? *given : VkTimelineSemaphoreSubmitInfo{};
    const auto valueAt = [](const uint64_t* array, uint32_t count, uint32_t index) {
        return array != nullptr && index < count ? array[index] : 0;
    };
    Submission submission;
    for (uint32_t index = 0; index < info.waitSemaphoreCount; ++index) {
        addWait(submission, info.pWaitSemaphores[index],
                valueAt(values.pWaitSemaphoreValues, values.waitSemaphoreValueCount, index));
    }
    for (VkCommandBuffer commandBuffer : std::span(info.pCommandBuffers, info.commandBufferCount)) {
        submission.commands.push_back(&commandsOf(commandBuffer));
    }
    for (uint32_t index = 0; index < info.signalSemaphoreCount; ++index) {
        addSignal(submission, info.pSignalSemaphores[index],
                  valueAt(values.pSignalSemaphoreValues, values.signalSemaphoreValueCount, index));
    }
    return submission;
}

template <typename Info>
VkResult submitAll(Queue& queue, std::span<const Info> infos, VkFence fence) {
    Monitor& monitor = queue.device.monitor();
    try {
        const size_t count = std::max<size_t>(infos.size(), fence != VK_NULL_HANDLE ? 1 : 0);
        for (size_t index = 0; index < count && !monitor.isFailing(); ++index) {
            Submission submission = infos.empty() ? Submission{} : lower(infos[index]);
            if (index + 1 == count && fence != VK_NULL_HANDLE) {
                submission.signals.push_back({&Fence::from(fence)->timeline, 1});
            }
            queue.submissions.submit(std::move(submission));
        }
    } catch (const std::exception& error) {
        // Any other error would promise that no semaphore and no earlier batch was affected.
        monitor.loseDevice(std::string("cannot submit: ") + error.what());
    }
    return toResult(monitor.wait([&] { return !monitor.isFailing(); }));
}

} // namespace

VkResult api::vkQueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* submits, VkFence fence) {
    return submitAll(*Queue::from(queue), std::span(submits, count), fence);
}

VkResult api::vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
    return submitAll(*Queue::from(queue), std::span(submits, count), fence);
}

VkResult api::vkQueueWaitIdle(VkQueue queue) {
    return toResult(Queue::from(queue)->submissions.waitIdle());
}

VkResult api::vkQueueBindSparse(VkQueue /*queue*/, uint32_t /*count*/, const VkBindSparseInfo* /*binds*/,
                                VkFence /*fence*/) {
    throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "sparse binding is not supported");
}

} // namespace scoria
