// Calibrated timestamps. The device's clock is CLOCK_MONOTONIC, in nanoseconds.
#include "icd/core/api.hpp"

#include <ctime>

namespace scoria {
namespace {

constexpr VkTimeDomainKHR kTimeDomains[] = {VK_TIME_DOMAIN_DEVICE_KHR, VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR,
                                            VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR};

uint64_t toNanoseconds(const timespec& time) {
    return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

uint64_t nowNanoseconds(clockid_t clock) {
    timespec time = {};
    clock_gettime(clock, &time);
    return toNanoseconds(time);
}

} // namespace

VkResult api::vkGetPhysicalDeviceCalibrateableTimeDomainsKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                             VkTimeDomainKHR* domains) {
    return enumerate(kTimeDomains, count, domains);
}

VkResult api::vkGetCalibratedTimestampsKHR(VkDevice /*device*/, uint32_t count,
                                           const VkCalibratedTimestampInfoKHR* infos, uint64_t* timestamps,
                                           uint64_t* maxDeviationNanoseconds) {
    const uint64_t before = nowNanoseconds(CLOCK_MONOTONIC);
    const uint64_t raw = nowNanoseconds(CLOCK_MONOTONIC_RAW);
    const uint64_t after = nowNanoseconds(CLOCK_MONOTONIC);
    for (uint32_t index = 0; index < count; ++index) {
        timestamps[index] = infos[index].timeDomain == VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR ? raw : after;
    }
    timespec resolution = {};
    clock_getres(CLOCK_MONOTONIC, &resolution);
    *maxDeviationNanoseconds = after - before + toNanoseconds(resolution);
    return VK_SUCCESS;
}

} // namespace scoria
