#include "run/reports/outcome.hpp"

#include <algorithm>
#include <tuple>

namespace scoria::run {
namespace {

constexpr size_t kMaxSuspects = 10;

} // namespace

void Verdict::explain(records::History ofGot) {
    history = std::move(ofGot);
    whyNoHistory.clear();
    const size_t maskWidth = std::max(got.width, expected.width);
    std::vector<Suspect> steps(history.stepBefore.size());
    uint64_t differingCount = 0;
    size_t pixel = 0;
    for (size_t run = 0; run + 1 < history.runs.size(); run += 2) {
        Suspect& step = steps.at(history.runs[run]);
        for (const size_t end = pixel + history.runs[run + 1]; pixel < end; ++pixel) {
            const bool differs = mask.at(pixel / got.width * maskWidth + pixel % got.width) != 0;
            ++(differs ? step.differingCount : step.otherCount);
            differingCount += differs ? 1 : 0;
        }
    }
    suspects.resize(history.writers.size());
    // A pixel that has a step has all those before it, and they have lower numbers.
    for (size_t number = steps.size(); number-- > 1;) {
        const uint32_t writer = history.writerOfStep.at(number);
        for (Suspect* sum : {&steps.at(history.stepBefore[number]), &suspects.at(writer)}) {
            sum->differingCount += steps[number].differingCount;
            sum->otherCount += steps[number].otherCount;
        }
        suspects[writer].writer = writer;
    }
    std::erase_if(suspects, [](const Suspect& suspect) { return suspect.differingCount == 0; });
    // What both sets of pixels have, over what either has. Of equals, a draw comes before a transfer or a clear.
    const auto likeness = [&](const Suspect& suspect) {
        const records::Effect effect = history.writers[suspect.writer].effect;
        return std::tuple(static_cast<double>(suspect.differingCount) /
                              static_cast<double>(differingCount + suspect.otherCount),
                          effect != records::Effect::Copied && effect != records::Effect::Cleared, suspect.writer);
    };
    std::ranges::sort(suspects, std::greater(), likeness);
    suspects.resize(std::min(suspects.size(), kMaxSuspects));
}

std::string Verdict::describeSuspect() const {
    if (suspects.empty()) {
        return "";
    }
    const Suspect& first = suspects.front();
    const records::Writer& writer = history.writers[first.writer];
    const char* verb = writer.effect == records::Effect::MayHaveStored ? "may have written "
                       : writer.effect == records::Effect::Shaded      ? "shaded, and did not change, "
                                                                       : "wrote ";
    return "the likeliest cause is " + writer.describe() + ": it " + verb + std::to_string(first.differingCount) +
           " of the pixels that differ, and " + std::to_string(first.otherCount) + " that do not";
}

} // namespace scoria::run
