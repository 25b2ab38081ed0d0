// Allocations fail, on whichever thread makes them. SCORIA_TEST_TRIALS=100000 tries every one of them in turn.
#include "../temporary_folder.hpp"
#include "failing_allocations.hpp"
#include "support/workload.hpp"

#include <unistd.h>

namespace scoria::test {
namespace {

int64_t trialCount() {
    const char* given = std::getenv("SCORIA_TEST_TRIALS");
    return given != nullptr ? std::max(std::atoi(given), 1) : 250;
}

/// Says whether the round gave the right pixels. It may fail only for lack of memory.
bool survives(const DeviceOptions& options, const Failures& failures) {
    bool isDrawn = false;
    planFailures(failures);
    try {
        runWorkload(Device(options));
        isDrawn = true;
    } catch (const std::runtime_error& error) {
        planFailures({});
        expect(isOutOfMemory(error), std::string("no error such as: ") + error.what());
    } catch (const std::bad_alloc&) {
        // The harness found no memory for its message. The driver's entry points let no exception out.
    }
    return isDrawn;
}

} // namespace

TEST_CASE("Whichever allocation fails, the driver draws the right pixels or says so, and leaks nothing") {
    const auto [tier, hasCallbacks, last] = GENERATE(table<std::string, bool, bool>(
        {{"interpret", true, false}, {"interpret", false, true}, {"jit", false, false}}));
    const TemporaryFolder folder;
    const Outcome outcome = requireChild([&, tier = tier, hasCallbacks = hasCallbacks, last = last] {
        setVariable("SCORIA_TIER", tier);
        setVariable("SCORIA_CACHE", folder.path());
        const DeviceOptions options = {.allocator = hasCallbacks ? &failingCallbacks() : nullptr};
        // The first round fills the cache, and makes what lasts as long as the process.
        expect(survives(options, {}) && survives(options, {}), "a round with no failure draws");
        const int64_t total = planFailures({});
        // The first allocations are those of Vulkan objects, and each of them has its turn.
        const int64_t stride = total / trialCount() + 1;
        for (int64_t first = 0; first < total; first += first < 150 ? 1 : stride) {
            const int64_t held = heldAllocations();
            const int64_t compiled = compilerAllocations();
            survives(options, {first, last});
            planFailures({});
            // Cached code that cannot be mapped is compiled, and LLVM keeps a note of each odd vector type for good.
            const int64_t leaked = compilerAllocations() == compiled ? heldAllocations() - held : 0;
            expect(leaked == 0, "no leak when allocation " + std::to_string(first) + " of " + std::to_string(total) +
                                    " fails, not " + std::to_string(leaked));
        }
        expect(!survives(options, {0, last}), "the driver's allocations can be made to fail");
        expect(survives(options, {}), "the driver works afterwards");
    });
    CHECK_THAT(outcome.log, Catch::Contains("out of memory"));
}

TEST_CASE("A submission that finds no memory changes nothing, and can be made again") {
    requireChild([] {
        const Device device;
        const auto semaphore =
            device.create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
        const auto fence = device.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
        const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        const VkSubmitInfo batches[] = {{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                         .signalSemaphoreCount = 1,
                                         .pSignalSemaphores = semaphore.pointer()},
                                        {VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, semaphore.pointer(), &stage}};
        VkResult result = VK_ERROR_OUT_OF_HOST_MEMORY;
        int64_t first = 0;
        for (; result == VK_ERROR_OUT_OF_HOST_MEMORY; ++first) {
            expect(vkQueueWaitIdle(device.queue()) == VK_SUCCESS && vkGetFenceStatus(device, fence) == VK_NOT_READY,
                   "nothing was queued");
            planFailures({first});
            result = vkQueueSubmit(device.queue(), 2, batches, fence);
            planFailures({});
        }
        expect(first > 1 && result == VK_SUCCESS, "it fails for memory, and then succeeds");
        check(vkWaitForFences(device, 1, fence.pointer(), VK_TRUE, UINT64_MAX), "wait for a fence");
    });
}

TEST_CASE("When memory runs out inside LLVM, the driver warns once and interprets") {
    const double share = GENERATE(0.0, 0.003, 0.02, 0.07, 0.2, 0.45, 0.8);
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", "jit");
        runRound();
        expect(survives({}, {.inCompiler = true}), "a round with no failure draws");
        const auto first = static_cast<int64_t>(share * static_cast<double>(planFailures({})));
        expect(survives({}, {first, true, true}) && survives({}, {}), "the interpreter takes over");
        // What LLVM held at that moment is never freed, as a leak checker would report at exit.
        _exit(0);
    });
    CHECK(outcome.warnings() == 1);
}

} // namespace scoria::test
