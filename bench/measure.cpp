#include "measure.hpp"

#include "common/rays.hpp"

#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <thread>

namespace scoria::bench {
namespace {

constexpr float kSecondsPerFrame = 1.0F / 30;
constexpr float kPictureSeconds = 0.5F;

/// Waits until no thread of this process is at work, as a driver's background compiler may be. Gives up after a minute.
void waitUntilIdle() {
    constexpr auto kInterval = std::chrono::milliseconds(50);
    constexpr std::clock_t kIdleTicks = CLOCKS_PER_SEC / 1000;
    for (int attempt = 0; attempt < 1200; ++attempt) {
        const std::clock_t before = std::clock();
        std::this_thread::sleep_for(kInterval);
        if (std::clock() - before < kIdleTicks) {
            return;
        }
    }
}

void warmUp(const std::function<void(uint32_t frame)>& drawFrame, float seconds) {
    // The second round finds the routines that are called for only once the first round's are in use.
    constexpr int kRounds = 2;
    for (int round = 0; round < kRounds; ++round) {
        double spent = 0;
        for (uint32_t frame = 0; spent < 1000 * seconds / kRounds; ++frame) {
            spent += millisecondsOf([&] { drawFrame(frame); });
        }
        waitUntilIdle();
    }
    drawFrame(0);
}

double timeMemcpy(uint64_t bytes, uint32_t runs) {
    const std::vector<char> source(bytes, 1);
    std::vector<char> destination(bytes);
    // Through a volatile pointer, so that the compiler cannot drop a copy that nothing reads.
    void* (*volatile copy)(void*, const void*, size_t) = std::memcpy;
    return medianMilliseconds(runs, [&](uint32_t) { copy(destination.data(), source.data(), bytes); });
}

uint64_t statusBytes(std::string_view field) {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != field) {
    }
    uint64_t kibibytes = 0;
    status >> kibibytes;
    return kibibytes * 1024;
}

} // namespace

std::vector<Benchmark> allBenchmarks() {
    std::vector<Benchmark> all;
    for (const auto list :
         {geometryBenchmarks, shadingBenchmarks, screenBenchmarks, foliageBenchmarks, textureBenchmarks,
          primitiveBenchmarks, computeBenchmarks, bindlessBenchmarks, generatedBenchmarks, matrixBenchmarks,
          meshletBenchmarks, rayBenchmarks, layoutBenchmarks, fetchBenchmarks, queueBenchmarks, latencyBenchmarks}) {
        const std::vector<Benchmark> some = list();
        all.insert(all.end(), some.begin(), some.end());
    }
    return all;
}

Measurement measureFrames(const SceneFactory& create, const Options& options) {
    const Device device(deviceOptions(options));
    const std::unique_ptr<Scene> scene = create({device, options.extent, options.scale});
    const auto drawAt = [&](float seconds) {
        device.run([&](VkCommandBuffer commands) { scene->record(commands, seconds); });
    };
    const auto drawFrame = [&](uint32_t frame) { drawAt(static_cast<float>(frame) * kSecondsPerFrame); };
    if (options.warmUpSeconds > 0) {
        warmUp(drawFrame, options.warmUpSeconds);
    }

    Measurement result{.deviceName = device.properties().deviceName, .fetchLoad = scene->fetchLoad()};
    result.milliseconds = medianMilliseconds(options.frames, drawFrame);
    result.peakBytes = peakResidentBytes();
    drawAt(kPictureSeconds);
    result.picture = scene->picture();
    result.hash = hashOf(result.picture, scene->exactResult());
    if (result.fetchLoad.bytes != 0) {
        result.memcpyMilliseconds = timeMemcpy(result.fetchLoad.bytes, options.frames);
    }
    if (scene->multiplyAdds() != 0 && options.warmUpSeconds > 0) {
        result.peakRateMilliseconds = timeAtPeakRate(scene->multiplyAdds());
    }
    return result;
}

Benchmark framesWith(const std::vector<Extension>& extensions, Benchmark benchmark) {
    benchmark.extensions = extensions;
    benchmark.create = [extensions, create = benchmark.create](const Setup& setup) {
        for (const Extension& extension : extensions) {
            if (!setup.device.has(extension.name)) {
                throw Unsupported(extension.name);
            }
        }
        return create(setup);
    };
    benchmark.measure = [extensions, create = benchmark.create](Options options) {
        options.extensions = extensions;
        return measureFrames(create, options);
    };
    return benchmark;
}

DeviceOptions deviceOptions(const Options& options) {
    DeviceOptions device{
        .extensions = {
            {VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME,
             VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT{
                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT, nullptr, VK_TRUE}},
            {VK_EXT_INDEX_TYPE_UINT8_EXTENSION_NAME,
             VkPhysicalDeviceIndexTypeUint8FeaturesEXT{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT,
                                                       nullptr, VK_TRUE}}}};
    std::ranges::copy(rayExtensions(), std::back_inserter(device.extensions));
    std::ranges::copy(options.extensions, std::back_inserter(device.extensions));
    if (options.validate) {
        device.onValidationMessage = [](const char* message) { std::fprintf(stderr, "%s\n", message); };
    }
    return device;
}

double millisecondsOf(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

double medianMilliseconds(uint32_t runs, const std::function<void(uint32_t run)>& work) {
    std::vector<double> times;
    for (uint32_t run = 0; run < runs; ++run) {
        times.push_back(millisecondsOf([&] { work(run); }));
    }
    std::sort(times.begin(), times.end());
    return (times[(runs - 1) / 2] + times[runs / 2]) / 2;
}

uint64_t residentBytes() {
    return statusBytes("VmRSS:");
}

uint64_t peakResidentBytes() {
    // getrusage would also count what the parent process held before exec.
    return statusBytes("VmHWM:");
}

uint64_t hashOf(const Picture& picture, std::span<const std::byte> exactResult) {
    const uint64_t seed = XXH3_64bits(picture.pixels.data(), picture.pixels.size() * sizeof(Rgba8));
    return XXH3_64bits_withSeed(exactResult.data(), exactResult.size(), seed);
}

} // namespace scoria::bench
