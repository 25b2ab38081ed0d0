#include "src/queue/submission_queue.hpp"

#include "scoria/thread.hpp"
#include "scoria/trace.hpp"
#include "src/commands/executor.hpp"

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
    std::list<Submission> one;
    one.push_back(std::move(submission));
    submit(std::move(one), [](std::list<Submission>&) {});
}

void SubmissionQueue::submit(std::list<Submission> submissions, FunctionRef<void(std::list<Submission>&)> complete) {
    {
        const std::scoped_lock lock(mutex_);
        if (!thread_.joinable()) {
            thread_ = startThread("scoria queue", [this] { work(); });
            monitor_.noteQueueThread();
        }
        complete(submissions);
        const size_t count = submissions.size();
        waiting_.splice(waiting_.end(), submissions);
        submitted_ += count;
    }
    arrived_.notify_one();
}

WaitResult SubmissionQueue::waitIdle() {
    const uint64_t submitted = submitted_;
    return monitor_.wait([&] { return completed_ >= submitted; });
}

Backlog SubmissionQueue::backlog() {
    const std::scoped_lock lock(mutex_);
    return {thread_.get_id(), &completed_, submitted_};
}

void SubmissionQueue::work() {
    for (Submission next; takeNext(next); next = {}) {
        monitor_.beginWork();
        try {
            run(next);
        } catch (const std::bad_alloc&) {
            fail("out of memory");
        } catch (const std::exception& error) {
            fail(error.what());
        }
        if (monitor_.isFailing()) {
            for (const TimelinePoint& point : next.signals) {
                point.payload->abandon(point.value);
            }
        }
        monitor_.endWork();
    }
}

void SubmissionQueue::fail(const char* reason) {
    try {
        monitor_.loseDevice(reason + executor_->describePlace());
    } catch (const std::bad_alloc&) {
        // Short enough to need no memory.
        monitor_.loseDevice("out of memory");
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
        executor_->watchdog().forgetNames();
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
