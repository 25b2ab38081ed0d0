// Turns patterns, case lists and subsets into the set of cases they name. Exact names are taken on trust, so only
// wildcards need deqp-vk to list anything.
#pragma once

#include "cts-runner/cases/case_set.hpp"
#include "cts-runner/deqp/deqp.hpp"
#include "cts-runner/results/results.hpp"

namespace scoria::cts {

struct SelectionOptions {
    std::vector<std::string> patterns;
    std::vector<std::string> caseLists;
    std::vector<std::string> subsets;
    std::vector<std::string> excludes;
    // Zero takes every case.
    size_t sample = 0;
    uint64_t seed = 0;
};

// "core, draw, ..."
std::string subsetNames();

// Throws if the selection, or one of the user's patterns, matches nothing. Unless a sample is taken, a case that passed
// in `baseline` and fits a pattern is selected even if deqp-vk no longer has it, so that its loss shows.
CaseSet selectCases(const SelectionOptions& options, const Deqp& deqp, const Results& baseline);

// Names each case that the user wrote and deqp-vk lacks, and throws if there is one.
void requireKnownCases(const CaseSet& cases, const Deqp& deqp);

} // namespace scoria::cts
