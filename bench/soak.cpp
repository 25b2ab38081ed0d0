// Draws every scene over and over on several threads, and fails if memory grows or a picture ever changes.
#include "cli/help.hpp"
#include "cli/numbers.hpp"
#include "measure.hpp"

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <future>
#include <map>
#include <mutex>
#include <random>

namespace scoria::bench {
namespace {

constexpr const char* kUsage = R"(usage: scoria-soak [SECONDS [THREADS]]
Draws small versions of the benchmark's scenes on the driver that the Vulkan loader finds, for 1200 seconds on
3 threads unless told otherwise. It fails if a picture changes, or if memory grows.
)";

const Options kSmall = {.extent = {320, 200}, .scale = 0.03F};
constexpr uint32_t kFramesPerVisit = 3;
/// Rounds that are left out of the comparison, and the fewest that each half of it needs.
constexpr size_t kWarmUpRounds = 2;
constexpr size_t kLeastRoundsPerHalf = 2;
constexpr double kAllowedGrowthMebibytes = 8;

/// The first hash of each scene, from whichever thread.
class Hashes {
public:
    void check(const std::string& scene, uint64_t hash) {
        const std::lock_guard lock(mutex_);
        ++checked_;
        if (first_.try_emplace(scene, hash).first->second != hash) {
            throw std::runtime_error("the picture of " + scene + " changed");
        }
    }

    [[nodiscard]] size_t checked() const { return checked_; }

private:
    std::mutex mutex_;
    std::map<std::string, uint64_t> first_;
    size_t checked_ = 0;
};

/// One thread's work. It builds each scene afresh at each visit, in an order of its own.
class Visitor {
public:
    /// Even numbers keep one device for the whole soak, and odd ones make a new one each round.
    explicit Visitor(uint32_t number) : keepsDevice_(number % 2 == 0), random_(number + 1) {
        std::erase_if(scenes_, [](const Benchmark& each) { return !each.create; });
    }

    void runRound(Hashes& hashes) {
        if (device_ == nullptr) {
            createDevice();
        }
        std::shuffle(scenes_.begin(), scenes_.end(), random_);
        for (const Benchmark& benchmark : scenes_) {
            const std::unique_ptr<Scene> scene = benchmark.create({*device_, kSmall.extent, kSmall.scale});
            for (uint32_t frame = 0; frame < kFramesPerVisit; ++frame) {
                device_->run([&](VkCommandBuffer commands) { scene->record(commands, static_cast<float>(frame)); });
            }
            hashes.check(benchmark.name, hashOf(scene->picture(), scene->exactResult()));
        }
        if (!keepsDevice_) {
            device_.reset();
        }
    }

private:
    /// With the extensions of every scene. A scene whose extensions the driver lacks is dropped.
    void createDevice() {
        DeviceOptions options = deviceOptions(kSmall);
        for (const Benchmark& benchmark : scenes_) {
            for (const Extension& extension : benchmark.extensions) {
                const auto isSame = [&](const Extension& other) {
                    return std::string_view(other.name) == extension.name;
                };
                if (std::ranges::none_of(options.extensions, isSame)) {
                    options.extensions.push_back(extension);
                }
            }
        }
        device_ = std::make_unique<Device>(options);
        const auto isMissing = [&](const Extension& extension) { return !device_->has(extension.name); };
        std::erase_if(scenes_, [&](const Benchmark& each) { return std::ranges::any_of(each.extensions, isMissing); });
    }

    bool keepsDevice_;
    std::minstd_rand random_;
    std::vector<Benchmark> scenes_ = allBenchmarks();
    std::unique_ptr<Device> device_;
};

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

bool soak(uint32_t seconds, uint32_t threadCount) {
    std::vector<Visitor> visitors;
    for (uint32_t number = 0; number < threadCount; ++number) {
        visitors.emplace_back(number);
    }
    Hashes hashes;
    std::vector<double> mebibytes;
    const auto start = std::chrono::steady_clock::now();
    std::puts("seconds  pictures  resident MiB");
    for (double spent = 0; spent < seconds || mebibytes.size() < kWarmUpRounds + 2 * kLeastRoundsPerHalf;) {
        std::vector<std::future<void>> threads;
        for (Visitor& visitor : visitors) {
            threads.push_back(std::async(std::launch::async, [&] { visitor.runRound(hashes); }));
        }
        for (std::future<void>& thread : threads) {
            thread.get();
        }
        // What the heap merely keeps for reuse is no growth.
        malloc_trim(0);
        mebibytes.push_back(static_cast<double>(residentBytes()) / (1 << 20));
        spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        std::printf("%7.0f  %8zu  %12.1f\n", spent, hashes.checked(), mebibytes.back());
        std::fflush(stdout);
    }
    const auto settled = mebibytes.begin() + kWarmUpRounds;
    const auto middle = settled + (mebibytes.end() - settled) / 2;
    const double growth = median({middle, mebibytes.end()}) - median({settled, middle});
    std::printf(
        "no picture changed; from the first half to the second, memory changed by %+.1f MiB (the limit is %+g)\n",
        growth, kAllowedGrowthMebibytes);
    return growth <= kAllowedGrowthMebibytes;
}

} // namespace
} // namespace scoria::bench

int main(int argumentCount, char** arguments) {
    using namespace scoria;
    if (cli::answerHelpOrVersion("scoria-soak", bench::kUsage, argumentCount, arguments)) {
        return 0;
    }
    const auto seconds = cli::parseNumber(argumentCount > 1 ? arguments[1] : "1200", 0U, UINT32_MAX);
    const auto threads = cli::parseNumber(argumentCount > 2 ? arguments[2] : "3", 1U, 256U);
    if (argumentCount > 3 || !seconds || !threads) {
        std::fputs(bench::kUsage, stderr);
        return 2;
    }
    try {
        return bench::soak(*seconds, *threads) ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scoria-soak: %s\n", error.what());
        return 1;
    }
}
