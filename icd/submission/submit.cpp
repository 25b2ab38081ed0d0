// The commands that give a queue its work.
#include "icd/binding/sparse_binds.hpp"
#include "icd/commands/recording.hpp"
#include "icd/device/queue.hpp"
#include "icd/sync/sync.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

// A submission that fails for lack of memory must change nothing. So each batch is lowered in two steps: prepare()
// allocates, and addSemaphores() cannot fail.

Submission withRoomFor(uint32_t waitCount, uint32_t signalCount) {
    Submission submission;
    submission.waits.reserve(waitCount);
    submission.signals.reserve(signalCount);
    return submission;
}

Submission prepare(Queue& /*queue*/, const VkSubmitInfo2& info) {
    Submission submission = withRoomFor(info.waitSemaphoreInfoCount, info.signalSemaphoreInfoCount);
    for (const VkCommandBufferSubmitInfo& each : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
        submission.commands.push_back(&commandsOf(each.commandBuffer));
    }
    return submission;
}

Submission prepare(Queue& /*queue*/, const VkSubmitInfo& info) {
    Submission submission = withRoomFor(info.waitSemaphoreCount, info.signalSemaphoreCount);
    for (VkCommandBuffer commandBuffer : std::span(info.pCommandBuffers, info.commandBufferCount)) {
        submission.commands.push_back(&commandsOf(commandBuffer));
    }
    return submission;
}

Submission prepare(Queue& queue, const VkBindSparseInfo& info) {
    Submission submission = withRoomFor(info.waitSemaphoreCount, info.signalSemaphoreCount);
    submission.afterCommands = [binds = sparseBindsOf(info), &tiles = queue.device.engine().sparseTiles] {
        for (const SparseBind& bind : binds) {
            bind.apply(tiles);
        }
    };
    return submission;
}

void addSemaphores(Submission& submission, const VkSubmitInfo2& info) {
    for (const VkSemaphoreSubmitInfo& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
        submission.waits.push_back(Semaphore::from(wait.semaphore)->addWait(wait.value));
    }
    for (const VkSemaphoreSubmitInfo& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
        submission.signals.push_back(Semaphore::from(signal.semaphore)->addSignal(signal.value));
    }
}

/// For the two structures that list their semaphores as plain handles.
template <typename Info>
void addSemaphores(Submission& submission, const Info& info) {
    const auto* given = findInChain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
    const VkTimelineSemaphoreSubmitInfo values = given != nullptr ? *given : VkTimelineSemaphoreSubmitInfo{};
    const auto valueAt = [](const uint64_t* array, uint32_t count, uint32_t index) {
        return array != nullptr && index < count ? array[index] : 0;
    };
    for (uint32_t index = 0; index < info.waitSemaphoreCount; ++index) {
        const uint64_t value = valueAt(values.pWaitSemaphoreValues, values.waitSemaphoreValueCount, index);
        submission.waits.push_back(Semaphore::from(info.pWaitSemaphores[index])->addWait(value));
    }
    for (uint32_t index = 0; index < info.signalSemaphoreCount; ++index) {
        const uint64_t value = valueAt(values.pSignalSemaphoreValues, values.signalSemaphoreValueCount, index);
        submission.signals.push_back(Semaphore::from(info.pSignalSemaphores[index])->addSignal(value));
    }
}

template <typename Info>
VkResult submitAll(Queue& queue, std::span<const Info> infos, VkFence fence) {
    std::list<Submission> prepared;
    for (const Info& info : infos) {
        prepared.push_back(prepare(queue, info));
    }
    if (fence != VK_NULL_HANDLE) {
        std::vector<TimelinePoint>& signals = (prepared.empty() ? prepared.emplace_back() : prepared.back()).signals;
        signals.reserve(signals.capacity() + 1);
    }
    Monitor& monitor = queue.device.monitor();
    if (!prepared.empty() && !monitor.isFailing()) {
        queue.submissions.submit(std::move(prepared), [&](std::list<Submission>& submissions) {
            auto submission = submissions.begin();
            for (const Info& info : infos) {
                addSemaphores(*submission++, info);
            }
            if (fence != VK_NULL_HANDLE) {
                submissions.back().signals.push_back(Fence::from(fence)->signalPoint());
            }
        });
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
    Queue::from(queue)->device.engine().mayHaveAliases = true;
    return submitAll(*Queue::from(queue), std::span(infos, count), fence);
}

} // namespace scoria
