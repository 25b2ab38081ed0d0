// What the barriers so far make each stage wait for.
#pragma once

#include "src/graph/job_graph.hpp"
#include "src/state/stages.hpp"

namespace scoria {

class Barriers {
public:
    /// Notes a new job, and forgets the one that had its slot.
    void addJob(uint32_t slot, Stages stages) {
        for (uint32_t stage = 0; stage < kStageCount; ++stage) {
            waitsFor_[stage] &= ~jobIn(slot);
            jobsIn_[stage] = (jobsIn_[stage] & ~jobIn(slot)) | (has(stages, stage) ? jobIn(slot) : 0);
        }
    }

    /// Barriers form chains, so this one also passes on what its source stages wait for.
    void addBarrier(Stages source, Stages destination) {
        const JobSet earlier = over(jobsIn_, source) | over(waitsFor_, source);
        for (uint32_t stage = 0; stage < kStageCount; ++stage) {
            waitsFor_[stage] |= has(destination, stage) ? earlier : 0;
        }
    }

    [[nodiscard]] JobSet before(Stages stages) const { return over(waitsFor_, stages); }

private:
    using ByStage = std::array<JobSet, kStageCount>;

    static bool has(Stages stages, uint32_t stage) { return (stages >> stage & 1) != 0; }

    static JobSet over(const ByStage& jobs, Stages stages) {
        JobSet all = 0;
        for (uint32_t stage = 0; stage < kStageCount; ++stage) {
            all |= has(stages, stage) ? jobs[stage] : 0;
        }
        return all;
    }

    ByStage jobsIn_ = {};
    ByStage waitsFor_ = {};
};

} // namespace scoria
