#include "src/queue/scheduler.hpp"

#include "src/queue/weights.hpp"

namespace scoria {

Scheduler::Scheduler(Team& team, JobRunner& runner)
    : engine_(team.engine), runner_(runner), graph_(team.workers, [this](uint32_t slot) {
          runner_.run(slots_[slot].job, [this, slot] { graph_.passGate(slot); });
      }) {}

bool Scheduler::keepsOrder() const {
    const Settings& settings = engine_.settings;
    // A time limit and a report about bounds are each about one command. Footprints know memory by one address.
    return settings.threads == 1 || settings.repeatable || settings.debug.plain || settings.timeoutSeconds != 0 ||
           settings.debug.bounds || settings.inspect.watchesJobs() || engine_.mayHaveAliases;
}

void Scheduler::add(Job& job) {
    if (keepsOrder()) {
        runAlone(job);
    } else {
        enter(job);
    }
}

void Scheduler::finishWith(Job& last) {
    if (!last.isEmpty()) {
        graph_.unfinished() == 0 ? runAlone(last) : add(last);
    }
    graph_.finishAll();
}

void Scheduler::runAlone(Job& job) {
    graph_.finishAll();
    runner_.run(job, [] {});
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
