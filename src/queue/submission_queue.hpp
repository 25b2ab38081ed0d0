// Runs submissions in order, on a thread of its own that starts with the first one.
#pragma once

#include "src/sync/payload.hpp"

#include <list>
#include <thread>
#include <vector>

namespace scoria {

class CommandList;
struct Engine;
class CommandReader;

struct Submission {
    std::vector<TimelinePoint> waits;
    std::vector<const CommandList*> commands;
    std::function<void()> afterCommands; ///< Optional. Runs on the queue's thread, before the signals.
    std::vector<TimelinePoint> signals;
};

class SubmissionQueue {
public:
    SubmissionQueue(Engine& engine, Monitor& monitor);
    /// Waits for what was submitted, unless the device is lost.
    ~SubmissionQueue();

    /// These either queue everything, or throw std::bad_alloc and queue nothing.
    void submit(Submission submission);
    /// `complete` is called once nothing can fail, for changes that could not be taken back.
    void submit(std::list<Submission> submissions, FunctionRef<void(std::list<Submission>&)> complete);
    WaitResult waitIdle();
    [[nodiscard]] Backlog backlog();

private:
    void work();
    void fail(const char* reason);
    /// False when the queue is closed and empty.
    bool takeNext(Submission& next);
    void run(const Submission& submission);

    Monitor& monitor_;
    std::unique_ptr<CommandReader> reader_;
    std::mutex mutex_;
    std::condition_variable arrived_;
    std::list<Submission> waiting_;
    bool closed_ = false;
    Timeline submitted_ = 0;
    Timeline completed_ = 0; ///< A submission that fails is never counted.
    std::thread thread_;
};

} // namespace scoria
