#include "src/system/workers.hpp"

#include "scoria/float_mode.hpp"
#include "scoria/fork_gate.hpp"
#include "scoria/thread.hpp"
#include "scoria/trace.hpp"
#include "src/queue/monitor.hpp"
#include "src/system/helper.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>

#ifdef SCORIA_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace scoria {
namespace {

/// Tells ThreadSanitizer, which cannot see into oneTBB, that each leave() happens before every later arrive().
struct Edge {
#ifdef SCORIA_THREAD_SANITIZER
    void leave() { __tsan_release(this); }
    void arrive() { __tsan_acquire(this); }
#else
    void leave() {}
    void arrive() {}
#endif
};

/// As many threads as a device has queues can spread work at once. Any more do theirs alone.
constexpr uint32_t kMaxCallers = 4;

} // namespace

// Every slot is reserved for threads that join by themselves, so oneTBB starts none of its own. Those would outlive
// the device, be missing in a forked child, obey the application's limits, and abort if one could not be started.
//
// oneTBB has locks for the whole process, and one list of its sleeping threads, whose nodes lie on their stacks. So a
// thread is in oneTBB only under a ForkDelay, runs tasks under a ForkAllowance, and never waits there for a task that
// may take long. For the same reason there is a slot for each thread that enters.
struct Workers::Arena {
    explicit Arena(uint32_t count) : count_(count) {
        const OneTbbUse use;
        const uint32_t slotCount = count - 1 + kMaxCallers;
        auto arena = std::make_unique<tbb::task_arena>(static_cast<int>(slotCount), slotCount);
        arena->initialize();
        arena_ = std::move(arena);
    }

    ~Arena() {
        helpers_.clear();
        const OneTbbUse use;
        arena_.reset();
    }

    /// Whether its threads were left behind by a fork.
    [[nodiscard]] bool isInherited() const { return helpersOrigin_.isAncestor(); }

    /// Runs `work(worker)` at most once for each worker below `workerCount`. It throws nothing, and once it has
    /// returned for one worker it has nothing left to give to another.
    void spread(uint32_t workerCount, FunctionRef<void(uint32_t)> work) {
        const Caller caller(callerCount_);
        if (!caller.hasSlot || isInherited()) {
            work(0);
            return;
        }
        const OneTbbUse use;
        std::call_once(started_, [this] { startHelpers(); });
        Edge fork;
        Edge join;
        std::atomic<uint32_t> runningCount = 0;
        const auto share = [&](uint32_t worker) {
            fork.arrive();
            const ForkAllowance allowance;
            ++runningCount;
            work(worker);
            if (--runningCount == 0) {
                runningCount.notify_one();
            }
            join.leave();
        };
        const auto lead = [&] {
            const ForkAllowance allowance;
            work(0);
            pollBriefly([&] { return runningCount == 0; });
            for (uint32_t seen = runningCount; seen != 0; seen = runningCount) {
                runningCount.wait(seen);
            }
        };
        fork.leave();
        arena_->execute([&] {
            tbb::task_group group;
            for (uint32_t worker = 1; worker < workerCount; ++worker) {
                group.run([&share, worker] { share(worker); });
            }
            group.run_and_wait(lead);
        });
        join.arrive();
    }

private:
    struct Caller {
        explicit Caller(std::atomic<uint32_t>& callers) : count(callers), hasSlot(count++ < kMaxCallers) {}
        ~Caller() { --count; }

        std::atomic<uint32_t>& count;
        bool hasSlot;
    };

    void startHelpers() {
        helpersOrigin_.note();
        try {
            while (helpers_.size() + 1 < count_) {
                helpers_.emplace_back(*arena_);
            }
        } catch (const std::bad_alloc&) {
            // Those that did start share the work.
        }
        for (Helper& helper : helpers_) {
            helper.awaitStart();
        }
    }

    uint32_t count_;
    std::unique_ptr<tbb::task_arena> arena_;
    std::atomic<uint32_t> callerCount_ = 0;
    std::once_flag started_;
    Origin helpersOrigin_;
    std::list<Helper> helpers_;
};

Workers::Workers(uint32_t count) : count_(count), arena_(count > 1 ? std::make_unique<Arena>(count) : nullptr) {}

Workers::~Workers() {
    if (arena_ != nullptr && arena_->isInherited()) {
        [[maybe_unused]] const Arena* left = arena_.release();
    }
}

void Workers::forEach(uint32_t taskCount, FunctionRef<void(uint32_t, uint32_t)> task, std::string_view name) {
    std::atomic<uint64_t> next = 0;
    std::atomic_flag hasFailed;
    std::exception_ptr failure;
    const auto work = [&](uint32_t worker) {
        const DefaultFloatMode floatMode;
        const TraceSpan span(name);
        try {
            for (uint64_t index = next++; index < taskCount; index = next++) {
                task(static_cast<uint32_t>(index), worker);
            }
        } catch (...) {
            // oneTBB would need memory to carry the exception, and would let the other workers go on to the end.
            next = taskCount;
            if (!hasFailed.test_and_set()) {
                failure = std::current_exception();
            }
        }
    };
    const uint32_t workerCount = std::min(count_, taskCount);
    if (workerCount <= 1) {
        work(0);
    } else {
        arena_->spread(workerCount, work);
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace scoria
