#include "trial.hpp"

#include "support/observation.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

namespace scoria::differential {
namespace {

// One that the CPU lacks gets a warning, and its best in that one's place.
#if defined(__aarch64__)
constexpr const char* kIsas[] = {"portable", "neon"};
#else
constexpr const char* kIsas[] = {"portable", "avx2", "avx512"};
#endif
constexpr uint32_t kOptimizedPercent = 5;

const char* const kOnlyRevision = std::getenv("SCORIA_ARITHMETIC");

Path referenceFor(uint32_t revision) {
    return {"interpret", "", revision, true};
}

/// A seed's choices of how to run, which are independent of those that make its program.
struct Route {
    explicit Route(uint32_t seed) : random(~uint64_t{seed}) {}

    Random random;
    uint32_t llvmPercentile = random.below(100);
    uint32_t isa = std::min<uint32_t>(random.below(3), std::size(kIsas) - 1);
    /// Portable code takes several times as long to compile.
    uint32_t llvmIsa = std::min<uint32_t>(random.oneOf({0, 1, 1, 2, 2}), std::size(kIsas) - 1);
    bool optimize = random.percent(kOptimizedPercent);
    uint32_t minorVersion = random.between(4, 6);
    uint32_t revision = kOnlyRevision != nullptr ? std::stoul(kOnlyRevision) : random.oneOf({1, 2, 2, 2});
};

std::vector<Path> pathsOf(uint32_t seed, const Options& options) {
    const Route route(seed);
    std::vector<Path> paths;
    for (const std::string tier : {"interpret", "jit"}) {
        for (uint32_t isa = 0; isa < std::size(kIsas); ++isa) {
            const bool compiles = isa == route.llvmIsa && route.llvmPercentile < options.llvmPercent;
            if (options.allPaths || (tier == "jit" ? compiles : isa == route.isa)) {
                paths.push_back({tier, kIsas[isa], route.revision});
            }
        }
    }
    paths.push_back({"quick", kIsas[1], route.revision});
    return paths;
}

std::string brokenClaim(const Outputs& outputs) {
    return outputs.back().bytes.front() != 0 ? "a load missed the shader's own store" : "";
}

} // namespace

Trials::Trials(const Options& options)
    : options_(options), formats_(machine(referenceFor(1), false).device().physical()) {}

Machine& Trials::machine(const Path& path, bool robust) {
    if (const auto found = machines_.find({path, robust}); found != machines_.end()) {
        return found->second;
    }
    const bool foreign = path.isReference && !options_.reference.empty();
    std::optional<test::Setting> driver;
    if (foreign) {
        driver.emplace("VK_DRIVER_FILES", options_.reference);
    }
    std::optional<test::Setting> plain;
    if (path.isReference && !foreign) {
        plain.emplace("SCORIA_DEBUG", "plain");
    }
    const test::Setting settings[] = {{"SCORIA_TIER", path.tier},
                                      {"SCORIA_ISA", path.isa},
                                      {"SCORIA_ARITHMETIC", std::to_string(path.revision)},
                                      {"SCORIA_THREADS", path.isReference ? "1" : "3"},
                                      {"SCORIA_CACHE", "off"}};
    const harness::Extension floatAtomics = {
        VK_EXT_SHADER_ATOMIC_FLOAT_EXTENSION_NAME,
        VkPhysicalDeviceShaderAtomicFloatFeaturesEXT{
            .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_FEATURES_EXT,
            .shaderBufferFloat32Atomics = VK_TRUE,
            .shaderBufferFloat32AtomicAdd = VK_TRUE}};
    const test::GpuOptions wanted = {test::Api::Recent, robust, options_.validate, {floatAtomics}};
    return machines_.try_emplace({path, robust}, std::make_shared<test::Gpu>(wanted)).first->second;
}

Verdict Trials::run(uint32_t seed) {
    Pruning none;
    return run(seed, none, pathsOf(seed, options_));
}

Verdict Trials::run(uint32_t seed, Pruning& pruning, const std::vector<Path>& paths) {
    const Route route(seed);
    const bool translates = !options_.translator.empty();
    Verdict verdict = {generate({seed, translates}, formats_, pruning),
                       {translates ? 3 : route.minorVersion, route.optimize && !translates, options_.translator}};
    const Program& program = verdict.program;
    if (options_.show) {
        fmt::print("{}\n", describe(program));
        std::fflush(stdout);
    }
    alarm(options_.patienceSeconds);
    if (auto modules = compile(program, verdict.toolchain)) {
        verdict.modules = std::move(*modules);
        try {
            compare(verdict, route.revision, paths);
        } catch (const std::runtime_error& error) {
            verdict.difference = error.what();
        }
    }
    alarm(0);
    return verdict;
}

void Trials::compare(Verdict& verdict, uint32_t revision, const std::vector<Path>& paths) {
    const Program& program = verdict.program;
    verdict.expected = machine(referenceFor(revision), program.robust).run(program, verdict.modules);
    for (const Path& path : paths) {
        verdict.paths.push_back(path);
        const Outputs actual = machine(path, program.robust).run(program, verdict.modules);
        std::string difference = brokenClaim(actual);
        difference = difference.empty() ? firstDifference(verdict.expected, actual) : difference;
        if (!difference.empty()) {
            verdict.difference = fmt::format("{} on {}, revision {}: {}", path.tier, path.isa, revision, difference);
            return;
        }
    }
}

Verdict Trials::reduce(uint32_t seed, Verdict verdict) {
    const std::vector<Path> paths(verdict.paths.end() - (verdict.paths.empty() ? 0 : 1), verdict.paths.end());
    Pruning pruning;
    for (uint32_t number = 0; number == 0 || number < pruning.expansions; ++number) {
        pruning.leftOut.insert(number);
        // Many lie inside what is left out already.
        const Program smaller = generate({seed, !options_.translator.empty()}, formats_, pruning);
        if (std::ranges::equal(smaller.shaders, verdict.program.shaders, {}, &Shader::glsl, &Shader::glsl)) {
            continue;
        }
        if (Verdict attempt = run(seed, pruning, paths); !attempt.difference.empty()) {
            verdict = std::move(attempt);
        } else {
            pruning.leftOut.erase(number);
        }
    }
    return verdict;
}

std::string firstDifference(const Outputs& expected, const Outputs& actual) {
    for (size_t index = 0; index < expected.size(); ++index) {
        const auto& [name, itemBytes, bytes] = expected[index];
        if (bytes == actual[index].bytes) {
            continue;
        }
        const auto item = [&, size = itemBytes](const Outputs& outputs, size_t at) {
            return std::span(outputs[index].bytes).subspan(at * size, size);
        };
        std::vector<size_t> wrong;
        for (size_t at = 0; at < bytes.size() / itemBytes; ++at) {
            if (!std::ranges::equal(item(expected, at), item(actual, at))) {
                wrong.push_back(at);
            }
        }
        return fmt::format("{} of {} items of {} differ; item {} has the bytes {:02x}, not {:02x}", wrong.size(),
                           bytes.size() / itemBytes, name, wrong[0], fmt::join(item(actual, wrong[0]), ""),
                           fmt::join(item(expected, wrong[0]), ""));
    }
    return "";
}

bool isVaried(const Outputs& outputs) {
    if (outputs.empty()) {
        return false;
    }
    constexpr size_t kMany = 8;
    const Output& output = outputs.front();
    std::set<std::string_view> items;
    for (size_t at = 0; at < output.bytes.size() && items.size() < kMany; at += output.itemBytes) {
        items.emplace(reinterpret_cast<const char*>(&output.bytes[at]), output.itemBytes);
    }
    return items.size() == kMany;
}

} // namespace scoria::differential
