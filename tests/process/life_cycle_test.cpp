// Loading and unloading, forking and exiting.
#include "../temporary_folder.hpp"
#include "support/workload.hpp"

#include <malloc.h>
#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <set>

namespace scoria::test {
namespace {

int64_t settledResidentBytes() {
    malloc_trim(0);
    return statusBytes("VmRSS");
}

void expectOneThread() {
    expectSoon([] { return entryCount("/proc/self/task") == 1; }, "no thread is left");
}

} // namespace

TEST_CASE("Rounds of load, draw and unload leave no thread, file or memory behind") {
    const auto [tier, isCached, rounds] =
        GENERATE(table<std::string, bool, int>({{"auto", false, 500}, {"jit", true, 150}, {"jit", false, 12}}));
    const TemporaryFolder folder;
    requireChild([&, tier = tier, isCached = isCached, rounds = rounds] {
        setVariable("SCORIA_TIER", tier);
        setVariable("SCORIA_CACHE", isCached ? folder.path() : "off");
        const auto repeat = [](int count) {
            for (int round = 0; round < count; ++round) {
                runRound();
            }
            expectOneThread();
        };
        const size_t files = entryCount("/proc/self/fd");
        repeat(std::max(rounds / 10, 6));
        const int64_t settled = settledResidentBytes();
        repeat(rounds);
        const int64_t growth = settledResidentBytes() - settled;
        expect(isSanitized() || growth < 1 << 20, "flat memory, not " + std::to_string(growth) + " bytes more");
        expect(entryCount("/proc/self/fd") == files, "no file is left open");
    });
}

TEST_CASE("A child forked after the last device was destroyed makes its own, with all its threads", "[threads]") {
    requireChild([] {
        setVariable("SCORIA_TIER", "jit");
        runRound();
        expectGrandchildren(2, [] {
            const Device device;
            runWorkload(device, 1);
            expect(threadsNamed("scoria worker") == 2, "the child has workers");
        });
        runRound();
    });
}

TEST_CASE("A forked child traces to a file of its own, or not at all") {
    const bool hasOwnFile = GENERATE(false, true);
    const TemporaryFolder folder;
    requireChild([&] {
        setVariable("SCORIA_TRACE", folder.path() + (hasOwnFile ? "/%p.json" : "/trace.json"));
        runRound();
        expectGrandchildren(1, [] { runRound(); });
    });
    int fileCount = 0;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
        ++fileCount;
        std::ifstream file(entry.path());
        std::set<long> processes;
        int commandBuffers = 0;
        for (std::string line; std::getline(file, line) && line != "]";) {
            processes.insert(std::stol(line.substr(line.find("\"pid\":") + 6)));
            commandBuffers += line.find("command buffer") != std::string::npos ? 1 : 0;
        }
        CHECK(processes.size() == 1);
        CHECK(commandBuffers > 0);
    }
    CHECK(fileCount == (hasOwnFile ? 2 : 1));
}

TEST_CASE("A process may exit at any moment of a submission, with nothing destroyed") {
    const std::string tier = GENERATE("auto", "jit");
    const int microseconds = GENERATE(0, 500, 5000);
    requireChild([&] {
        setVariable("SCORIA_TIER", tier);
        // This handler runs after any of the driver's, and gives its threads time to trip over what those destroyed.
        std::atexit([] { usleep(20'000); });
        const Device device;
        runWorkload(device);
        Workload workload(device, 1);
        workload.start();
        usleep(microseconds);
        std::exit(0);
    });
}

TEST_CASE("A process may exit with endless work running and a compile under way") {
    const TemporaryFolder folder;
    requireChild([&] {
        setVariable("SCORIA_CACHE", folder.path());
        const Device device;
        const Numbers numbers(device);
        const Pipeline pipeline(device, numbers.layout, endlessShader());
        Submitter submitter(device);
        submitter.start([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            numbers.layout.bind(commands, numbers.set, VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1000, 1000, 1);
        });
        expectSoon([&] { return numbers.buffer.as<volatile uint32_t>()[0] != 0; }, "the shader runs");
        expectSoon(isCompilerLoaded, "the compiler starts");
        usleep(20'000);
        std::exit(0);
    });
    // The cache has no code, which shows that the compile had not ended. A mark of heat is far smaller.
    CHECK(std::ranges::all_of(fs::directory_iterator(folder.path()),
                              [](const auto& file) { return file.file_size() < 128; }));
}

TEST_CASE("A device has as many threads as it was told, or as the process has CPUs") {
    requireChild([] {
        const auto expectThreads = [](size_t count) {
            expectOneThread();
            const Device device;
            runWorkload(device);
            expect(threadsNamed("scoria queue") == 1 && entryCount("/proc/self/task") == 1 + count,
                   std::to_string(count) + " threads of the driver");
        };
        setVariable("SCORIA_TIER", "interpret");
        setVariable("SCORIA_THREADS", "7");
        expectThreads(7);
        unsetenv("SCORIA_THREADS");
        cpu_set_t one = {};
        CPU_SET(sched_getcpu(), &one);
        expect(sched_setaffinity(0, sizeof one, &one) == 0, "the affinity can be set");
        expectThreads(1);
    });
}

TEST_CASE("The driver's threads leave signals to the application") {
    requireChild([] {
        const Device device;
        runWorkload(device);
        sigset_t signals;
        sigemptyset(&signals);
        sigaddset(&signals, SIGTERM);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);
        kill(getpid(), SIGTERM);
        runWorkload(device);
        int taken = 0;
        expect(sigwait(&signals, &taken) == 0 && taken == SIGTERM, "the signal waits for the application");
    });
}

} // namespace scoria::test
