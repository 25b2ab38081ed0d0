// The cache folder, pipeline-cache data and shader binaries: whatever happens to them costs only speed.
#include "../temporary_folder.hpp"
#include "scoria/vulkan.hpp"
#include "support/workload.hpp"

#include <fcntl.h>
#include <linux/seccomp.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <utility>

namespace scoria::test {
namespace {

std::string readFile(const fs::path& path) {
    std::ifstream file(path, std::ios::binary);
    expect(file.is_open(), path.string() + " can be read");
    return {std::istreambuf_iterator(file), {}};
}

/// Runs a dispatch on a new device with a pipeline cache that starts from `data`, and gives the cache's data after it.
std::string dispatchWithCache(const std::string& data) {
    const Device device;
    const auto cache =
        device.create(vkCreatePipelineCache, vkDestroyPipelineCache,
                      {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
    const Numbers numbers(device);
    const Pipeline pipeline(device, numbers.layout, Numbers::shader(), cache);
    device.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        numbers.dispatch(commands, 3);
    });
    numbers.check(3);
    size_t size = 0;
    check(vkGetPipelineCacheData(device, cache, &size, nullptr), "measure a pipeline cache");
    std::string saved(size, 0);
    check(vkGetPipelineCacheData(device, cache, &size, saved.data()), "save a pipeline cache");
    return saved;
}

/// Whether a new pipeline cache takes any code from `data`.
bool givesCode(const std::string& data) {
    const Device device;
    const auto cache =
        device.create(vkCreatePipelineCache, vkDestroyPipelineCache,
                      {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
    size_t size = 0;
    check(vkGetPipelineCacheData(device, cache, &size, nullptr), "measure a pipeline cache");
    return size > sizeof(VkPipelineCacheHeaderVersionOne);
}

struct CacheFolder {
    void use() const {
        setVariable("SCORIA_TIER", "jit");
        setVariable("SCORIA_CACHE", path);
    }

    /// Requires the right pixels, and says whether they came without LLVM.
    bool isWarm(const std::function<void()>& prepare = [] {}, size_t warnings = 0) const {
        const Outcome outcome = requireChild([&] {
            use();
            prepare();
            runRound();
            std::puts(isCompilerLoaded() ? "cold" : "warm");
        });
        CHECK(outcome.warnings() == warnings);
        return outcome.log.ends_with("warm\n");
    }

    /// The pipeline-cache data of a process that compiles, and whose SCORIA_CACHE is `folder`.
    std::string savedData(const std::string& folder) const {
        const std::string file = parent.path() + "/saved";
        requireChild([&] {
            use();
            setVariable("SCORIA_CACHE", folder);
            std::ofstream(file, std::ios::binary) << dispatchWithCache("");
        });
        return readFile(file);
    }

    std::vector<fs::path> files() const { return {fs::directory_iterator(path), {}}; }

    TemporaryFolder parent;
    fs::path path = fs::path(parent.path()) / "new" / "cache";
};

/// Creates a shader object from a binary of numbers.comp, and runs it if that succeeds.
VkResult dispatchBinary(const Device& device, const std::string& binary) {
    const Numbers numbers(device);
    const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, 128};
    const VkDescriptorSetLayout setLayout = numbers.layout.setLayout();
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = VK_SHADER_CODE_TYPE_BINARY_EXT,
                                     .codeSize = binary.size(),
                                     .pCode = binary.data(),
                                     .setLayoutCount = 1,
                                     .pSetLayouts = &setLayout,
                                     .pushConstantRangeCount = 1,
                                     .pPushConstantRanges = &constants};
    VkShaderEXT shader = VK_NULL_HANDLE;
    const VkResult result =
        device.function<PFN_vkCreateShadersEXT>("vkCreateShadersEXT")(device, 1, &info, nullptr, &shader);
    if (result == VK_SUCCESS) {
        const auto owned = device.own(shader, device.function<PFN_vkDestroyShaderEXT>("vkDestroyShaderEXT"));
        device.run([&](VkCommandBuffer commands) {
            device.function<PFN_vkCmdBindShadersEXT>("vkCmdBindShadersEXT")(commands, 1, &info.stage, &shader);
            numbers.dispatch(commands, 5);
        });
        numbers.check(5);
    }
    return result;
}

/// `data` cut short, and with one bit changed, at places `step` apart.
std::vector<std::string> damagedCopies(const std::string& data, size_t step) {
    std::vector<std::string> copies;
    for (size_t place = 1; place < data.size(); place += step) {
        copies.push_back(data.substr(0, place));
        copies.push_back(data);
        copies.back()[place] ^= 0x10;
    }
    return copies;
}

} // namespace

TEST_CASE_METHOD(CacheFolder, "The cache folder is private, and a warm run never loads LLVM") {
    CHECK(!isWarm([] { umask(0); }));
    CHECK(isWarm());
    CHECK(fs::status(path).permissions() == fs::perms::owner_all);
    for (const fs::path& file : files()) {
        CHECK(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    }
    for (const fs::perms others : {fs::perms::group_write, fs::perms::others_write}) {
        fs::permissions(path, fs::perms::owner_all | others);
        CHECK(!isWarm([] {}, 1));
    }
    fs::permissions(path, fs::perms::owner_all);
    // Only root can give a folder away.
    if (chown(path.c_str(), geteuid() + 1, getegid()) == 0) {
        CHECK(!isWarm([] {}, 1));
    }
}

TEST_CASE_METHOD(CacheFolder, "Entries that are damaged, foreign or open to others are compiled again and replaced") {
    REQUIRE(!isWarm());
    const std::vector<fs::path> entries = files();
    REQUIRE(entries.size() >= 4);
    const fs::path& entry = entries[0];
    const std::string intact = readFile(entry);
    const auto replace = [&](const std::string& contents) { std::ofstream(entry, std::ios::binary) << contents; };
    const std::function<void()> faults[] = {
        [&] { replace(""); },
        [&] { replace(intact.substr(0, intact.size() - 1)); },
        [&] { replace(damagedCopies(intact, intact.size() / 2).back()); },
        [&] { replace(readFile(entries[1])); },
        [&] { replace(readFile("data/0.1.0.pipeline-cache").substr(sizeof(VkPipelineCacheHeaderVersionOne))); },
        [&] { fs::permissions(entry, fs::perms::others_write, fs::perm_options::add); },
        [&] { REQUIRE((fs::remove(entry) && mkfifo(entry.c_str(), 0600) == 0)); },
        [&] {
            fs::rename(entry, parent.path() + "/elsewhere");
            fs::create_symlink(parent.path() + "/elsewhere", entry);
        }};
    for (const auto& fault : faults) {
        CAPTURE(&fault - faults);
        fault();
        CHECK(!isWarm());
        CHECK(readFile(entry) == intact);
    }
}

TEST_CASE_METHOD(CacheFolder, "Many processes fill one cache folder at once") {
    const Outcome outcome = requireChild([&] {
        use();
        expectGrandchildren(6, [] {
            runRound();
            runRound();
        });
    });
    CHECK(outcome.log.empty());
    CHECK(isWarm());
    for (const fs::path& file : files()) {
        CHECK(file.extension() == ".scoria");
    }
}

TEST_CASE_METHOD(CacheFolder, "A process that is killed before its entry is whole leaves none") {
    const uint32_t call = GENERATE(SYS_write, SYS_renameat);
    const Outcome killed = runChild([&] {
        use();
        filterCall(call, SECCOMP_RET_KILL_PROCESS);
        runRound();
    });
    REQUIRE((WIFSIGNALED(killed.status) && WTERMSIG(killed.status) == SIGSYS));
    CHECK(std::ranges::none_of(files(), [](const fs::path& file) { return file.extension() == ".scoria"; }));
    CHECK(!isWarm());
    CHECK(isWarm());
}

TEST_CASE_METHOD(CacheFolder, "A disk that is full, or fills up in mid-write, costs only speed") {
    const rlim_t room = GENERATE(0, 100);
    CHECK(!isWarm(
        [&] {
            const rlimit limit = {room, room};
            setrlimit(RLIMIT_FSIZE, &limit);
        },
        1));
    CHECK(files().empty());
}

TEST_CASE_METHOD(CacheFolder, "A read-only folder gives what it has, and takes nothing") {
    const auto makeReadOnly = [] {
        filterCall(SYS_openat, SECCOMP_RET_ERRNO | EROFS, 2, O_CREAT);
#if defined(SYS_mkdir)
        constexpr int kMakeFolder = SYS_mkdir;
#else
        constexpr int kMakeFolder = SYS_mkdirat;
#endif
        for (const uint32_t call : {kMakeFolder, SYS_renameat, SYS_unlinkat, SYS_utimensat}) {
            filterCall(call, SECCOMP_RET_ERRNO | EROFS);
        }
    };
    CHECK(!isWarm(makeReadOnly, 1));
    CHECK(!fs::exists(path));
    fs::create_directories(path);
    fs::permissions(path, fs::perms::owner_all);
    CHECK(!isWarm(makeReadOnly, 1));
    CHECK(files().empty());
    CHECK(!isWarm());
    CHECK(isWarm(makeReadOnly));
}

TEST_CASE_METHOD(CacheFolder, "Pipeline-cache data is used only if intact, and never enters the cache folder") {
    const std::string data = savedData(path);
    std::ranges::for_each(files(),
                          [](const fs::path& file) { return file.extension() == ".scoria" && fs::remove(file); });
    requireChild([&] {
        use();
        expect(dispatchWithCache(data) == data && !isCompilerLoaded(), "intact data spares the compiler");
        expect(entryCount(path) == 1, "the folder holds only the secret");
        // This tier compiles nothing so small, so whatever the cache holds afterwards came from the data.
        setVariable("SCORIA_TIER", "auto");
        for (const std::string& damaged : damagedCopies(data, 13)) {
            expect(dispatchWithCache(damaged).size() == sizeof(VkPipelineCacheHeaderVersionOne), "damage is dropped");
        }
    });
}

TEST_CASE_METHOD(CacheFolder, "No code is taken from the pipeline-cache data of another user") {
    const std::string foreign = savedData(GENERATE(true, false) ? parent.path() + "/other" : "off");
    const std::string own = savedData(path);
    REQUIRE(foreign.size() == own.size());
    const std::string folder = GENERATE(true, false) ? path.string() : "off";
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_CACHE", folder);
        expect(!givesCode(foreign), "foreign code is dropped");
        dispatchWithCache(foreign);
    });
    CHECK(outcome.log.empty());
}

