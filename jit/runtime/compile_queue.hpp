// The background threads that compile. They start with the first job, so a run that compiles nothing has none.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace scoria::jit {

class CompileQueue {
public:
    explicit CompileQueue(uint32_t maxThreads) : maxThreads_(maxThreads) {}
    ~CompileQueue() { stop(); }

    /// Says false, and drops the job, if there is no memory or no thread for it. A job must not throw.
    [[nodiscard]] bool push(std::function<void()> job);
    /// Waits for the jobs that are running, and drops the rest and all later ones.
    void stop();

private:
    void work();

    uint32_t maxThreads_;
    std::mutex mutex_;
    std::condition_variable wakeUp_;
    std::deque<std::function<void()>> jobs_;
    std::vector<std::thread> threads_;
    size_t idleThreads_ = 0;
    bool isStopped_ = false;
};

} // namespace scoria::jit
