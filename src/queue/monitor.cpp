#include "src/queue/monitor.hpp"

#include "scoria/settings.hpp"

#include <chrono>
#include <cstdio>
#include <thread>

namespace scoria {
namespace {

constexpr std::chrono::microseconds kPollTime(40);
/// A century. Longer timeouts would overflow the clock.
constexpr uint64_t kLongestTimeoutNanoseconds = uint64_t{100} * 365 * 24 * 3600 * 1'000'000'000;

} // namespace

bool pollBriefly(FunctionRef<bool()> isReady) {
    const auto end = std::chrono::steady_clock::now() + kPollTime;
    while (!isReady()) {
        if (std::chrono::steady_clock::now() > end) {
            return false;
        }
        std::this_thread::yield();
    }
    return true;
}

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

void Monitor::notify() {
    // Once the lock has been free, each waiter either has seen the change or is asleep.
    mutex_.lock();
    mutex_.unlock();
    changed_.notify_all();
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
