// Where everything of one device waits: the host for fences, semaphores and queries, and queues for semaphores and
// events. Losing the device wakes every waiter. Safe to use from any thread.
#pragma once

#include "base/platform/fork_gate.hpp"
#include "scoria/function_ref.hpp"

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <thread>

namespace scoria {

/// An event, or the count in a fence or semaphore. Monitor::notify() must follow a change that may end a wait.
using Timeline = std::atomic<uint64_t>;

enum class WaitResult : uint8_t { Ready, TimedOut, DeviceLost };

/// The work that one queue had been given at some moment.
struct Backlog {
    std::thread::id thread;
    const Timeline* completed;
    uint64_t submitted;
};

class Monitor {
public:
    static constexpr uint64_t kForever = UINT64_MAX;

    explicit Monitor(std::function<void(const std::string&)> reportLoss) : reportLoss_(std::move(reportLoss)) {}

    WaitResult wait(FunctionRef<bool()> isReady, uint64_t timeoutNanoseconds = kForever);
    void notify();
    /// For a call that asks about `subject` and does not wait. A thread that asks again and again would keep a core
    /// from the very work that it waits for, so it then sleeps for a moment, or until the answer changes.
    bool poll(const void* subject, FunctionRef<bool()> isReady);

    /// For a queue, which counts as stalled for as long as `isReady` is false. Any thread may call that.
    void waitOnQueue(FunctionRef<bool()> isReady);
    /// Waits for what the queues will do by themselves. Gives up, and says false, once each backlog is done, or is
    /// stalled on something that only the host, later work or another device can do.
    bool waitUnlessStalled(FunctionRef<bool()> isReady, std::span<const Backlog> backlogs);

    /// Only the first reason is reported, and an empty one never is.
    void loseDevice(const std::string& reason);
    /// Queues stop at this.
    [[nodiscard]] bool isFailing() const { return failing_ || isInherited(); }
    /// The application may free all that the queues use once it hears of the loss, so this waits for them to stop.
    [[nodiscard]] bool isLost() const { return (failing_ && busyQueues_ == 0) || isInherited(); }

    void noteQueueThread() { threadsOrigin_.note(); }
    /// A forked child lacks the queues' threads, so to it the device is lost.
    [[nodiscard]] bool isInherited() const { return threadsOrigin_.isAncestor(); }

    // A queue calls these around each submission.
    void beginWork() { ++busyQueues_; }
    void endWork();

private:
    struct Stall {
        FunctionRef<bool()> isOver;
        std::thread::id thread;
        Stall* next = nullptr;
    };

    /// Under the mutex.
    [[nodiscard]] bool areStalled(std::span<const Backlog> backlogs) const;

    std::function<void(const std::string&)> reportLoss_;
    std::mutex mutex_;
    std::condition_variable changed_;
    Stall* stalls_ = nullptr; ///< Guarded by the mutex.
    Origin threadsOrigin_;
    std::once_flag reported_;
    std::atomic<bool> failing_ = false;
    std::atomic<uint32_t> busyQueues_ = 0;
};

} // namespace scoria
