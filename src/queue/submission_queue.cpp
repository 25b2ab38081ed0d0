#include "src/queue/submission_queue.hpp"

#include "base/platform/thread.hpp"
#include "base/platform/waiting.hpp"
#include "src/queue/command_reader.hpp"

namespace scoria {

SubmissionQueue::SubmissionQueue(Engine& engine, Monitor& monitor)
    : monitor_(monitor), reader_(std::make_unique<CommandReader>(engine, monitor)) {}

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
        monitor_.loseDevice(reason + reader_->describePlace());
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
    reader_->requireDevice();
    for (const TimelinePoint& point : submission.waits) {
        if (!point.isReached()) {
            const std::jthread relay = point.payload->relayChanges(monitor_);
            reader_->waitUntil([&] { return point.isReached(); });
        }
    }
    reader_->run(submission.commands);
    reader_->requireDevice();
    if (submission.afterCommands) {
        submission.afterCommands();
    }
    for (const TimelinePoint& point : submission.signals) {
        point.payload->advance(point.value);
    }
    ++completed_;
}

} // namespace scoria
