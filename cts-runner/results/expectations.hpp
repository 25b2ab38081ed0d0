// What the user expects of a run, from files in deqp-runner's formats: a baseline, skip lists and flake lists.
#pragma once

#include "cts-runner/cases/pattern_set.hpp"
#include "cts-runner/results/results.hpp"

namespace scoria::cts {

struct ExpectationFiles {
    std::string baseline;
    std::vector<std::string> skips;
    std::vector<std::string> flakes;
};

class Expectations {
public:
    explicit Expectations(const ExpectationFiles& files);

    // Takes names and patterns in another letter case to mean these cases, with a note for each.
    void fitTo(const CaseSet& cases);

    const Results& baseline() const { return baseline_; }
    // The result of a case that must not be run.
    std::optional<Result> skipped(std::string_view name) const;
    Verdict judge(std::string_view name, Status status) const;

private:
    Results baseline_;
    PatternSet skips_;
    PatternSet flakes_;
};

} // namespace scoria::cts