TEST_CASE_METHOD(CacheFolder, "The secret is private and in no data, and is replaced once it is exposed or damaged") {
    const fs::path file = path / "secret";
    const std::function<void()> faults[] = {
        [&] { fs::permissions(file, fs::perms::others_read, fs::perm_options::add); },
        [&] { fs::resize_file(file, 5); }, [&] { std::ofstream(file, std::ios::binary) << std::string(32, 0); }};
    std::string earlier;
    for (const auto& fault : faults) {
        const std::string data = savedData(path);
        const std::string secret = readFile(file);
        CHECK(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
        CHECK(secret.size() == 32);
        CHECK(secret != std::exchange(earlier, secret));
        CHECK(data.find(secret.substr(0, 8)) == std::string::npos);
        requireChild([&] {
            use();
            expect(givesCode(data), "the secret opens the data");
            fault();
            expect(!givesCode(data), "the secret is given up");
        });
    }
}

TEST_CASE_METHOD(CacheFolder, "With no folder for a secret, pipeline-cache data serves the process that made it") {
    const std::string folder = GENERATE("off", "/dev/null/cache");
    requireChild([&] {
        setVariable("HOME", parent.path());
        setVariable("SCORIA_TIER", "jit");
        setVariable("SCORIA_CACHE", folder);
        expect(givesCode(dispatchWithCache("")), "another device takes the code");
    });
    CHECK(fs::is_empty(parent.path()));
}

TEST_CASE("What version 0.1.0 stored still opens, and a damaged shader binary is refused") {
    const std::string cacheData = readFile("data/0.1.0.pipeline-cache");
    const std::string binary = readFile("data/0.1.0.shader-binary");
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", "jit");
        dispatchWithCache(cacheData);
        const VkPhysicalDeviceShaderObjectFeaturesEXT features{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT, nullptr, VK_TRUE};
        const Device device({.extensions = {{VK_EXT_SHADER_OBJECT_EXTENSION_NAME, features}}});
        check(dispatchBinary(device, binary), "create a shader from its binary");
        for (const std::string& damaged : damagedCopies(binary, 3)) {
            expect(dispatchBinary(device, damaged) == VK_INCOMPATIBLE_SHADER_BINARY_EXT, "damage is refused");
        }
    });
    CHECK(outcome.log.empty());
}

} // namespace scoria::test
