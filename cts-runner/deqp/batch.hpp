// Runs some cases of one top-level group in deqp-vk, and starts it again after each case that takes it down.
#pragma once

#include "cts-runner/deqp/deqp.hpp"
#include "cts-runner/results/case_log.hpp"

namespace scoria::cts {

inline constexpr std::chrono::milliseconds kPollInterval{20};

struct BatchSettings {
    double caseSeconds = 60;
    // For the time outside cases, which deqp-vk mostly spends building its tree of them.
    double startupSeconds = 600;
    uint64_t maxMemoryBytes = uint64_t{8} << 30;
    // Empty to keep no shaders.
    std::string shaderCacheFolder;
    std::string scratchFolder;
};

// Why a process is over. The text, which follows "deqp-vk", is empty if it is not.
struct Ending {
    Status status = Status::Crash;
    std::string text;
    // An exit with one of the two statuses that deqp-vk gives after a whole session.
    bool isOrderly = false;
    bool isAtLimit = false;
};

// Tells whether the process has ended, or is past a limit and must be killed.
Ending checkProcess(Process& process, Clock::time_point since, double maxSeconds, uint64_t maxMemoryBytes);

struct BatchListener {
    std::function<void(CaseRun)> onCase;
    // For trouble that is no one case's.
    std::function<void(const std::string&)> onWarning;
};

// Reports each case exactly once, as it ends, unless asked to stop. Throws if deqp-vk keeps dying before any case.
void runBatch(const Deqp& deqp, const BatchSettings& settings, const std::vector<std::string>& names,
              const BatchListener& listener);

} // namespace scoria::cts
