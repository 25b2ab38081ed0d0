#include "src/system/workers.hpp"

#include "scoria/float_mode.hpp"
#include "scoria/thread.hpp"
#include "scoria/trace.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <latch>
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

/// A thread that runs an arena's tasks for as long as it lives. It waits there for a task that is never started.
class Helper {
public:
    explicit Helper(tbb::task_arena& arena)
        : unstarted_(group_.defer([] {})), thread_(startThread("scoria worker", [&] { serve(arena); })) {}

    ~Helper() {
        unstarted_ = {};
        thread_.join();
    }

    /// Returns once the thread has a slot, or has failed to get one.
    void awaitEntry() { entered_.wait(); }

private:
    void serve(tbb::task_arena& arena) {
        try {
            arena.execute([&] {
                entered_.count_down();
                group_.wait();
            });
        } catch (const std::bad_alloc&) {
            entered_.count_down(entered_.try_wait() ? 0 : 1);
        }
    }

    std::latch entered_{1};
    tbb::task_group group_;
    tbb::task_handle unstarted_;
    std::thread thread_;
};

} // namespace

// Every slot is reserved for threads that join by themselves, so oneTBB starts none of its own. Those would outlive
// the device, be missing in a forked child, obey the application's limits, and abort if one could not be started.
struct Workers::Arena {
    explicit Arena(uint32_t count) : count_(count), arena_(static_cast<int>(count), count) { arena_.initialize(); }

    /// Runs `work(worker)` once for each worker below `workerCount`.
    void spread(uint32_t workerCount, FunctionRef<void(uint32_t)> work) {
        std::call_once(started_, [this] { startHelpers(); });
        Edge fork;
        Edge join;
        const auto share = [&](uint32_t worker) {
            fork.arrive();
            work(worker);
            join.leave();
        };
        fork.leave();
        arena_.execute([&] {
            tbb::task_group group;
            for (uint32_t worker = 1; worker < workerCount; ++worker) {
                group.run([&share, worker] { share(worker); });
            }
            group.run_and_wait([&] { share(0); });
        });
        join.arrive();
    }

private:
    void startHelpers() {
        try {
            while (helpers_.size() + 1 < count_) {
                helpers_.emplace_back(arena_);
            }
        } catch (const std::bad_alloc&) {
            // Those that did start share the work.
        }
        // A helper that came late might find no slot, and oneTBB would then hand its endless wait to a queue's thread.
        for (Helper& helper : helpers_) {
            helper.awaitEntry();
        }
    }

    uint32_t count_;
    tbb::task_arena arena_;
    std::once_flag started_;
    std::list<Helper> helpers_;
};

Workers::Workers(uint32_t count) : count_(count), arena_(count > 1 ? std::make_unique<Arena>(count) : nullptr) {}

Workers::~Workers() = default;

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
