// Fences, semaphores and events. Each is one timeline, and all are waited for through the device's Monitor.
#pragma once

#include "icd/object.hpp"
#include "src/queue/monitor.hpp"

namespace scoria {

/// One when signalled.
struct Fence : Object<Fence, VkFence> {
    explicit Fence(const VkFenceCreateInfo& info) : timeline(info.flags & VK_FENCE_CREATE_SIGNALED_BIT) {}

    Timeline timeline;
};

/// One when set.
struct Event : Object<Event, VkEvent> {
    Timeline timeline = 0;
};

/// A binary semaphore counts its signals. A wait for one follows the signal's submission, so it knows its value.
struct Semaphore : Object<Semaphore, VkSemaphore> {
    explicit Semaphore(const VkSemaphoreCreateInfo& info);

    uint64_t valueToWaitFor(uint64_t given) const { return isBinary ? signalsSubmitted.load() : given; }
    uint64_t valueToSignal(uint64_t given) { return isBinary ? ++signalsSubmitted : given; }

    Timeline timeline = 0;
    bool isBinary = true;
    std::atomic<uint64_t> signalsSubmitted = 0;
};

VkResult toResult(WaitResult result);

} // namespace scoria
