#include "icd/sync.hpp"

#include "icd/device.hpp"

namespace scoria {
namespace {

VkResult waitForSome(VkDevice device, uint32_t count, bool all, uint64_t timeoutNanoseconds,
                     FunctionRef<bool(uint32_t)> isSignalled) {
    const auto isReady = [&] {
        for (uint32_t index = 0; index < count; ++index) {
            if (isSignalled(index) != all) {
                return !all;
            }
        }
        return all;
    };
    return toResult(Device::from(device)->monitor().wait(isReady, timeoutNanoseconds));
}

VkResult setTimeline(VkDevice device, Timeline& timeline, uint64_t value) {
    timeline = value;
    Device::from(device)->monitor().notify();
    return VK_SUCCESS;
}

VkResult unlessLost(VkDevice device, VkResult result) {
    return Device::from(device)->monitor().isLost() ? VK_ERROR_DEVICE_LOST : result;
}

} // namespace

VkResult toResult(WaitResult result) {
    if (result == WaitResult::DeviceLost) {
        return VK_ERROR_DEVICE_LOST;
    }
    return result == WaitResult::Ready ? VK_SUCCESS : VK_TIMEOUT;
}

VkResult api::vkCreateFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                            VkFence* fence) {
    return createObject<Fence>(device, callbacks, fence, *info);
}

void api::vkDestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* callbacks) {
    destroyObject<Fence>(device, fence, callbacks);
}

VkResult api::vkResetFences(VkDevice /*device*/, uint32_t count, const VkFence* fences) {
    for (VkFence fence : std::span(fences, count)) {
        Fence::from(fence)->timeline = 0;
    }
    return VK_SUCCESS;
}

VkResult api::vkGetFenceStatus(VkDevice device, VkFence fence) {
    return unlessLost(device, Fence::from(fence)->timeline != 0 ? VK_SUCCESS : VK_NOT_READY);
}

VkResult api::vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll,
                              uint64_t timeoutNanoseconds) {
    return waitForSome(device, count, waitAll != VK_FALSE, timeoutNanoseconds,
                       [&](uint32_t index) { return Fence::from(fences[index])->timeline != 0; });
}

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info) {
    const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(info.pNext);
    if (type != nullptr && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE) {
        isBinary = false;
        timeline = type->initialValue;
    }
}

VkResult api::vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info,
                                const VkAllocationCallbacks* callbacks, VkSemaphore* semaphore) {
    return createObject<Semaphore>(device, callbacks, semaphore, *info);
}

void api::vkDestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* callbacks) {
    destroyObject<Semaphore>(device, semaphore, callbacks);
}

VkResult api::vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
    *value = Semaphore::from(semaphore)->timeline;
    return unlessLost(device, VK_SUCCESS);
}

VkResult api::vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
    return setTimeline(device, Semaphore::from(info->semaphore)->timeline, info->value);
}

VkResult api::vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeoutNanoseconds) {
    const bool all = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) == 0;
    return waitForSome(device, info->semaphoreCount, all, timeoutNanoseconds, [&](uint32_t index) {
        return Semaphore::from(info->pSemaphores[index])->timeline >= info->pValues[index];
    });
}

VkResult api::vkCreateEvent(VkDevice device, const VkEventCreateInfo* /*info*/, const VkAllocationCallbacks* callbacks,
                            VkEvent* event) {
    return createObject<Event>(device, callbacks, event);
}

void api::vkDestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* callbacks) {
    destroyObject<Event>(device, event, callbacks);
}

VkResult api::vkGetEventStatus(VkDevice device, VkEvent event) {
    return unlessLost(device, Event::from(event)->timeline != 0 ? VK_EVENT_SET : VK_EVENT_RESET);
}

VkResult api::vkSetEvent(VkDevice device, VkEvent event) {
    return setTimeline(device, Event::from(event)->timeline, 1);
}

VkResult api::vkResetEvent(VkDevice device, VkEvent event) {
    return setTimeline(device, Event::from(event)->timeline, 0);
}

} // namespace scoria
