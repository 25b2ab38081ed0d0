#include "icd/queue.hpp"

#include "icd/commands/recording.hpp"
#include "icd/sparse.hpp"
#include "icd/sync.hpp"

namespace scoria {
namespace {

Submission lower(const VkSubmitInfo2& info) {
    Submission submission;
    for (const VkSemaphoreSubmitInfo& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
        submission.waits.push_back(Semaphore::from(wait.semaphore)->addWait(wait.value));
    }
    for (const VkCommandBufferSubmitInfo& each : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
        submission.commands.push_back(&commandsOf(each.commandBuffer));
    }
    for (const VkSemaphoreSubmitInfo& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
        submission.signals.push_back(Semaphore::from(signal.semaphore)->addSignal(signal.value));
    }
    return submission;
}

/// For the two structures that list their semaphores as plain handles.
template <typename Info>
Submission lowerSemaphores(const Info& info) {
    const auto* given = findInChain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
    const VkTimelineSemaphoreSubmitInfo values = given != nullptr ? *given : VkTimelineSemaphoreSubmitInfo{};
    const auto valueAt = [](const uint64_t* array, uint32_t count, uint32_t index) {
        return array != nullptr && index < count ? array[index] : 0;
    };
    Submission submission;
    for (uint32_t index = 0; index < info.waitSemaphoreCount; ++index) {
        const uint64_t value = valueAt(values.pWaitSemaphoreValues, values.waitSemaphoreValueCount, index);
        submission.waits.push_back(Semaphore::from(info.pWaitSemaphores[index])->addWait(value));
    }
    for (uint32_t index = 0; index < info.signalSemaphoreCount; ++index) {
        const uint64_t value = valueAt(values.pSignalSemaphoreValues, values.signalSemaphoreValueCount, index);
        submission.signals.push_back(Semaphore::from(info.pSignalSemaphores[index])->addSignal(value));
    }
    return submission;
}

Submission lower(const VkSubmitInfo& info) {
    Submission submission = lowerSemaphores(info);
    for (VkCommandBuffer commandBuffer : std::span(info.pCommandBuffers, info.commandBufferCount)) {
        submission.commands.push_back(&commandsOf(commandBuffer));
    }
    return submission;
}

struct SparseBatch {
    const VkBindSparseInfo& info;
    std::vector<SparseBind> binds;
};

Submission lower(const SparseBatch& batch) {
    Submission submission = lowerSemaphores(batch.info);
    submission.afterCommands = [binds = batch.binds] {
        for (const SparseBind& bind : binds) {
            bind.apply();
        }
    };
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
                submission.signals.push_back(Fence::from(fence)->signalPoint());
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

VkResult api::vkQueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos, VkFence fence) {
    // All are checked first, so that a bad one changes nothing.
    std::vector<SparseBatch> batches;
    for (const VkBindSparseInfo& info : std::span(infos, count)) {
        batches.push_back({info, sparseBindsOf(info)});
    }
    return submitAll<SparseBatch>(*Queue::from(queue), batches, fence);
}

} // namespace scoria
