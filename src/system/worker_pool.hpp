// A device's helper threads, which run tasks in a oneTBB arena of their own. They start with the first task, and end
// with the object. Safe to use from any thread.
#pragma once

#include <cstdint>
#include <memory>

namespace scoria {

class WorkerPool {
public:
    class Task {
    public:
        virtual ~Task() = default;
        /// Runs on a helper, and throws nothing.
        virtual void run() = 0;
    };

    /// The thread that has work counts as a worker, so there is one helper fewer.
    explicit WorkerPool(uint32_t workerCount);
    ~WorkerPool();

    [[nodiscard]] uint32_t workerCount() const { return workerCount_; }
    /// From 1 on a helper, and 0 on any other thread.
    [[nodiscard]] static uint32_t ownNumber();

    /// False if no helper will run it, for want of memory or threads. The caller then does without help.
    bool send(const std::shared_ptr<Task>& task);
    /// Whether a task waits for a helper.
    [[nodiscard]] bool hasWaitingTask() const;
    /// Whether its threads were left behind by a fork.
    [[nodiscard]] bool isInherited() const;

private:
    class Arena;

    uint32_t workerCount_;
    std::unique_ptr<Arena> arena_; ///< Null for one worker.
};

} // namespace scoria
