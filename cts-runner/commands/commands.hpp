// The runner's four commands. Each returns the exit status, and throws if it cannot do its work.
#pragma once

#include "cts-runner/commands/options.hpp"

namespace scoria::cts {

inline constexpr int kExitAsExpected = 0;
inline constexpr int kExitUnexpected = 1;
inline constexpr int kExitCouldNotRun = 2;

int runCommand(const Options& options);
int listCommand(const Options& options);
int compareCommand(const Options& options);
int mergeCommand(const Options& options);

// The end of both `run` and `merge`: writes the reports and the summary of a complete run, and returns its exit status.
int finishRun(const Options& options, const RunInfo& info, const Results& results);

} // namespace scoria::cts
