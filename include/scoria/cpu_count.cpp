#include "scoria/cpu_count.hpp"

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
    std::ifstream groups(root + "/proc/self/cgroup");
    std::string id;
    std::string controllers;
    std::string path;
    while (std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path)) {
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) {
            continue;
        }
        const std::string mount = root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
        for (size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
            path.resize(end);
            if (const auto quota = quotaOfGroup(mount + path)) {
                tightest = std::min(*quota, tightest.value_or(UINT32_MAX));
            }
        }
    }
    return tightest;
}

uint32_t usableCpuCount() {
    return std::min(affinityCount(), cgroupCpuQuota("").value_or(UINT32_MAX));
}

} // namespace scoria
