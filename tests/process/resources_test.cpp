// Systems that refuse the driver something: its compiler, executable memory, threads or addresses.
#include "../temporary_folder.hpp"
#include "support/workload.hpp"

#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include <fstream>

namespace scoria::test {
namespace {

/// Requires that two rounds that ask for machine code give the right pixels, after one warning.
void requireOneWarning(const std::string& cause, const std::function<void()>& prepare) {
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", "jit");
        prepare();
        runRound();
        runRound();
    });
    CHECK(outcome.warnings() == 1);
    CHECK_THAT(outcome.log, Catch::Contains("slower tier") && Catch::Contains(cause));
}

void refuseThreads() {
    filterCall(SYS_clone, SECCOMP_RET_ERRNO | EAGAIN, 0, CLONE_THREAD);
    filterCall(SYS_clone3, SECCOMP_RET_ERRNO | EAGAIN);
}

} // namespace

TEST_CASE("Without its compiler library, or with a damaged one, the driver warns once and interprets") {
    const TemporaryFolder folder;
    for (const char* file : {"libvulkan_scoria.so", "scoria_icd.json"}) {
        fs::copy_file(buildFolder() / file, fs::path(folder.path()) / file);
    }
    if (GENERATE(false, true)) {
        std::ofstream(folder.path() + "/libscoria_compiler.so") << "not a library";
    }
    requireOneWarning("libscoria_compiler.so",
                      [&] { setVariable("VK_DRIVER_FILES", folder.path() + "/scoria_icd.json"); });
}

TEST_CASE("Without executable memory, the driver warns once and interprets, even with a warm cache") {
    const TemporaryFolder folder;
    const auto useCache = [&] {
        setVariable("SCORIA_TIER", "jit");
        setVariable("SCORIA_CACHE", folder.path());
    };
    if (GENERATE(false, true)) {
        requireChild([&] {
            useCache();
            runRound();
        });
    }
    requireOneWarning("no executable memory", [&] {
        useCache();
        filterCall(SYS_mprotect, SECCOMP_RET_ERRNO | EACCES, 2, PROT_EXEC);
    });
}

TEST_CASE("No page is ever writable and executable at once") {
    const Outcome outcome = requireChild([] {
        for (const uint32_t call : {SYS_mmap, SYS_mprotect, SYS_pkey_mprotect}) {
            filterCall(call, SECCOMP_RET_KILL_PROCESS, 2, PROT_WRITE | PROT_EXEC);
        }
        setVariable("SCORIA_TIER", "jit");
        runRound();
        expect(isCompilerLoaded(), "the driver compiles");
    });
    CHECK(outcome.warnings() == 0);
}

TEST_CASE("A queue that can start no thread says so, and one that can start no more does the work alone") {
    const bool hasQueueThread = GENERATE(false, true);
    requireChild([&] {
        const Device device;
        if (hasQueueThread) {
            device.run([](VkCommandBuffer) {});
        }
        refuseThreads();
        try {
            // Enough that the interpreter asks for the compiler's thread too.
            for (int round = 0; round < 12; ++round) {
                runWorkload(device);
            }
            expect(hasQueueThread && threadsNamed("scoria worker") == 0, "threads were refused");
        } catch (const std::runtime_error& error) {
            expect(!hasQueueThread && isOutOfMemory(error), std::string("no error such as: ") + error.what());
        }
    });
}

TEST_CASE("Under any limit on its addresses, the driver draws the right pixels or says that memory ran out") {
    if (isSanitized()) {
        return;
    }
    const std::string tier = GENERATE("auto", "jit");
    std::string results;
    for (const int64_t mebibytes : {0, 1, 2, 3, 4, 8, 12, 20, 32, 50, 70, 90, 150, 230, 300, 380, 530, 4000}) {
        CAPTURE(tier, mebibytes);
        results += requireChild([&] {
                       setVariable("SCORIA_TIER", tier);
                       const Device device;
                       // With the queue's thread already there, the smallest limits reach the work itself.
                       if (mebibytes > 0 && mebibytes < 4) {
                           device.run([](VkCommandBuffer) {});
                       }
                       const auto bytes = static_cast<rlim_t>(statusBytes("VmSize") + (mebibytes << 20));
                       const rlimit limit = {bytes, bytes};
                       setrlimit(RLIMIT_AS, &limit);
                       try {
                           runWorkload(device);
                           std::fputs("drawn\n", stderr);
                       } catch (const std::runtime_error& error) {
                           expect(isOutOfMemory(error), std::string("no error such as: ") + error.what());
                       }
                   }).log;
    }
    CHECK_THAT(results, Catch::Contains("the device is lost: out of memory") && Catch::EndsWith("drawn\n"));
}

} // namespace scoria::test
