// A compile that fails costs only speed, and one that failed for want of memory or a thread is tried again.
#include "../temporary_folder.hpp"
#include "support/workload.hpp"

#include <sys/resource.h>

namespace scoria::test {

TEST_CASE("An exception from the compiler gets a message, and the interpreter carries on") {
    const std::string tier = GENERATE("auto", "jit");
    const TemporaryFolder folder;
    const fs::path install = folder.path();
    fs::copy(buildFolder() / "scoria_icd.json", install);
    fs::copy(buildFolder() / "libvulkan_scoria.so", install);
    fs::copy(buildFolder() / "libscoria_throwing_compiler.so", install / "libscoria_compiler.so");
    const Outcome outcome = requireChild([&] {
        setVariable("VK_DRIVER_FILES", install / "scoria_icd.json");
        setVariable("SCORIA_TIER", tier);
        setVariable("SCORIA_LOG", install / "log");
        const Device device;
        expectSoon(
            [&] {
                runWorkload(device);
                return fs::exists(install / "log");
            },
            "a compile fails");
        runWorkload(device);
    });
    CHECK_THAT(outcome.log, Catch::Contains("which did not compile: a fault in the compiler"));
}

TEST_CASE("A compile that found no memory or no thread is tried again") {
    if (isSanitized()) {
        return;
    }
    // The first leaves no room for LLVM, and the second none for a thread's stack either.
    const auto [tier, roomMebibytes] = GENERATE(table<std::string, int64_t>({{"jit", 64}, {"auto", 1}}));
    const TemporaryFolder folder;
    const fs::path log = fs::path(folder.path()) / "log";
    requireChild([&, tier = tier, roomMebibytes = roomMebibytes] {
        setVariable("SCORIA_TIER", tier);
        setVariable("SCORIA_THREADS", "1");
        setVariable("SCORIA_LOG", log);
        const Device device;
        const Numbers numbers(device);
        const Pipeline pipeline(device, numbers.layout, Numbers::shader());
        const auto dispatchUntil = [&](const std::function<bool()>& isDone, const std::string& what) {
            const auto dispatch = [&] {
                device.run([&](VkCommandBuffer commands) {
                    pipeline.bind(commands);
                    numbers.dispatch(commands, 3);
                });
                numbers.check(3);
                return isDone();
            };
            expectSoon(dispatch, what);
        };
        device.run([](VkCommandBuffer) {});
        rlimit limit = {static_cast<rlim_t>(statusBytes("VmSize") + (roomMebibytes << 20))};
        rlimit before = {};
        getrlimit(RLIMIT_AS, &before);
        limit.rlim_max = before.rlim_max;
        setrlimit(RLIMIT_AS, &limit);
        dispatchUntil([&] { return fs::exists(log); }, "the compile is put off");
        expect(!isCompilerLoaded(), "nothing was compiled");
        setrlimit(RLIMIT_AS, &before);
        dispatchUntil(isCompilerLoaded, "the compile is tried again");
    });
}

} // namespace scoria::test
