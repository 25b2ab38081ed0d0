#include "cts-runner/cases/pattern_set.hpp"

#include "cts-runner/cases/spelling.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <re2/re2.h>
#include <re2/set.h>

namespace scoria::cts {
namespace {

constexpr int64_t kMaxAutomatonBytes = 256 << 20;

std::string wildcardToRegex(std::string_view pattern) {
    std::string regex;
    for (const char c : pattern) {
        regex += c == '*' ? ".*" : RE2::QuoteMeta(std::string(1, c));
    }
    return regex;
}

} // namespace

struct PatternSet::Automaton : RE2::Set {
    using Set::Set;
};

PatternSet::PatternSet(std::vector<Pattern> patterns, Syntax syntax) : syntax_(syntax), patterns_(std::move(patterns)) {
    compile();
}

void PatternSet::compile() {
    RE2::Options options;
    options.set_log_errors(false);
    options.set_max_mem(kMaxAutomatonBytes);
    const bool wildcard = syntax_ == Syntax::Wildcard;
    automaton_ = std::make_unique<Automaton>(options, wildcard ? RE2::ANCHOR_BOTH : RE2::UNANCHORED);
    for (const Pattern& pattern : patterns_) {
        std::string error;
        const std::string regex = wildcard ? wildcardToRegex(pattern.text) : pattern.text;
        if (automaton_->Add(pattern.ignoresLetterCase ? "(?i)" + regex : regex, &error) < 0) {
            fail("{}: '{}' is not a regular expression: {}", pattern.origin, printable(pattern.text), printable(error));
        }
    }
    if (!patterns_.empty() && !automaton_->Compile()) {
        fail("{}: there are too many patterns", patterns_.back().origin);
    }
}

PatternSet::~PatternSet() = default;

std::vector<int> PatternSet::matches(std::string_view name) const {
    std::vector<int> indices;
    RE2::Set::ErrorInfo error{RE2::Set::kNoError};
    if (!patterns_.empty()) {
        automaton_->Match({name.data(), name.size()}, &indices, &error);
    }
    if (error.kind != RE2::Set::kNoError) {
        fail("{}: the patterns are too complex to match", patterns_.back().origin);
    }
    return indices;
}

const Pattern* PatternSet::firstMatch(std::string_view name) const {
    const std::vector<int> indices = matches(name);
    return indices.empty() ? nullptr : &patterns_[*std::min_element(indices.begin(), indices.end())];
}

std::vector<std::optional<size_t>> PatternSet::firstCases(const CaseSet& cases) const {
    std::vector<std::optional<size_t>> first(patterns_.size());
    size_t unmatchedCount = first.size();
    for (size_t i = 0; i < cases.size() && unmatchedCount != 0; ++i) {
        for (const int index : matches(cases.name(i))) {
            if (!first[index]) {
                first[index] = i;
                --unmatchedCount;
            }
        }
    }
    return first;
}

std::vector<Pattern> PatternSet::fitTo(const CaseSet& cases) {
    const std::vector<std::optional<size_t>> asTyped = firstCases(cases);
    std::vector<Pattern*> idle;
    std::vector<Pattern> lenient;
    for (size_t i = 0; i < patterns_.size(); ++i) {
        if (!asTyped[i]) {
            idle.push_back(&patterns_[i]);
            lenient.emplace_back(patterns_[i]).ignoresLetterCase = true;
        }
    }
    const std::vector<std::optional<size_t>> inAnyCase = PatternSet(std::move(lenient), syntax_).firstCases(cases);
    std::vector<Pattern> unmatched;
    for (size_t i = 0; i < idle.size(); ++i) {
        Pattern& pattern = *idle[i];
        const std::optional<size_t> example = inAnyCase[i];
        if (!example) {
            unmatched.push_back(pattern);
            continue;
        }
        // OpenCL's "SPIR" in a list of Mesa's must not skip all of spirv_assembly.
        pattern.ignoresLetterCase = syntax_ == Syntax::Wildcard ||
                                    startsWithPackage(pattern.text.substr(pattern.text.starts_with('^') ? 1 : 0));
        note("{}: '{}' matches {} only in another letter case, {}", pattern.origin, oneLine(pattern.text, 200),
             cases.name(*example), pattern.ignoresLetterCase ? "and is used so" : "so it has no effect");
    }
    if (unmatched.size() != idle.size()) {
        compile();
    }
    return unmatched;
}

} // namespace scoria::cts
