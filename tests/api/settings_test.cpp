// The environment variables, and the CPU and memory quotas of a container.
#include "scoria/cpu_count.hpp"
#include "scoria/free_memory.hpp"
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

/// What `read` makes of a folder that holds these files.
template <typename Read>
auto readFrom(const Texts& files, const Read& read) {
    std::string root = std::filesystem::temp_directory_path() / "scoria-cgroup-XXXXXX";
    REQUIRE(mkdtemp(root.data()) != nullptr);
    for (const auto& [name, text] : files) {
        const std::filesystem::path path = root + name;
        std::filesystem::create_directories(path.parent_path());
        std::ofstream(path) << text << '\n';
    }
    const auto result = read(root);
    std::filesystem::remove_all(root);
    return result;
}

/// Zero for no quota.
uint32_t quotaWith(const Texts& files) {
    return readFrom(files, cgroupCpuQuota).value_or(0);
}

} // namespace

TEST_CASE("Each setting is read from its variable") {
    const Settings settings = settingsWith({{"SCORIA_THREADS", "7"},
                                            {"SCORIA_ISA", "portable"},
                                            {"SCORIA_TIER", "interpret"},
                                            {"SCORIA_CACHE", "off"},
                                            {"SCORIA_FRAMES", "shots"},
                                            {"SCORIA_TIMEOUT", "2.5"},
                                            {"SCORIA_DEBUG", "stats,asm"},
                                            {"SCORIA_CONFORMANCE_VERSION", "1.4.2.0"}});
    CHECK(settings.threads == 7);
    CHECK(settings.isa == Isa::Portable);
    CHECK(settings.tier == Tier::Interpret);
    CHECK(settings.cacheFolder.empty());
    CHECK(settings.framesFolder == "shots");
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

TEST_CASE("Free memory is the least that the kernel and any control group leave") {
    Texts files = {{"/proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 50 kB"},
                   {"/proc/self/cgroup", "0::/job/step"},
                   {"/sys/fs/cgroup/job/step/memory.max", "max"}};
    CHECK(readFrom(files, freeMemoryBytes) == 50 * 1024);
    files.insert({{"/sys/fs/cgroup/job/memory.max", "9000"},
                  {"/sys/fs/cgroup/job/memory.current", "5000"},
                  {"/sys/fs/cgroup/job/memory.stat", "anon 3000\ninactive_file 700"}});
    CHECK(readFrom(files, freeMemoryBytes) == 9000 - 5000 + 700);
    CHECK(readFrom({{"/proc/self/cgroup", "4:memory:/"},
                    {"/sys/fs/cgroup/memory/memory.limit_in_bytes", "100"},
                    {"/sys/fs/cgroup/memory/memory.usage_in_bytes", "120"}},
                   freeMemoryBytes) == 0);
}

} // namespace scoria
