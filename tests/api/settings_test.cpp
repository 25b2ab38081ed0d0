// The environment variables, and the CPU quota of a container.
#include "scoria/cpu_count.hpp"
#include "scoria/settings.hpp"

#include <catch2/catch.hpp>

#include <filesystem>
#include <fstream>
#include <map>

namespace scoria {
namespace {

using Texts = std::map<std::string, std::string>;

Settings settingsWith(const Texts& variables) {
    for (const auto& [name, value] : variables) {
        setenv(name.c_str(), value.c_str(), 1);
    }
    Settings settings = Settings::fromEnvironment();
    for (const auto& [name, value] : variables) {
        unsetenv(name.c_str());
    }
    return settings;
}

/// Zero for no quota.
uint32_t quotaWith(const Texts& files) {
    std::string root = std::filesystem::temp_directory_path() / "scoria-cgroup-XXXXXX";
    REQUIRE(mkdtemp(root.data()) != nullptr);
    for (const auto& [name, text] : files) {
        const std::filesystem::path path = root + name;
        std::filesystem::create_directories(path.parent_path());
        std::ofstream(path) << text << '\n';
    }
    const uint32_t quota = cgroupCpuQuota(root).value_or(0);
    std::filesystem::remove_all(root);
    return quota;
}

} // namespace

TEST_CASE("Each setting is read from its variable") {
    const Settings settings = settingsWith({{"SCORIA_THREADS", "7"},
                                            {"SCORIA_ISA", "portable"},
                                            {"SCORIA_TIER", "interpret"},
                                            {"SCORIA_CACHE", "off"},
                                            {"SCORIA_TIMEOUT", "2.5"},
                                            {"SCORIA_DEBUG", "stats,asm"},
                                            {"SCORIA_CONFORMANCE_VERSION", "1.4.2.0"}});
    CHECK(settings.threads == 7);
    CHECK(settings.isa == Isa::Portable);
    CHECK(settings.tier == Tier::Interpret);
    CHECK(settings.cacheFolder.empty());
    CHECK(settings.timeoutSeconds == 2.5);
    CHECK((settings.debug.stats && settings.debug.assembly && !settings.debug.bounds));
    CHECK(settings.conformanceVersion == std::array<uint8_t, 4>{1, 4, 2, 0});
    CHECK(settingsWith({{"SCORIA_CACHE", ""}, {"XDG_CACHE_HOME", "/cache"}}).cacheFolder == "/cache/scoria");
}

TEST_CASE("A value that is not valid leaves the default") {
    const Settings settings = settingsWith({{"SCORIA_THREADS", GENERATE("0", "-1", "2x", "99999999999")},
                                            {"SCORIA_TIER", "fast"},
                                            {"SCORIA_TIMEOUT", "nan"},
                                            {"SCORIA_DEBUG", "loud,,bounds"},
                                            {"SCORIA_CONFORMANCE_VERSION", "1.4"}});
    CHECK(settings.threads == usableCpuCount());
    CHECK(settings.tier == Tier::Auto);
    CHECK(settings.timeoutSeconds == 0);
    CHECK(settings.debug.bounds);
    CHECK(settings.conformanceVersion == std::array<uint8_t, 4>{});
}

TEST_CASE("The CPU quota is the tightest on the way to the root, rounded up") {
    CHECK(quotaWith({}) == 0);
    CHECK(quotaWith({{"/proc/self/cgroup", "0::/"}, {"/sys/fs/cgroup/cpu.max", "max 100000"}}) == 0);
    CHECK(quotaWith({{"/proc/self/cgroup", "0::/"}, {"/sys/fs/cgroup/cpu.max", "100000 100000"}}) == 1);
    CHECK(quotaWith({{"/proc/self/cgroup", "0::/pod/job"},
                     {"/sys/fs/cgroup/pod/cpu.max", "250000 100000"},
                     {"/sys/fs/cgroup/pod/job/cpu.max", "800000 100000"}}) == 3);
    CHECK(quotaWith({{"/proc/self/cgroup", "3:cpuset:/other\n2:cpu,cpuacct:/docker/abc"},
                     {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000"},
                     {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}) == 2);
}

} // namespace scoria
