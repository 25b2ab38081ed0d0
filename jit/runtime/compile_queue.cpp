#include "jit/runtime/compile_queue.hpp"

#include <pthread.h>

#include <system_error>

namespace scoria::jit {

void CompileQueue::push(std::function<void()> job) {
    const std::lock_guard lock(mutex_);
    if (isStopped_) {
        return;
    }
    jobs_.push_back(std::move(job));
    if (jobs_.size() > idleThreads_ && threads_.size() < maxThreads_) {
        try {
            threads_.emplace_back([this] { work(); });
        } catch (const std::system_error&) {
            jobs_.resize(threads_.empty() ? 0 : jobs_.size());
        }
    }
    wakeUp_.notify_one();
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
    pthread_setname_np(pthread_self(), "scoria compile");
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
