#include "icd/sync/sync.hpp"

#include "icd/device/device.hpp"
#include "icd/sync/external_payloads.hpp"

namespace scoria {
namespace {

std::shared_ptr<Payload> createPayload(const VkFenceCreateInfo& info) {
    const uint64_t value = (info.flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0 ? 1 : 0;
    const auto* exported = findInChain<VkExportFenceCreateInfo>(info.pNext);
    if (exported != nullptr && (exported->handleTypes & VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT) != 0) {
        return std::make_shared<SharedPayload>(PayloadKind::Fence, value, 1);
    }
    return std::make_shared<Payload>(value, 1);
}

std::shared_ptr<Payload> createPayload(const VkSemaphoreCreateInfo& info) {
    const bool isTimeline = asksForTimeline(info.pNext);
    const uint64_t value = isTimeline ? findInChain<VkSemaphoreTypeCreateInfo>(info.pNext)->initialValue : 0;
    const auto* exported = findInChain<VkExportSemaphoreCreateInfo>(info.pNext);
    if (exported != nullptr && (exported->handleTypes & VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT) != 0) {
        const PayloadKind kind = isTimeline ? PayloadKind::TimelineSemaphore : PayloadKind::BinarySemaphore;
        return std::make_shared<SharedPayload>(kind, value, 0);
    }
    return std::make_shared<Payload>(value, 0);
}

/// `values` is null for fences.
template <typename Holder>
VkResult waitForSome(VkDevice device, std::span<const typename Holder::Handle> handles, const uint64_t* values,
                     bool all, uint64_t timeoutNanoseconds) {
    const auto isReady = [&] {
        for (size_t index = 0; index < handles.size(); ++index) {
            const Payload& payload = *Holder::from(handles[index])->payload();
            if ((values != nullptr ? payload.value() >= values[index] : payload.isSignalled()) != all) {
                return !all;
            }
        }
        return all;
    };
    Monitor& monitor = Device::from(device)->monitor();
    std::vector<std::jthread> relays;
    if (timeoutNanoseconds != 0 && !isReady()) {
        for (const auto handle : handles) {
            if (std::jthread relay = Holder::from(handle)->payload()->relayChanges(monitor); relay.joinable()) {
                relays.push_back(std::move(relay));
            }
        }
    }
    return toResult(monitor.wait(isReady, timeoutNanoseconds));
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

void signalFromHost(Monitor& monitor, const TimelinePoint& point) {
    point.payload->advance(point.value);
    monitor.notify();
}

bool asksForTimeline(const void* chain) {
    const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(chain);
    return type != nullptr && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
}

void PayloadHolder::import(std::shared_ptr<Payload> payload, bool isTemporary) {
    restorePermanent();
    (isTemporary ? temporary_ : permanent_) = std::move(payload);
}

Fence::Fence(const VkFenceCreateInfo& info) : PayloadHolder(createPayload(info)) {}

void Fence::reset() {
    restorePermanent();
    payload()->raiseTarget();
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
        Fence::from(fence)->reset();
    }
    return VK_SUCCESS;
}

VkResult api::vkGetFenceStatus(VkDevice device, VkFence fence) {
    const Payload& payload = *Fence::from(fence)->payload();
    const bool isSignalled = Device::from(device)->monitor().poll(&payload, [&] { return payload.isSignalled(); });
    return unlessLost(device, isSignalled ? VK_SUCCESS : VK_NOT_READY);
}

VkResult api::vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll,
                              uint64_t timeoutNanoseconds) {
    return waitForSome<Fence>(device, {fences, count}, nullptr, waitAll != VK_FALSE, timeoutNanoseconds);
}

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info)
    : PayloadHolder(createPayload(info)), isBinary_(!asksForTimeline(info.pNext)) {}

TimelinePoint Semaphore::addWait(uint64_t given) {
    TimelinePoint point = {payload(), isBinary_ ? payload()->target() : given};
    restorePermanent();
    return point;
}

TimelinePoint Semaphore::addSignal(uint64_t given) {
    return {payload(), isBinary_ ? payload()->raiseTarget() : given};
}

VkResult api::vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info,
                                const VkAllocationCallbacks* callbacks, VkSemaphore* semaphore) {
    return createObject<Semaphore>(device, callbacks, semaphore, *info);
}

void api::vkDestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* callbacks) {
    destroyObject<Semaphore>(device, semaphore, callbacks);
}

VkResult api::vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
    *value = Semaphore::from(semaphore)->payload()->value();
    return unlessLost(device, VK_SUCCESS);
}

VkResult api::vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
    signalFromHost(Device::from(device)->monitor(), Semaphore::from(info->semaphore)->addSignal(info->value));
    return VK_SUCCESS;
}

VkResult api::vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeoutNanoseconds) {
    const bool all = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) == 0;
    return waitForSome<Semaphore>(device, {info->pSemaphores, info->semaphoreCount}, info->pValues, all,
                                  timeoutNanoseconds);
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
