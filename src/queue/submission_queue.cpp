#include "src/queue/submission_queue.hpp"

#include "scoria/float_mode.hpp"
#include "scoria/trace.hpp"
#include "src/commands/executor.hpp"

#include <pthread.h>

namespace scoria {

SubmissionQueue::SubmissionQueue(Engine& engine, Monitor& monitor)
    : monitor_(monitor), executor_(std::make_unique<Executor>(engine, monitor)) {}

SubmissionQueue::~SubmissionQueue() {
    {
        const std::scoped_lock lock(mutex_);
        closed_ = true;
    }
    arrived_.notify_one();
    if (thread_.joinable()) {
        thread_.join();
    }
}

void SubmissionQueue::submit(Submission submission) {
    {
        const std::scoped_lock lock(mutex_);
        if (!thread_.joinable()) {
            thread_ = std::thread([this] { work(); });
        }
        waiting_.push_back(std::move(submission));
        ++submitted_;
    }
    arrived_.notify_one();
}

WaitResult SubmissionQueue::waitIdle() {
    const uint64_t submitted = submitted_;
    return monitor_.wait([&] { return completed_ >= submitted; });
}

void SubmissionQueue::work() {
    pthread_setname_np(pthread_self(), "scoria queue");
    const DefaultFloatMode floatMode;
    for (Submission next; takeNext(next); next = {}) {
        monitor_.beginWork();
        try {
            run(next);
        } catch (const std::bad_alloc&) {
            monitor_.loseDevice("out of memory" + executor_->describePlace());
        } catch (const std::exception& error) {
            monitor_.loseDevice(error.what() + executor_->describePlace());
        }
        if (monitor_.isFailing()) {
            for (const TimelinePoint& point : next.signals) {
                point.payload->abandon(point.value);
            }
        }
        monitor_.endWork();
    }
}

bool SubmissionQueue::takeNext(Submission& next) {
    pollBriefly([this] { return submitted_ != completed_; });
    std::unique_lock lock(mutex_);
    arrived_.wait(lock, [this] { return closed_ || !waiting_.empty(); });
    if (waiting_.empty()) {
        return false;
    }
    next = std::move(waiting_.front());
    waiting_.pop_front();
    return true;
}

void SubmissionQueue::run(const Submission& submission) {
    executor_->requireDevice();
    for (const TimelinePoint& point : submission.waits) {
        if (!point.isReached()) {
            const std::jthread relay = point.payload->relayChanges(monitor_);
            executor_->waitUntil([&] { return point.isReached(); });
        }
    }
    for (const CommandList* commands : submission.commands) {
        const TraceSpan span("command buffer");
        executor_->run(*commands);
    }
    executor_->requireDevice();
    if (submission.afterCommands) {
        submission.afterCommands();
    }
    for (const TimelinePoint& point : submission.signals) {
        point.payload->advance(point.value);
    }
    ++completed_;
}

} // namespace scoria
