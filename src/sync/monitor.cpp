#include "src/sync/monitor.hpp"

#include "base/platform/waiting.hpp"
#include "base/settings/log.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>

namespace scoria {
namespace {

/// A century. Longer timeouts would overflow the clock.
constexpr uint64_t kLongestTimeoutNanoseconds = uint64_t{100} * 365 * 24 * 3600 * 1'000'000'000;

/// This many questions in a row, each soon after the last, count as spinning.
constexpr uint32_t kPollsBeforeRest = 8;
constexpr std::chrono::microseconds kLongestPollGap(100);
constexpr uint64_t kRestNanoseconds = 1'000'000;

struct Polling {
    const void* subject = nullptr;
    uint32_t count = 0;
    std::chrono::steady_clock::time_point last;
};

} // namespace

WaitResult Monitor::wait(FunctionRef<bool()> isReady, uint64_t timeoutNanoseconds) {
    WaitResult result = WaitResult::TimedOut;
    const auto isOver = [&] {
        if (isLost()) {
            result = WaitResult::DeviceLost;
        } else if (isReady()) {
            result = WaitResult::Ready;
        }
        return result != WaitResult::TimedOut;
    };
    if (isOver() || timeoutNanoseconds == 0) {
        return result;
    }
    const auto end = std::chrono::steady_clock::now() +
                     std::chrono::nanoseconds(std::min(timeoutNanoseconds, kLongestTimeoutNanoseconds));
    if (!pollBriefly(isOver)) {
        std::unique_lock lock(mutex_);
        changed_.wait_until(lock, end, isOver);
    }
    return result;
}

bool Monitor::poll(const void* subject, FunctionRef<bool()> isReady) {
    thread_local Polling polling;
    bool hasComeTrue = isReady();
    if (!hasComeTrue) {
        const bool goesOn =
            polling.subject == subject && std::chrono::steady_clock::now() - polling.last < kLongestPollGap;
        polling.count = goesOn ? polling.count + 1 : 1;
        hasComeTrue = polling.count > kPollsBeforeRest && wait(isReady, kRestNanoseconds) == WaitResult::Ready;
        polling.last = std::chrono::steady_clock::now();
    }
    polling.subject = hasComeTrue ? nullptr : subject;
    return hasComeTrue;
}

void Monitor::notify() {
    // Once the lock has been free, each waiter either has seen the change or is asleep.
    mutex_.lock();
    mutex_.unlock();
    changed_.notify_all();
}

void Monitor::waitOnQueue(FunctionRef<bool()> isReady) {
    const auto isOver = [&] { return isFailing() || isReady(); };
    if (pollBriefly(isOver)) {
        return;
    }
    std::unique_lock lock(mutex_);
    Stall stall = {isOver, std::this_thread::get_id(), stalls_};
    stalls_ = &stall;
    changed_.notify_all();
    changed_.wait(lock, isOver);
    Stall** link = &stalls_;
    while (*link != &stall) {
        link = &(*link)->next;
    }
    *link = stall.next;
}

bool Monitor::areStalled(std::span<const Backlog> backlogs) const {
    const auto stallOf = [this](const Backlog& backlog) {
        const Stall* stall = stalls_;
        while (stall != nullptr && stall->thread != backlog.thread) {
            stall = stall->next;
        }
        return stall;
    };
    const auto isRunning = [&](const Backlog& each) { return *each.completed < each.submitted && !stallOf(each); };
    const auto willRun = [&](const Backlog& each) {
        return *each.completed < each.submitted && stallOf(each)->isOver();
    };
    // In this order, as a queue that is running may end another's stall just before it finishes.
    return std::ranges::none_of(backlogs, isRunning) && std::ranges::none_of(backlogs, willRun);
}

bool Monitor::waitUnlessStalled(FunctionRef<bool()> isReady, std::span<const Backlog> backlogs) {
    const auto isDone = [&] { return isLost() || isReady(); };
    if (!isDone()) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return isDone() || areStalled(backlogs); });
    }
    return isDone();
}

void Monitor::loseDevice(const std::string& reason) {
    std::call_once(reported_, [&] {
        try {
            if (!reason.empty()) {
                reportLoss_(reason);
            }
        } catch (const std::bad_alloc&) {
            char message[512];
            std::snprintf(message, sizeof message, "the device is lost: %s", reason.c_str());
            logLine(message);
        }
    });
    failing_ = true;
    notify();
}

void Monitor::endWork() {
    --busyQueues_;
    notify();
}

} // namespace scoria
