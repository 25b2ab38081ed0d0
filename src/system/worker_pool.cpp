#include "src/system/worker_pool.hpp"

#include "base/platform/fork_gate.hpp"
#include "base/platform/thread.hpp"
#include "base/platform/waiting.hpp"
#include "base/platform/worker_addresses.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <list>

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

/// Surrounds every call into oneTBB, which has locks for the whole process.
struct OneTbbUse : ForkDelay {
    OneTbbUse() { delayForksAtThreadExit(); }
};

/// How many threads other than helpers can be handing over a task at one moment.
constexpr uint32_t kMaxSenders = 4;

thread_local uint32_t helperNumber = 0;
/// A helper waits in the arena for a task that is never started. To drop that one ends the wait.
thread_local tbb::task_handle* endOfStay = nullptr;

} // namespace

// Every slot is reserved for threads that join by themselves, so oneTBB starts none of its own. Those would outlive
// the device, be missing in a forked child, obey the application's limits, and abort if one could not be started.
//
// No thread is ever idle inside oneTBB, where it would yield, and where a fork could copy it half asleep. Each task
// comes with a ticket. A helper sleeps outside until it has a ticket, goes in, runs one task and comes out.
class WorkerPool::Arena {
public:
    explicit Arena(uint32_t helperCount) : helperCount_(helperCount) {
        const OneTbbUse use;
        scheduler_ = std::make_unique<Scheduler>(helperCount + kMaxSenders);
    }

    ~Arena() {
        isClosed_ = true;
        tickets_.ring();
        helpers_.clear();
        const OneTbbUse use;
        if (ticketCount_ != 0) {
            // The helpers ran out of memory. oneTBB would wait for their tasks for ever.
            [[maybe_unused]] const Scheduler* left = scheduler_.release();
        }
        scheduler_.reset();
    }

    [[nodiscard]] bool hasTicket() const { return ticketCount_ != 0; }
    [[nodiscard]] bool isInherited() const { return helpersOrigin_.isAncestor(); }

    bool send(const std::shared_ptr<Task>& task) {
        const bool needsSlot = helperNumber == 0;
        const bool isSent = (!needsSlot || senderCount_++ < kMaxSenders) && spawn(task);
        senderCount_ -= needsSlot ? 1 : 0;
        if (isSent) {
            ++ticketCount_;
            tickets_.ringForOne();
        }
        return isSent;
    }

private:
    struct Scheduler {
        explicit Scheduler(uint32_t slotCount) : arena(static_cast<int>(slotCount), slotCount) { arena.initialize(); }

        tbb::task_arena arena;
        tbb::task_group_context context{tbb::task_group_context::isolated};
        tbb::task_group tasks{context};
    };

    struct Helper {
        Helper(Arena& arena, uint32_t number)
            : thread(startThread("scoria worker", [&arena, number] { arena.serve(number); })) {}
        ~Helper() { thread.join(); }

        WorkerAddresses addresses;
        std::thread thread;
    };

    bool spawn(const std::shared_ptr<Task>& task) {
        const OneTbbUse use;
        std::call_once(started_, [this] { startHelpers(); });
        if (helpers_.empty()) {
            return false;
        }
        const auto body = [this, task] {
            *endOfStay = {};
            handOver_.arrive();
            const ForkAllowance allowance;
            task->run();
        };
        handOver_.leave();
        try {
            scheduler_->arena.execute([&] { scheduler_->tasks.run(body); });
        } catch (const std::bad_alloc&) {
            return false;
        }
        return true;
    }

    void startHelpers() {
        helpersOrigin_.note();
        try {
            while (helpers_.size() < helperCount_) {
                helpers_.emplace_back(*this, static_cast<uint32_t>(helpers_.size()) + 1);
            }
        } catch (const std::bad_alloc&) {
            // Those that did start share the work.
        }
        starts_.waitUntil([this] { return startedCount_ == helpers_.size(); });
    }

    /// False once the pool is closed, and no ticket is left.
    bool takeTicket() {
        bool isTaken = false;
        tickets_.waitUntil([&] {
            const bool wasClosed = isClosed_;
            uint32_t count = ticketCount_;
            while (count != 0 && !ticketCount_.compare_exchange_weak(count, count - 1)) {
            }
            isTaken = count != 0;
            return isTaken || wasClosed;
        });
        return isTaken;
    }

    void serve(uint32_t number) {
        helperNumber = number;
        ++startedCount_;
        starts_.ring();
        try {
            while (takeTicket()) {
                awaitFork();
                runOneTask();
            }
        } catch (const std::bad_alloc&) {
            // The other threads do its share.
            ++ticketCount_;
            tickets_.ringForOne();
        }
    }

    void runOneTask() {
        const OneTbbUse use;
        tbb::task_group stay;
        scheduler_->arena.execute([&] {
            tbb::task_handle end = stay.defer([] {});
            endOfStay = &end;
            stay.wait();
            endOfStay = nullptr;
        });
    }

    uint32_t helperCount_;
    std::unique_ptr<Scheduler> scheduler_;
    Edge handOver_;
    std::atomic<uint32_t> senderCount_ = 0;
    std::atomic<uint32_t> ticketCount_ = 0;
    std::atomic<bool> isClosed_ = false;
    Bell tickets_;
    std::once_flag started_;
    std::atomic<uint32_t> startedCount_ = 0;
    Bell starts_;
    Origin helpersOrigin_;
    std::list<Helper> helpers_;
};

WorkerPool::WorkerPool(uint32_t workerCount)
    : workerCount_(workerCount), arena_(workerCount > 1 ? std::make_unique<Arena>(workerCount - 1) : nullptr) {}

WorkerPool::~WorkerPool() {
    if (isInherited()) {
        [[maybe_unused]] const Arena* left = arena_.release();
    }
}

uint32_t WorkerPool::ownNumber() {
    return helperNumber;
}

bool WorkerPool::send(const std::shared_ptr<Task>& task) {
    return arena_ != nullptr && !isInherited() && arena_->send(task);
}

bool WorkerPool::hasWaitingTask() const {
    return arena_ != nullptr && arena_->hasTicket();
}

bool WorkerPool::isInherited() const {
    return arena_ != nullptr && arena_->isInherited();
}

} // namespace scoria
