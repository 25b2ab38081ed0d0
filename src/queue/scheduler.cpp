#include "src/queue/scheduler.hpp"

#include "src/queue/job_inspector.hpp"
#include "src/queue/weights.hpp"

namespace scoria {

Scheduler::Scheduler(Team& team, JobRunner& runner)
    : team_(team), engine_(team.engine), runner_(runner), graph_(team.workers, [this](uint32_t slot) {
          runner_.run(slots_[slot].job, [this, slot] { graph_.passGate(slot); });
      }) {}

bool Scheduler::keepsOrder() const {
    const Settings& settings = engine_.settings;
    // A time limit and a report about bounds are each about one command. Footprints know memory by one address.
    return settings.threads == 1 || settings.repeatable || settings.debug.plain || settings.timeoutSeconds != 0 ||
           settings.debug.bounds || settings.inspect.watchesJobs() || engine_.mayHaveAliases || isInspected();
}

bool Scheduler::isInspected() const {
    return engine_.strict.isOn || engine_.printer.isInUse;
}

void Scheduler::add(Job& job) {
    if (engine_.strict.isOn) {
        std::swap(held_.emplace_back(), job);
    } else if (keepsOrder()) {
        runAlone(job);
    } else {
        enter(job);
    }
}

void Scheduler::finishWith(Job& last) {
    if (!last.isEmpty()) {
        graph_.unfinished() == 0 && !engine_.strict.isOn ? runAlone(last) : add(last);
    }
    runHeld();
    graph_.finishAll();
}

void Scheduler::runHeld() {
    // Only a hint in a report depends on it, so a long run of commands is not compared pair by pair.
    constexpr size_t kMaxCompared = 16;
    std::vector<Job> jobs = std::exchange(held_, {});
    std::vector<JobMemory> memories(jobs.size());
    std::vector<bool> isDone(jobs.size());
    for (size_t i = 0; i < jobs.size(); ++i) {
        memories[i].describe(jobs[i]);
    }
    for (size_t place = 0; place < jobs.size(); ++place) {
        const size_t next = engine_.strict.shuffled(place, jobs.size());
        bool isEarly = false;
        for (size_t earlier = next - std::min(next, kMaxCompared); earlier < next && !isEarly; ++earlier) {
            isEarly = !isDone[earlier] && memories[earlier].imposesOn(memories[next]) != Wait::None;
        }
        runAlone(jobs[next], isEarly);
        isDone[next] = true;
    }
}

void Scheduler::runAlone(Job& job, bool isEarly) {
    graph_.finishAll();
    std::optional<JobInspector> inspector;
    if (isInspected()) {
        inspector.emplace(team_, job, isEarly);
    }
    runner_.run(job, [] {});
    if (inspector) {
        inspector->finish();
    }
}

void Scheduler::enter(Job& job) {
    if (slots_.empty()) {
        slots_.resize(JobGraph::kSlotCount);
    }
    const uint32_t number = graph_.claimSlot();
    Slot& slot = slots_[number];
    std::swap(slot.job, job);
    slot.memory.describe(slot.job);
    barriers_.addJob(number, slot.job.stages);

    const bool isPass = slot.job.isPass();
    JobSet startsAfter = barriers_.before(isPass ? kFrontEndStage : slot.job.stages);
    JobSet passesGateAfter = isPass ? barriers_.before(kTileStage) : 0;
    if (slot.job.finishesQueries) {
        passesGateAfter = graph_.unfinished();
    }
    if (isPass && slot.job.weight >= kHeavyPassWeight) {
        startsAfter |= heavyPasses_[0];
        heavyPasses_ = {heavyPasses_[1], jobIn(number)};
    }
    forEachSlot(graph_.unfinished() & ~startsAfter, [&](uint32_t earlier) {
        const Wait wait = slots_[earlier].memory.imposesOn(slot.memory);
        startsAfter |= wait == Wait::AtStart ? jobIn(earlier) : 0;
        passesGateAfter |= wait == Wait::AtGate ? jobIn(earlier) : 0;
    });
    graph_.add(startsAfter, passesGateAfter);
}

} // namespace scoria
