#include "jit/runtime/compile_queue.hpp"

#include "base/platform/thread.hpp"

namespace scoria::jit {

bool CompileQueue::push(std::function<void()> job) {
    const std::lock_guard lock(mutex_);
    if (isStopped_) {
        return true;
    }
    const size_t earlierCount = jobs_.size();
    try {
        jobs_.push_back(std::move(job));
        if (jobs_.size() > idleThreads_ && threads_.size() < maxThreads_) {
            threads_.reserve(maxThreads_);
            threads_.push_back(startThread("scoria compile", [this] { work(); }));
        }
    } catch (const std::bad_alloc&) {
        if (threads_.empty()) {
            jobs_.clear();
        }
    }
    wakeUp_.notify_one();
    return jobs_.size() > earlierCount;
}

void CompileQueue::stop() {
    {
        const std::lock_guard lock(mutex_);
        isStopped_ = true;
        jobs_.clear();
    }
    wakeUp_.notify_all();
    for (std::thread& thread : threads_) {
        thread.join();
    }
    threads_.clear();
}

void CompileQueue::work() {
    std::unique_lock lock(mutex_);
    while (true) {
        ++idleThreads_;
        wakeUp_.wait(lock, [&] { return isStopped_ || !jobs_.empty(); });
        --idleThreads_;
        if (isStopped_) {
            return;
        }
        const std::function<void()> job = std::move(jobs_.front());
        jobs_.pop_front();
        lock.unlock();
        job();
        lock.lock();
    }
}

} // namespace scoria::jit
