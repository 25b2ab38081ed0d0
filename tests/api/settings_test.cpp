// The environment variables, the choice of instruction set, and the CPU and memory quotas of a container.
#include "../temporary_folder.hpp"
#include "base/platform/cpu_count.hpp"
#include "base/platform/cpu_features.hpp"
#include "base/platform/free_memory.hpp"
#include "base/settings/setting_names.hpp"
#include "base/settings/settings.hpp"

#include <catch2/catch.hpp>

#include <filesystem>
#include <fstream>
#include <map>
#include <optional>

namespace scoria {
namespace {

using Texts = std::map<std::string, std::string>;

using Catch::Contains;

/// What `read` gives while the variables are set.
template <typename Read>
auto withVariables(const Texts& variables, const Read& read) {
    std::map<std::string, std::optional<std::string>> before;
    for (const auto& [name, value] : variables) {
        const char* old = getenv(name.c_str());
        before[name] = old != nullptr ? std::optional<std::string>(old) : std::nullopt;
        setenv(name.c_str(), value.c_str(), 1);
    }
    auto result = read();
    for (const auto& [name, value] : before) {
        value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
    }
    return result;
}

Settings settingsWith(const Texts& variables) {
    return withVariables(variables, Settings::fromEnvironment);
}

/// What two instances print between them.
std::string warningsWith(const Texts& variables) {
    const test::TemporaryFolder folder;
    Texts logged = variables;
    logged["SCORIA_LOG"] = folder.path() + "/log";
    settingsWith(logged);
    settingsWith(logged);
    std::ifstream log(logged["SCORIA_LOG"]);
    return {std::istreambuf_iterator(log), {}};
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
                                            {"SCORIA_ARITHMETIC", "1"},
                                            {"SCORIA_CACHE", "off"},
                                            {"SCORIA_FRAMES", "shots"},
                                            {"SCORIA_TIMEOUT", "2.5"},
                                            {"SCORIA_DEBUG", "stats,asm"},
                                            {"SCORIA_CONFORMANCE_VERSION", "1.4.2.0"}});
    CHECK(settings.threads == 7);
    CHECK(settings.target == kPortableTarget);
    CHECK(settings.tier == Tier::Interpret);
    CHECK(settings.cacheFolder.empty());
    CHECK(settings.arithmetic == Arithmetic::Revision1);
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
                                            {"SCORIA_ARITHMETIC", "99"},
                                            {"SCORIA_DEBUG", "loud,,bounds"},
                                            {"SCORIA_CONFORMANCE_VERSION", "1.4"}});
    CHECK(settings.threads == usableCpuCount());
    CHECK(settings.tier == Tier::Auto);
    CHECK(settings.arithmetic == kNewestArithmetic);
    CHECK(settings.timeoutSeconds == 0);
    CHECK(settings.debug.bounds);
    CHECK(settings.conformanceVersion == std::array<uint8_t, 4>{});
}

TEST_CASE("Letter case, spaces and quotes change no setting") {
    const Texts typed = {{"SCORIA_THREADS", " 7\r"},
                         {"SCORIA_ISA", "\"Portable\""},
                         {"SCORIA_TIER", "' JIT ' "},
                         {"SCORIA_FRAMES", "\u201cMy shots\u201d"},
                         {"SCORIA_TIMEOUT", "2.5\u00a0"},
                         {"SCORIA_REPEATABLE", "'Yes'"},
                         {"SCORIA_DEBUG", "\"Stats, ASM;ir\",bounds"},
                         {"SCORIA_CONFORMANCE_VERSION", "'1.4.2.0'"}};
    CHECK(warningsWith(typed).empty());
    const Settings settings = settingsWith(typed);
    CHECK(settings.threads == 7);
    CHECK(settings.target == kPortableTarget);
    CHECK(settings.tier == Tier::Jit);
    CHECK(settings.framesFolder == "My shots");
    CHECK(settings.timeoutSeconds == 2.5);
    CHECK(settings.repeatable);
    CHECK((settings.debug.stats && settings.debug.assembly && settings.debug.ir && settings.debug.bounds));
    CHECK(settings.conformanceVersion == std::array<uint8_t, 4>{1, 4, 2, 0});
    const std::vector<std::string_view> valid = {"VK_KHR_one", "VK_KHR_two"};
    CHECK(withVariables({{"SCORIA_EXTENSIONS", "'vk_khr_one', VK_KHR_TWO"}},
                        [&] { return readSettingNames("SCORIA_EXTENSIONS", valid); }) == valid);
}

TEST_CASE("Every word for off turns a setting off, and names no file") {
    const std::string off = GENERATE("OFF", "0", "false", "None", "off ", "no", "\"off\"", "disabled");
    Texts typed;
    for (const std::string name : {"CACHE", "FRAMES", "TRACE", "TIMEOUT", "DEBUG", "REPEATABLE"}) {
        typed["SCORIA_" + name] = off;
    }
    CHECK(warningsWith(typed).empty());
    const Settings settings = settingsWith(typed);
    CHECK(settings.cacheFolder.empty());
    CHECK(settings.framesFolder.empty());
    CHECK(!settings.repeatable);
    CHECK(!std::filesystem::exists(off));
}

