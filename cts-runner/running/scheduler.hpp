// Shares the cases that have no result yet among parallel deqp-vk processes, judges and records what comes back, and
// runs each unexpected failure again alone.
#pragma once

#include "cts-runner/deqp/batch.hpp"
#include "cts-runner/results/expectations.hpp"
#include "cts-runner/running/run_folder.hpp"

namespace scoria::cts {

struct ScheduleSettings {
    size_t jobs = 1;
    // Zero chooses by the number of cases.
    size_t batchSize = 0;
    bool retry = true;
    BatchSettings batch;
};

using Batch = std::vector<uint32_t>;

// Cuts `pending`, which is in the order of `cases`, into batches within one top-level group each, the largest first.
std::vector<Batch> planBatches(const CaseSet& cases, const std::vector<uint32_t>& pending, size_t jobs,
                               size_t batchSize);

// Returns early, with what has ended recorded, if asked to stop.
void runCases(const Deqp& deqp, const ScheduleSettings& settings, const Expectations& expectations, RunFolder& folder,
              Results& results);

} // namespace scoria::cts
