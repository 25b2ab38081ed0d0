#include "src/graph/job_graph.hpp"

#include <utility>

namespace scoria {
namespace {

/// Ends a job whose earlier ones were not all run.
struct Abandoned {};

} // namespace

JobGraph::JobGraph(Workers& workers, std::function<void(uint32_t)> runJob)
    : workers_(workers), runJob_(std::move(runJob)) {
    workers_.setBacklog(this);
}

JobGraph::~JobGraph() {
    workers_.setBacklog(nullptr);
}

uint32_t JobGraph::claimSlot() {
    const uint32_t slot = nextNumber_ % kSlotCount;
    workers_.helpUntil([&] { return (unfinished_ & jobIn(slot)) == 0; });
    throwIfFailed();
    return slot;
}

void JobGraph::add(JobSet startsAfter, JobSet passesGateAfter) {
    {
        const std::scoped_lock lock(mutex_);
        const uint32_t slot = nextNumber_ % kSlotCount;
        Node& node = nodes_[slot];
        node.number = nextNumber_++;
        node.startsAfter = startsAfter & unfinished_;
        node.passesGateAfter = passesGateAfter & unfinished_;
        unfinished_ |= jobIn(slot);
        if (node.startsAfter != 0) {
            return;
        }
        ready_ |= jobIn(slot);
    }
    workers_.announce(std::popcount(ready_.load()));
}

void JobGraph::finishAll() {
    workers_.helpUntil([this] { return unfinished_ == 0; });
    throwIfFailed();
}

void JobGraph::abandon() noexcept {
    fail(nullptr);
    workers_.helpUntil([this] { return unfinished_ == 0; });
}

void JobGraph::passGate(uint32_t slot) {
    const Node& node = nodes_[slot];
    workers_.helpUntil([&] { return node.passesGateAfter == 0; }, node.number);
    if (hasFailed_) {
        throw Abandoned();
    }
}

bool JobGraph::runJobBefore(JobNumber end) {
    if (ready_ == 0) {
        return false;
    }
    std::unique_lock lock(mutex_);
    // The slot that is claimed next holds the earliest job.
    const auto earliest = static_cast<int>(nextNumber_ % kSlotCount);
    const uint32_t slot = (earliest + std::countr_zero(std::rotr(ready_.load(), earliest))) % kSlotCount;
    if (ready_ == 0 || nodes_[slot].number >= end) {
        return false;
    }
    const JobSet others = ready_ &= ~jobIn(slot);
    lock.unlock();
    if (others != 0 && workers_.spareCount() != 0) {
        workers_.announce(std::popcount(others));
    }
    try {
        const Workers::JobScope scope(nodes_[slot].number);
        if (!hasFailed_) {
            runJob_(slot);
        }
    } catch (...) {
        fail(std::current_exception());
    }
    finish(slot);
    return true;
}

void JobGraph::finish(uint32_t slot) {
    JobSet released = 0;
    {
        const std::scoped_lock lock(mutex_);
        forEachSlot(unfinished_, [&](uint32_t other) {
            Node& node = nodes_[other];
            released |= node.startsAfter == jobIn(slot) ? jobIn(other) : 0;
            if (((node.startsAfter | node.passesGateAfter) & jobIn(slot)) != 0) {
                node.startsAfter &= ~jobIn(slot);
                node.passesGateAfter &= ~jobIn(slot);
            }
        });
        ready_ |= released;
        unfinished_ &= ~jobIn(slot);
    }
    // This thread may be back at a gate next, so it does not count on taking one of them.
    workers_.announce(std::popcount(released));
}

void JobGraph::fail(std::exception_ptr failure) noexcept {
    const std::scoped_lock lock(mutex_);
    if (!hasFailed_) {
        failure_ = std::move(failure);
        hasFailed_ = true;
    }
}

void JobGraph::throwIfFailed() {
    if (hasFailed_ && failure_) {
        std::rethrow_exception(failure_);
    }
}

} // namespace scoria