TEST_CASE("A path is expanded as a shell would have") {
    const auto [typed, folder] = GENERATE(table<std::string, std::string>({{"~/x", "/home/me/x"},
                                                                           {"~", "/home/me"},
                                                                           {"\"$HOME/x\"", "/home/me/x"},
                                                                           {"${HOME}/x", "/home/me/x"},
                                                                           {"./off", "./off"},
                                                                           {"a/~/$HOME", "a/~/$HOME"},
                                                                           {"ON", "/cache/scoria"},
                                                                           {"default", "/cache/scoria"},
                                                                           {"$HOM/x", "/cache/scoria"}}));
    CHECK(settingsWith({{"SCORIA_CACHE", typed}, {"HOME", "/home/me"}, {"XDG_CACHE_HOME", "/cache"}}).cacheFolder ==
          folder);
}

TEST_CASE("A mistyped variable or value gets one warning that names the cause") {
    const auto [name, value, warning] = GENERATE(table<std::string, std::string, std::string>(
        {{"SCORIA_THREAD", "1", "'SCORIA_THREAD'; did you mean SCORIA_THREADS?"},
         {"scoria_threads", "1", "did you mean SCORIA_THREADS?"},
         {"SCORIA_NUM_THREADS", "1", "did you mean SCORIA_THREADS?"},
         {"SOCRIA_TIER", "jit", "did you mean SCORIA_TIER?"},
         {"SCORIA_CACHE_DIR", "x", "did you mean SCORIA_CACHE?"},
         {"SCORIA_REPETIBLE", "1", "did you mean SCORIA_REPEATABLE?"},
         {"SCORIA_JOBS", "1", "the settings are SCORIA_THREADS, SCORIA_ISA"},
         {"SCORIA_REPEATABLE", "maybe", "'maybe' in SCORIA_REPEATABLE; valid values: on, off"},
         {"SCORIA_TIMEOUT", "1,5", "a number of seconds"},
         {"SCORIA_FRAMES", "true", "SCORIA_FRAMES takes a path, so this writes to ./true"},
         {"SCORIA_FRAMES", "~you/x", "cannot be expanded"}}));
    const std::string warnings = warningsWith({{name, value}});
    CHECK_THAT(warnings, Contains(warning));
    CHECK(std::ranges::count(warnings, '\n') == 1);
}

TEST_CASE("Variables that are not meant as settings get no warning") {
    CHECK(warningsWith({{"Scoria_DIR", "/opt"}, {"SCORIA_VERSION", "1"}, {"SCORE_LOG", "x"}, {"SCORIA_JOB", ""}})
              .empty());
}

#if defined(__x86_64__)
TEST_CASE("The instruction set needs each feature of its level, and the kernel's support") {
    // The bits are those of the processor manuals, for the features that the x86-64 psABI lists for each level.
    const auto isaWithout = [](auto CpuFeatures::* word, int bit) {
        CpuFeatures cpu = {~0U, ~0U, ~0U, ~0ULL};
        cpu.*word ^= 1U << bit;
        return targetsOf(cpu).front().target;
    };
    for (int bit = 0; bit < 32; ++bit) {
        CAPTURE(bit);
        const auto expected = [&](const std::vector<int>& level3, const std::vector<int>& level4) {
            return std::ranges::count(level3, bit) != 0   ? kPortableTarget
                   : std::ranges::count(level4, bit) != 0 ? kAvx2Target
                                                          : kAvx512Target;
        };
        CHECK(isaWithout(&CpuFeatures::leaf1Ecx, bit) == expected({0, 9, 12, 13, 19, 20, 22, 23, 27, 28, 29}, {}));
        CHECK(isaWithout(&CpuFeatures::leaf7Ebx, bit) == expected({3, 5, 8}, {16, 17, 28, 30, 31}));
        CHECK(isaWithout(&CpuFeatures::extendedLeaf1Ecx, bit) == expected({0, 5}, {}));
        CHECK(isaWithout(&CpuFeatures::xcr0, bit) == expected({1, 2}, {5, 6, 7}));
    }
    CHECK(targetsOf({}).front().target == kPortableTarget);
}

TEST_CASE("This CPU's instruction set is the one that the compiler finds, on a make that it knows") {
    if (__builtin_cpu_is("intel") || __builtin_cpu_is("amd")) {
        const Target target = targetsOf(CpuFeatures::ofThisCpu()).front().target;
        CHECK((target != kPortableTarget) == (__builtin_cpu_supports("x86-64-v3") != 0));
        CHECK((target == kAvx512Target) == (__builtin_cpu_supports("x86-64-v4") != 0));
    }
}
#else
TEST_CASE("The instruction set of an ARM64 CPU is NEON") {
    CHECK(settingsWith({{"SCORIA_ISA", ""}}).target == kNeonTarget);
    CHECK_THAT(warningsWith({{"SCORIA_ISA", "avx2"}}), Contains("neon"));
}
#endif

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
