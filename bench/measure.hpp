// The list of benchmarks, and how they are timed.
#pragma once

#include "scene.hpp"

namespace scoria::bench {

struct Options {
    VkExtent2D extent{1920, 1080};
    float scale = 1;
    uint32_t frames = 20;
    /// With 0, there is no warm-up at all.
    float warmUpSeconds = 1;
    bool validate = false;
    /// Beyond those that every benchmark has.
    std::vector<Extension> extensions;
};

struct Measurement {
    std::string deviceName;
    double milliseconds = 0;
    /// The most that this process had resident, before any picture was read back.
    uint64_t peakBytes = 0;
    Picture picture;
    /// Of every byte of the result.
    uint64_t hash = 0;
    FetchLoad fetchLoad;
    /// The time that memcpy takes for `fetchLoad.bytes`, on one thread.
    double memcpyMilliseconds = 0;
    /// The time that a frame's multiply-adds take at this CPU's peak rate, or 0 if the scene counts none.
    double peakRateMilliseconds = 0;
};

struct Benchmark {
    std::string name;
    /// "scenes", "features", "cliffs", "modern", "rays", "layouts", "fetch", "queue" or "latency".
    std::string group;
    std::string description;
    std::function<Measurement(const Options&)> measure;
    /// Empty unless it measures the frames of one scene.
    SceneFactory create;
    /// What `create` needs beyond the extensions that every benchmark has.
    std::vector<Extension> extensions;
};

/// The median time to record, submit and finish a frame. The picture is of a frame that does not depend on their
/// number.
Measurement measureFrames(const SceneFactory& create, const Options& options);

/// A benchmark of the frames of `Concrete`, which is made from a Setup and `arguments`.
template <typename Concrete, typename... Arguments>
Benchmark framesOf(std::string name, std::string group, std::string description, Arguments... arguments) {
    const SceneFactory create = [=](const Setup& setup) { return std::make_unique<Concrete>(setup, arguments...); };
    return {std::move(name), std::move(group), std::move(description),
            [=](const Options& options) { return measureFrames(create, options); }, create};
}

/// The same, on a device with `extensions`. It is unsupported on a driver that lacks one.
Benchmark framesWith(const std::vector<Extension>& extensions, Benchmark benchmark);

/// The least time in which the CPUs that this process may use do so many 32-bit multiply-adds, all in registers.
/// It is 0 on a CPU with no fused multiply-add.
double timeAtPeakRate(uint64_t multiplyAdds);

DeviceOptions deviceOptions(const Options& options);
double millisecondsOf(const std::function<void()>& work);
double medianMilliseconds(uint32_t runs, const std::function<void(uint32_t run)>& work);
uint64_t residentBytes();
uint64_t peakResidentBytes();
uint64_t hashOf(const Picture& picture, std::span<const std::byte> exactResult = {});

std::vector<Benchmark> allBenchmarks();

// One for each file in scenes/.
std::vector<Benchmark> geometryBenchmarks();
std::vector<Benchmark> shadingBenchmarks();
std::vector<Benchmark> screenBenchmarks();
std::vector<Benchmark> foliageBenchmarks();
std::vector<Benchmark> textureBenchmarks();
std::vector<Benchmark> primitiveBenchmarks();
std::vector<Benchmark> computeBenchmarks();
std::vector<Benchmark> bindlessBenchmarks();
std::vector<Benchmark> generatedBenchmarks();
std::vector<Benchmark> matrixBenchmarks();
std::vector<Benchmark> meshletBenchmarks();
std::vector<Benchmark> rayBenchmarks();
std::vector<Benchmark> layoutBenchmarks();
std::vector<Benchmark> fetchBenchmarks();
std::vector<Benchmark> queueBenchmarks();
std::vector<Benchmark> latencyBenchmarks();

} // namespace scoria::bench
