// Decides what each job of a queue waits for. A job follows an earlier one if a barrier about all memory lies between
// their stages, or if one of the two may write what the other touches. That covers every barrier that names a buffer or
// an image, and also keeps the order of an application that has forgotten one.
#pragma once

#include "src/graph/barriers.hpp"
#include "src/queue/job_memory.hpp"
#include "src/queue/job_runner.hpp"

namespace scoria {

class Scheduler {
public:
    Scheduler(Team& team, JobRunner& runner);

    /// Whether each job must finish before the next is added.
    [[nodiscard]] bool keepsOrder() const;

    // These may run jobs on the calling thread, and throw what any job has thrown.

    /// Takes the job's contents, and leaves it others.
    void add(Job& job);
    /// Adds `last`, which may be empty, and finishes all jobs.
    void finishWith(Job& last);

    void addBarrier(Stages source, Stages destination) { barriers_.addBarrier(source, destination); }
    /// Starts no more jobs, and waits for those that are running.
    void abandon() noexcept {
        graph_.abandon();
        held_.clear();
    }

private:
    struct Slot {
        Job job;
        JobMemory memory;
    };

    [[nodiscard]] bool isInspected() const;
    /// Runs them in the order of the seed.
    void runHeld();
    void runAlone(Job& job, bool isEarly = false);
    void enter(Job& job);

    Team& team_;
    const Engine& engine_;
    JobRunner& runner_;
    std::vector<Slot> slots_; ///< Empty until two jobs meet, as on many queues they never do.
    std::vector<Job> held_;   ///< In a strict run, jobs wait here until all of them must finish.
    Barriers barriers_;
    /// The latest heavy passes, the earliest first. A new one waits for that, which bounds their bin memory.
    std::array<JobSet, 2> heavyPasses_ = {};
    JobGraph graph_;
};

} // namespace scoria
