#include "src/system/workers.hpp"

#include "base/platform/float_mode.hpp"
#include "base/platform/waiting.hpp"
#include "base/settings/trace.hpp"

#include <algorithm>
#include <exception>
#include <utility>

namespace scoria {
namespace {

/// Each helper that comes calls for more, so no thread spends long on waking others.
constexpr uint32_t kMostCallsAtOnce = 2;

thread_local JobNumber currentJob = 0;

/// It lies on the stack of the thread that leads it.
struct Loop {
    uint32_t taskCount;
    FunctionRef<void(uint32_t)> task;
    std::string_view name;
    JobNumber job = currentJob;
    Loop* nextOnBoard = nullptr;
    std::atomic<uint32_t> guestCount = 0;
    std::atomic_flag hasFailed = {};
    std::exception_ptr failure = nullptr;
    alignas(64) std::atomic<uint64_t> nextTask = 0;

    [[nodiscard]] uint32_t tasksLeft() const { return taskCount - std::min<uint64_t>(nextTask, taskCount); }

    void work() {
        const DefaultFloatMode floatMode;
        const TraceSpan span(name);
        try {
            for (uint64_t index = nextTask++; index < taskCount; index = nextTask++) {
                task(static_cast<uint32_t>(index));
            }
        } catch (...) {
            nextTask = taskCount;
            if (!hasFailed.test_and_set()) {
                failure = std::current_exception();
            }
        }
    }
};

} // namespace

/// Where work is offered. A helper that is called serves it for as long as there is some, and a moment longer.
class Workers::Board final : public WorkerPool::Task, public std::enable_shared_from_this<Board> {
public:
    explicit Board(WorkerPool& from) : pool(from) {}

    [[nodiscard]] uint32_t spareCount() const { return pool.workerCount() - 1 - calledCount_ + idleCount_; }

    void lead(Loop& loop) {
        {
            const std::scoped_lock lock(mutex_);
            loop.nextOnBoard = loops_.exchange(&loop);
        }
        announce(loop.taskCount - 1);
        loop.work();
        remove(loop);
        departures_.waitUntil([&] { return loop.guestCount == 0; });
    }

    void setBacklog(Backlog* backlog) {
        backlog_ = backlog;
        departures_.waitUntil([this] { return backlogUserCount_ == 0; });
    }

    void announce(uint32_t wantedCount) {
        changes_.ring();
        callForHelp(wantedCount);
    }

    void helpUntil(FunctionRef<bool()> isDone, JobNumber end) {
        const uint32_t takesAnyWork = end == kAfterAllJobs ? 1 : 0;
        for (uint32_t heard = changes_.listen(); !isDone(); heard = changes_.listen()) {
            if (!backlog_.load()->runJobBefore(end) && !joinLoopBefore(end)) {
                idleCount_ += takesAnyWork;
                changes_.awaitRing(heard);
                idleCount_ -= takesAnyWork;
            }
        }
    }

    void run() override {
        for (;;) {
            const uint32_t heard = changes_.listen();
            const auto hasChanged = [&] { return changes_.listen() != heard; };
            if (runJobAsHelper() || joinLoopBefore(kAfterAllJobs)) {
                continue;
            }
            ++idleCount_;
            pollBriefly([&] { return hasChanged() || pool.hasWaitingTask(); });
            --idleCount_;
            // Whoever announces work after this sees that the helper has gone, and calls another.
            --calledCount_;
            if (!hasChanged() || !admitHelper()) {
                return;
            }
        }
    }

    WorkerPool& pool;

private:
    bool admitHelper() {
        uint32_t count = calledCount_;
        while (count + 1 < pool.workerCount()) {
            if (calledCount_.compare_exchange_weak(count, count + 1)) {
                return true;
            }
        }
        return false;
    }

    void callForHelp(uint32_t wantedCount) {
        const uint32_t missingCount = wantedCount - std::min<uint32_t>(wantedCount, idleCount_);
        for (uint32_t call = 0; call < std::min(missingCount, kMostCallsAtOnce) && admitHelper(); ++call) {
            if (!pool.send(shared_from_this())) {
                --calledCount_;
                return;
            }
        }
    }

    bool runJobAsHelper() {
        ++backlogUserCount_;
        Backlog* backlog = backlog_;
        const bool hasRun = backlog != nullptr && backlog->runJobBefore(kAfterAllJobs);
        if (--backlogUserCount_ == 0 && backlog_ == nullptr) {
            departures_.ring();
        }
        return hasRun;
    }

    /// Joins the loop of the earliest job.
    bool joinLoopBefore(JobNumber end) {
        Loop* chosen = nullptr;
        if (loops_ != nullptr) {
            const std::scoped_lock lock(mutex_);
            for (Loop* loop = loops_; loop != nullptr; loop = loop->nextOnBoard) {
                if (loop->job < (chosen != nullptr ? chosen->job : end) && loop->tasksLeft() != 0) {
                    chosen = loop;
                }
            }
            if (chosen != nullptr) {
                ++chosen->guestCount;
            }
        }
        if (chosen == nullptr) {
            return false;
        }
        callForHelp(std::max(chosen->tasksLeft(), 1U) - 1);
        const JobScope scope(chosen->job);
        chosen->work();
        --chosen->guestCount;
        departures_.ring();
        return true;
    }

    void remove(const Loop& loop) {
        const std::scoped_lock lock(mutex_);
        if (loops_ == &loop) {
            loops_ = loop.nextOnBoard;
            return;
        }
        Loop* before = loops_;
        while (before->nextOnBoard != &loop) {
            before = before->nextOnBoard;
        }
        before->nextOnBoard = loop.nextOnBoard;
    }

    BriefMutex mutex_; ///< Guards the list of loops.
    std::atomic<Loop*> loops_ = nullptr;
    std::atomic<Backlog*> backlog_ = nullptr;
    std::atomic<uint32_t> backlogUserCount_ = 0;
    std::atomic<uint32_t> calledCount_ = 0; ///< The helpers that serve, or are on their way.
    std::atomic<uint32_t> idleCount_ = 0;   ///< The threads that will notice new work by themselves.
    alignas(64) Bell changes_;
    alignas(64) Bell departures_;
};

Workers::JobScope::JobScope(JobNumber job) : outer_(std::exchange(currentJob, job)) {}

Workers::JobScope::~JobScope() {
    currentJob = outer_;
}

Workers::Workers(WorkerPool& pool) : board_(std::make_shared<Board>(pool)) {}

uint32_t Workers::count() const {
    return board_ != nullptr ? board_->pool.workerCount() : 1;
}

uint32_t Workers::spareCount() const {
    return board_ != nullptr ? board_->spareCount() : 0;
}

void Workers::forEach(uint32_t taskCount, FunctionRef<void(uint32_t)> task, std::string_view name) {
    Loop loop = {taskCount, task, name};
    if (std::min(count(), taskCount) <= 1 || board_->pool.isInherited()) {
        loop.work();
    } else {
        board_->lead(loop);
    }
    if (loop.failure) {
        std::rethrow_exception(loop.failure);
    }
}

void Workers::setBacklog(Backlog* backlog) {
    board_->setBacklog(backlog);
}

void Workers::announce(uint32_t readyCount) {
    board_->announce(readyCount);
}

void Workers::helpUntil(FunctionRef<bool()> isDone, JobNumber end) {
    board_->helpUntil(isDone, end);
}

} // namespace scoria
