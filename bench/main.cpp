// Runs benchmarks on the driver that the Vulkan loader finds, and prints what it measured as `key=value` lines.
#include "cli/installation.hpp"
#include "cli/numbers.hpp"
#include "common/pixel_distance.hpp"
#include "measure.hpp"

#include <getopt.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

namespace scoria::bench {
namespace {

constexpr const char* kUsage = R"(usage: scoria-bench [OPTION]... BENCHMARK...
Measures the driver that the Vulkan loader finds. scripts/bench compares several.

  --list               name the benchmarks, with their groups
  --frames N           frames to time (20)
  --warm-up SECONDS    time spent drawing before them (1)
  --size WIDTHxHEIGHT  of the picture (1920x1080)
  --scale FACTOR       multiplies triangles, draws and elements (1)
  --pictures FOLDER    write each picture to FOLDER/BENCHMARK.png
  --reference FOLDER   compare each picture with FOLDER/BENCHMARK.png
  --validate           turn the validation layer on
  --help, --version
)";

/// A pixel counts as different when a channel is further than this from the reference.
constexpr int kVisibleDifference = 8;

struct Request {
    Options options;
    std::vector<std::string> names;
    std::string pictureFolder;
    std::string referenceFolder;
    bool list = false;
    bool help = false;
    bool version = false;
};

template <typename Number>
Number parseNumber(std::string_view text, const char* what, Number least, Number most) {
    const std::optional<Number> value = cli::parseNumber(text, least, most);
    if (!value) {
        throw std::invalid_argument(std::string(what) + " must be from " + std::to_string(least) + " to " +
                                    std::to_string(most) + ", not '" + std::string(text) + "'");
    }
    return *value;
}

VkExtent2D parseExtent(std::string_view text) {
    const size_t cross = text.find('x');
    if (cross == std::string_view::npos) {
        throw std::invalid_argument("--size must look like 1920x1080");
    }
    return {parseNumber(text.substr(0, cross), "the width", 2U, 8192U),
            parseNumber(text.substr(cross + 1), "the height", 2U, 8192U)};
}

Request parseArguments(int argumentCount, char** arguments) {
    constexpr option kOptions[] = {{"list", no_argument, nullptr, 'l'},
                                   {"help", no_argument, nullptr, 'h'},
                                   {"version", no_argument, nullptr, 'V'},
                                   {"validate", no_argument, nullptr, 'v'},
                                   {"frames", required_argument, nullptr, 'f'},
                                   {"warm-up", required_argument, nullptr, 'w'},
                                   {"size", required_argument, nullptr, 's'},
                                   {"scale", required_argument, nullptr, 'x'},
                                   {"pictures", required_argument, nullptr, 'p'},
                                   {"reference", required_argument, nullptr, 'r'},
                                   {}};
    Request request;
    for (int code = 0; (code = getopt_long(argumentCount, arguments, "", kOptions, nullptr)) != -1;) {
        switch (code) {
        case 'l': request.list = true; break;
        case 'h': request.help = true; break;
        case 'V': request.version = true; break;
        case 'v': request.options.validate = true; break;
        case 'f': request.options.frames = parseNumber(optarg, "--frames", 1U, 1000000U); break;
        case 'w': request.options.warmUpSeconds = parseNumber(optarg, "--warm-up", 0.0F, 3600.0F); break;
        case 's': request.options.extent = parseExtent(optarg); break;
        case 'x': request.options.scale = parseNumber(optarg, "--scale", 0.001F, 16.0F); break;
        case 'p': request.pictureFolder = optarg; break;
        case 'r': request.referenceFolder = optarg; break;
        default: throw std::invalid_argument("see --help");
        }
    }
    request.names.assign(arguments + optind, arguments + argumentCount);
    return request;
}

void printDifference(const Picture& picture, const Picture& reference) {
    if (picture.width != reference.width || picture.height != reference.height) {
        throw std::runtime_error("the reference picture has another size");
    }
    double sum = 0;
    double different = 0;
    for (size_t pixel = 0; pixel < picture.pixels.size(); ++pixel) {
        const int largest = pixelDistance(picture.pixels[pixel], reference.pixels[pixel]);
        sum += largest;
        different += largest > kVisibleDifference ? 1 : 0;
    }
    const auto total = static_cast<double>(picture.pixels.size());
    std::printf("mean_difference=%g\ndifferent_share=%g\n", sum / total, different / total);
}

/// The share of pixels that differ from the one before: 0 for a blank picture.
double detailOf(const Picture& picture) {
    double changes = 0;
    for (size_t pixel = 1; pixel < picture.pixels.size(); ++pixel) {
        changes += picture.pixels[pixel] != picture.pixels[pixel - 1] ? 1 : 0;
    }
    return changes / static_cast<double>(picture.pixels.size());
}

void run(const Benchmark& benchmark, const Request& request) {
    const Measurement result = benchmark.measure(request.options);
    std::printf("benchmark=%s\ndevice=%s\nmilliseconds=%g\npeak_bytes=%" PRIu64 "\nhash=%016" PRIx64 "\ndetail=%g\n",
                benchmark.name.c_str(), result.deviceName.c_str(), result.milliseconds, result.peakBytes, result.hash,
                detailOf(result.picture));
    if (result.fetchLoad.vertices != 0) {
        std::printf("vertices=%" PRIu64 "\nmemcpy_milliseconds=%g\n", result.fetchLoad.vertices,
                    result.memcpyMilliseconds);
    }
    if (result.peakRateMilliseconds != 0) {
        std::printf("peak_rate_milliseconds=%g\n", result.peakRateMilliseconds);
    }
    const std::string file = "/" + benchmark.name + ".png";
    if (!request.referenceFolder.empty()) {
        printDifference(result.picture, readPng(request.referenceFolder + file));
    }
    if (!request.pictureFolder.empty()) {
        writePng(result.picture, request.pictureFolder + file);
    }
    std::puts("");
    std::fflush(stdout);
}

void serve(const Request& request) {
    const std::vector<Benchmark> all = allBenchmarks();
    if (request.help) {
        std::fputs(kUsage, stdout);
        return;
    }
    if (request.version) {
        cli::printVersion("scoria-bench");
        return;
    }
    if (request.list) {
        for (const Benchmark& benchmark : all) {
            std::printf("%-18s %-8s %s\n", benchmark.name.c_str(), benchmark.group.c_str(),
                        benchmark.description.c_str());
        }
        return;
    }
    std::vector<const Benchmark*> chosen;
    for (const std::string& name : request.names) {
        const auto found = std::find_if(all.begin(), all.end(), [&](const auto& each) { return each.name == name; });
        if (found == all.end()) {
            throw std::invalid_argument("no benchmark is called '" + name + "': see --list");
        }
        chosen.push_back(&*found);
    }
    if (chosen.empty()) {
        throw std::invalid_argument("name a benchmark: see --list and --help");
    }
    if (!request.pictureFolder.empty()) {
        std::filesystem::create_directories(request.pictureFolder);
    }
    for (const Benchmark* benchmark : chosen) {
        try {
            run(*benchmark, request);
        } catch (const Unsupported& lack) {
            std::printf("unsupported=%s\n\n", lack.what());
        }
    }
}

} // namespace
} // namespace scoria::bench

int main(int argumentCount, char** arguments) {
    try {
        scoria::bench::serve(scoria::bench::parseArguments(argumentCount, arguments));
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scoria-bench: %s\n", error.what());
        return 1;
    }
}
