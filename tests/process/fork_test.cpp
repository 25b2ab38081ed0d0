// A process forks while it has a device, and the child makes its own.
#include "../temporary_folder.hpp"
#include "support/workload.hpp"

#include <unistd.h>

#include <future>

namespace scoria::test {
namespace {

/// The sanitizers' own runtimes do not survive the fork of a process with threads.
bool canForkWithThreads() {
    return !isSanitized();
}

void drawWithAllThreads(uint32_t variant) {
    const Device device;
    runWorkload(device, variant);
    expect(threadsNamed("scoria worker") == 2, "the child has workers");
}

} // namespace

TEST_CASE("A parent keeps its device, and its children and grandchildren draw the same picture on their own") {
    const std::string tier = GENERATE("auto", "jit");
    if (!canForkWithThreads()) {
        return;
    }
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", tier);
        const Device parent;
        runWorkload(parent);
        // Long enough for the workers to fall asleep.
        usleep(50'000);
        expectGrandchildren(2, [] {
            drawWithAllThreads(0);
            const Device child;
            runWorkload(child);
            usleep(50'000);
            expectGrandchildren(1, [] { drawWithAllThreads(1); });
            runWorkload(child);
        });
        runWorkload(parent, 1);
    });
    CHECK(outcome.log.empty());
}

TEST_CASE("A process may fork while other threads draw, compile and trace") {
    if (!canForkWithThreads()) {
        return;
    }
    const TemporaryFolder folder;
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", "jit");
        setVariable("SCORIA_TRACE", folder.path() + "/%p.json");
        const Device devices[2] = {Device(), Device()};
        std::atomic<bool> isDone = false;
        // One of them never has anything new to compile after its first round.
        const auto keepDrawing = [&](uint32_t step) {
            for (uint32_t variant = 0; !isDone; variant += step) {
                runWorkload(devices[step], variant % 1000);
            }
        };
        std::future<void> threads[] = {std::async(std::launch::async, keepDrawing, 0),
                                       std::async(std::launch::async, keepDrawing, 1)};
        const std::shared_ptr<void> stop(nullptr, [&](void*) { isDone = true; });
        for (int round = 0; round < 8; ++round) {
            usleep(round * 1000);
            expectGrandchildren(1, [] { drawWithAllThreads(0); });
        }
        isDone = true;
        for (std::future<void>& thread : threads) {
            thread.get();
        }
    });
    CHECK(outcome.log.empty());
}

TEST_CASE("A fork does not wait for endless work, and the child can destroy the device that it inherited") {
    if (!canForkWithThreads()) {
        return;
    }
    requireChild([] {
        auto device = std::make_unique<Device>();
        auto numbers = std::make_unique<Numbers>(*device);
        auto pipeline = std::make_unique<Pipeline>(*device, numbers->layout, endlessShader());
        auto submitter = std::make_unique<Submitter>(*device);
        submitter->start([&](VkCommandBuffer commands) {
            pipeline->bind(commands);
            numbers->layout.bind(commands, numbers->set, VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1000, 1000, 1);
        });
        expectSoon([&] { return numbers->buffer.as<volatile uint32_t>()[0] != 0; }, "the shader runs");
        expectGrandchildren(1, [&] {
            drawWithAllThreads(0);
            expect(vkDeviceWaitIdle(*device) == VK_ERROR_DEVICE_LOST, "the inherited device is lost");
            submitter.reset();
            pipeline.reset();
            numbers.reset();
            device.reset();
            _exit(0);
        });
        _exit(0);
    });
}

} // namespace scoria::test
