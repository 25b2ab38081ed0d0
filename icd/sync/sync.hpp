// Fences, semaphores and events. Each is one timeline, and all are waited for through the device's Monitor.
#pragma once

#include "icd/core/object.hpp"
#include "src/sync/payload.hpp"

namespace scoria {

/// What fences and semaphores have alike: a payload, which an import replaces for good or for a while.
class PayloadHolder {
public:
    explicit PayloadHolder(std::shared_ptr<Payload> payload) : permanent_(std::move(payload)) {}

    [[nodiscard]] const std::shared_ptr<Payload>& payload() const { return temporary_ ? temporary_ : permanent_; }
    void import(std::shared_ptr<Payload> payload, bool isTemporary);

protected:
    void restorePermanent() {
        if (temporary_) {
            temporary_.reset();
        }
    }

private:
    std::shared_ptr<Payload> permanent_;
    std::shared_ptr<Payload> temporary_;
};

/// Signalled when its value has reached its target, so a signal submitted before a reset cannot count after it.
class Fence : public Object<Fence, VkFence>, public PayloadHolder {
public:
    explicit Fence(const VkFenceCreateInfo& info);

    [[nodiscard]] TimelinePoint signalPoint() const { return {payload(), payload()->target()}; }
    void reset();
};

/// A binary semaphore counts its signals. A wait for one follows the signal's submission, so it knows its value.
class Semaphore : public Object<Semaphore, VkSemaphore>, public PayloadHolder {
public:
    explicit Semaphore(const VkSemaphoreCreateInfo& info);

    [[nodiscard]] bool isBinary() const { return isBinary_; }
    // Each call stands for one submitted operation. `given` is the value for a timeline semaphore.
    TimelinePoint addWait(uint64_t given = 0);
    TimelinePoint addSignal(uint64_t given = 0);

private:
    bool isBinary_;
};

/// One when set.
struct Event : Object<Event, VkEvent> {
    Timeline timeline = 0;
};

void signalFromHost(Monitor& monitor, const TimelinePoint& point);
/// Whether a pNext chain gives a semaphore the timeline type.
bool asksForTimeline(const void* chain);
VkResult toResult(WaitResult result);

} // namespace scoria
