// How many CPUs this process may keep busy, which in a container is often far fewer than the machine has.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace scoria {

/// The tightest CPU quota on the process's control groups and their ancestors, rounded up to whole CPUs.
/// `root` is the folder that holds proc/ and sys/.
std::optional<uint32_t> cgroupCpuQuota(const std::string& root);

/// The lesser of the affinity mask's size and the quota, and at least one.
uint32_t usableCpuCount();

} // namespace scoria
