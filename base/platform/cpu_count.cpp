#include "base/platform/cpu_count.hpp"

#include "base/platform/control_groups.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace scoria {
namespace {

/// Version 2 writes "max" for no quota, and version 1 writes -1.
std::optional<uint32_t> quotaOfGroup(const std::string& folder) {
    int64_t quota = 0;
    int64_t period = 0;
    if (std::ifstream both(folder + "/cpu.max"); both) {
        both >> quota >> period;
    } else {
        std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
        std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    }
    if (quota <= 0 || period <= 0) {
        return std::nullopt;
    }
    return static_cast<uint32_t>(std::min<int64_t>((quota - 1) / period + 1, UINT32_MAX));
}

uint32_t affinityCount() {
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof(cpus), &cpus) == 0) {
        return CPU_COUNT(&cpus);
    }
    return static_cast<uint32_t>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN)));
}

} // namespace

std::optional<uint32_t> cgroupCpuQuota(const std::string& root) {
    std::optional<uint32_t> tightest;
    for (const std::string& folder : controlGroupFolders(root, "cpu")) {
        if (const auto quota = quotaOfGroup(folder)) {
            tightest = std::min(*quota, tightest.value_or(UINT32_MAX));
        }
    }
    return tightest;
}

uint32_t usableCpuCount() {
    return std::min(affinityCount(), cgroupCpuQuota("").value_or(UINT32_MAX));
}

} // namespace scoria
