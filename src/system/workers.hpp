// The threads at work for one queue, or for the host: the thread that has the work, and any helpers of the device that
// are free. They share two kinds of work: the tasks of a loop, and the jobs of a backlog. A queue's thread works only
// for its own queue, so another's endless shader never holds it up.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/system/worker_pool.hpp"

#include <string_view>
#include <vector>

namespace scoria {

/// Jobs are numbered in the order in which they were recorded, and one never waits for a later one.
using JobNumber = uint64_t;
inline constexpr JobNumber kAfterAllJobs = UINT64_MAX;

class Workers {
public:
    class Backlog {
    public:
        /// Runs the earliest job that is ready, if it comes before `end`. It throws nothing.
        virtual bool runJobBefore(JobNumber end) = 0;

    protected:
        ~Backlog() = default;
    };

    /// While it lives, the loops that this thread starts belong to that job.
    class JobScope {
    public:
        explicit JobScope(JobNumber job);
        ~JobScope();
        JobScope(const JobScope&) = delete;
        JobScope& operator=(const JobScope&) = delete;

    private:
        JobNumber outer_;
    };

    /// The calling thread alone.
    Workers() = default;
    explicit Workers(WorkerPool& pool);

    [[nodiscard]] uint32_t count() const;
    /// How many have nothing to do at this moment. It may shape how work is cut, but never a result.
    [[nodiscard]] uint32_t spareCount() const;

    /// Runs `task(index)` for each index below `taskCount`, starting them in order, and waits for all. Tasks run in the
    /// default floating-point mode. An exception from one stops the rest, and is thrown here. `name` is for the trace.
    void forEach(uint32_t taskCount, FunctionRef<void(uint32_t index)> task, std::string_view name = "transfer");

    /// For when no work is under way. Returns once no helper can reach the backlog that it had before.
    void setBacklog(Backlog* backlog);
    /// Says that the backlog has changed, and that `readyCount` of its jobs could use a thread.
    void announce(uint32_t readyCount);
    /// Runs jobs before `end`, and the tasks of their loops, until an announced change has made `isDone` true.
    void helpUntil(FunctionRef<bool()> isDone, JobNumber end = kAfterAllJobs);

private:
    class Board;
    std::shared_ptr<Board> board_; ///< Shared with the calls for help that have not been answered yet.
};

/// Something that each thread of one Workers has for itself, and keeps. It is made when the thread first asks.
template <typename T>
class PerWorker {
public:
    explicit PerWorker(uint32_t workerCount) : items_(workerCount) {}

    template <typename... Arguments>
    T& own(Arguments&&... arguments) {
        std::unique_ptr<T>& item = items_[WorkerPool::ownNumber()];
        if (item == nullptr) {
            item = std::make_unique<T>(std::forward<Arguments>(arguments)...);
        }
        return *item;
    }

    /// For when no other thread is using its own.
    template <typename Visit>
    void forEach(const Visit& visit) {
        for (const std::unique_ptr<T>& item : items_) {
            if (item != nullptr) {
                visit(*item);
            }
        }
    }

private:
    std::vector<std::unique_ptr<T>> items_;
};

} // namespace scoria
