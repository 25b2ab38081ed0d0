// The jobs of one queue that have not finished, and what each waits for. One thread adds them, in order. Any worker
// takes the earliest that is ready. A job may have a gate, where it waits for more: a render pass runs its front end
// before its gate, and its tiles after it.
//
// No wait can last for ever: a job waits only for earlier ones, and a thread that waits works only for those.
#pragma once

#include "base/platform/waiting.hpp"
#include "src/system/workers.hpp"

#include <array>
#include <bit>
#include <exception>
#include <functional>

namespace scoria {

/// A bit for each slot. A job has its slot until the slot is claimed again, which is after it has finished.
using JobSet = uint64_t;

constexpr JobSet jobIn(uint32_t slot) {
    return JobSet{1} << slot;
}

template <typename Visit>
void forEachSlot(JobSet jobs, const Visit& visit) {
    for (; jobs != 0; jobs &= jobs - 1) {
        visit(static_cast<uint32_t>(std::countr_zero(jobs)));
    }
}

class JobGraph final : private Workers::Backlog {
public:
    static constexpr uint32_t kSlotCount = 64;

    /// Workers call `runJob` with a slot. Once it has thrown, no other job starts.
    JobGraph(Workers& workers, std::function<void(uint32_t slot)> runJob);
    /// No job may be unfinished.
    ~JobGraph();

    // These are for the thread that adds jobs, which runs some while it waits. They throw what a job has thrown.

    /// The slot of the next job to be added.
    uint32_t claimSlot();
    void add(JobSet startsAfter, JobSet passesGateAfter);
    void finishAll();
    /// Starts no more jobs, and waits for those that are running.
    void abandon() noexcept;

    [[nodiscard]] JobSet unfinished() const { return unfinished_; }

    /// For a running job, on any of its threads. Throws if the graph has failed.
    void passGate(uint32_t slot);

private:
    struct Node {
        JobNumber number = 0;
        JobSet startsAfter = 0;
        std::atomic<JobSet> passesGateAfter = 0;
    };

    bool runJobBefore(JobNumber end) override;
    void finish(uint32_t slot);
    void fail(std::exception_ptr failure) noexcept;
    void throwIfFailed();

    Workers& workers_;
    std::function<void(uint32_t)> runJob_;
    BriefMutex mutex_; ///< Guards changes to the rest.
    std::array<Node, kSlotCount> nodes_;
    JobNumber nextNumber_ = 0; ///< A job's slot is its number modulo the count.
    std::atomic<JobSet> unfinished_ = 0;
    std::atomic<JobSet> ready_ = 0;
    std::atomic<bool> hasFailed_ = false;
    std::exception_ptr failure_;
};

} // namespace scoria
