// Every fast path gives the bytes of the plainest one, on seeded random programs.
#include "trial.hpp"

#include "base/hash.hpp"

#include <catch2/catch.hpp>

#include <iostream>

namespace scoria::differential {
namespace {

/// A line for scripts/differential. It is flushed, so that it tells which seed crashed.
void report(const char* event, uint32_t seed, const std::string& detail = "") {
    if (options().progress) {
        std::cout << "@ " << event << " " << seed << " " << detail << std::endl;
    }
}

void reportFailure(Trials& trials, uint32_t seed, Verdict verdict) {
    report("differs", seed, verdict.difference);
    if (options().progress) {
        return;
    }
    if (options().reduce) {
        verdict = trials.reduce(seed, std::move(verdict));
    }
    // Catch2 would wrap the shaders' lines.
    std::cout << describe(verdict.program);
    for (const Module& module : verdict.modules) {
        // What another tool made of the GLSL cannot be guessed.
        std::cout << (verdict.toolchain.optimize || !verdict.toolchain.translator.empty() ? disassemble(module) : "");
    }
    FAIL_CHECK("seed " << seed << ", " << verdict.difference << "\nRepeat it with --first " << seed
                       << " --count 1 --all-paths --reduce");
}

/// Of the program and of its results, for runs that cannot share a process, such as those of two architectures.
std::string digestsOf(const Verdict& verdict) {
    const std::string text = describe(verdict.program);
    Hash hash;
    for (const Output& output : verdict.expected) {
        hash = hash.withBytes(std::as_bytes(std::span(output.bytes)));
    }
    return std::to_string(Hash().withBytes(std::as_bytes(std::span(text))).high) + " " + std::to_string(hash.high);
}

std::string labelsOf(const Verdict& verdict) {
    if (verdict.modules.empty()) {
        return "uncompiled";
    }
    std::string labels = verdict.program.pass ? "passes" : "dispatches";
    labels += isVaried(verdict.expected) ? " varied" : "";
    labels += verdict.toolchain.optimize ? " spirv-opt" : "";
    for (const Path& path : verdict.paths) {
        labels += " " + path.tier + "-" + path.isa;
    }
    return labels;
}

} // namespace

TEST_CASE("random programs give the same bytes on every path", "[seeds]") {
    Trials trials(options());
    uint32_t varied[2] = {};
    for (uint32_t seed = options().first; seed - options().first < options().count; ++seed) {
        INFO("seed " << seed);
        report("begins", seed);
        Verdict verdict = trials.run(seed);
        report("ends", seed, labelsOf(verdict));
        report("gives", seed, digestsOf(verdict));
        varied[seed % 2] += isVaried(verdict.expected) ? 1 : 0;
        for (const Module& module : verdict.modules) {
            // A long search checks only the modules that it would blame the driver for.
            if (!options().progress || !verdict.difference.empty()) {
                const std::string faults = faultsOf(module);
                INFO(faults);
                REQUIRE(faults.empty());
            }
        }
        if (!verdict.difference.empty()) {
            reportFailure(trials, seed, std::move(verdict));
        }
    }
    // Agreeing on nothing would prove nothing. The script judges that over all its processes.
    if (options().count >= 300 && options().translator.empty() && !options().progress) {
        CHECK(varied[0] > options().count * 0.5 * 0.9);
        CHECK(varied[1] > options().count * 0.5 * 0.65);
    }
}

TEST_CASE("the first 300 seeds fetch every vertex format") {
    const Trials trials({});
    std::set<VkFormat> fetched;
    for (uint32_t seed = 1; seed < 300; seed += 2) {
        Pruning none;
        const Program program = generate({seed}, trials.formats(), none);
        for (const auto& attribute : program.pass->input.attributes) {
            fetched.insert(attribute.format);
        }
    }
    CHECK(fetched.size() > 100);
    CHECK(fetched == std::set(trials.formats().attributes.begin(), trials.formats().attributes.end()));
}

TEST_CASE("a seed always gives the same program and bytes, and one wrong bit in any output is a difference") {
    Trials trials({.llvmPercent = 0});
    for (uint32_t seed = 0; seed < 8; ++seed) {
        const Verdict first = trials.run(seed);
        const Verdict second = trials.run(seed);
        CHECK(describe(first.program) == describe(second.program));
        CHECK(firstDifference(first.expected, second.expected).empty());
        for (size_t index = 0; index < first.expected.size(); ++index) {
            Outputs wrong = first.expected;
            wrong[index].bytes.back() ^= 1;
            CHECK_THAT(firstDifference(first.expected, wrong), Catch::Contains(wrong[index].name));
        }
    }
}

} // namespace scoria::differential
