// Both tiers, on each instruction set, against the reference on random programs.
#include "random_program.hpp"
#include "reference.hpp"
#include "support.hpp"

#include <catch2/catch.hpp>

#include <bit>
#include <cstdlib>
#include <random>

namespace scoria::test {
namespace {

std::vector<uint32_t> randomInput(uint32_t seed) {
    std::mt19937 random(seed);
    std::vector<uint32_t> input(kInputBytes / 4);
    for (uint32_t& word : input) {
        const auto bits = static_cast<uint32_t>(random());
        const auto kind = random() % 3;
        word = kind == 0   ? bits
               : kind == 1 ? bits % 40
                           : std::bit_cast<uint32_t>(static_cast<float>(bits % 4000) / 8 - 250);
    }
    return input;
}

/// SCORIA_TEST_SEEDS asks for a longer search.
void compareWithReference(Tier tier, uint32_t seedCount) {
    const char* wanted = std::getenv("SCORIA_TEST_SEEDS");
    for (uint32_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : seedCount); ++seed) {
        const ir::Function function = randomProgram(seed);
        const std::vector<uint32_t> input = randomInput(seed);
        std::vector<uint32_t> expected(kOutputBytes / 4, 0x01020304);
        runReference(function, input.data(), expected.data(), kBatchCount);
        for (const Target target : availableTargets()) {
            std::vector<uint32_t> actual(expected.size(), 0x01020304);
            runOn(tier, target, function, input.data(), actual.data(), kBatchCount);
            const size_t firstWrong =
                std::mismatch(actual.begin(), actual.end(), expected.begin()).first - actual.begin();
            CAPTURE(seed, nameOf(target));
            CHECK(firstWrong == expected.size());
        }
    }
}

} // namespace

TEST_CASE("The interpreter runs random programs as the reference does") {
    compareWithReference(Tier::Interpret, 300);
}

TEST_CASE("Quick code runs random programs as the reference does") {
    compareWithReference(Tier::Quick, 300);
}

TEST_CASE("LLVM's code runs random programs as the reference does") {
    compareWithReference(Tier::Jit, 60);
}

} // namespace scoria::test
