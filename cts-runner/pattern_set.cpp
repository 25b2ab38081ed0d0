#include "pattern_set.hpp"

#include "text.hpp"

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

PatternSet::PatternSet(std::vector<Pattern> patterns, Syntax syntax) : patterns_(std::move(patterns)) {
    RE2::Options options;
    options.set_log_errors(false);
    options.set_max_mem(kMaxAutomatonBytes);
    const bool wildcard = syntax == Syntax::Wildcard;
    automaton_ = std::make_unique<Automaton>(options, wildcard ? RE2::ANCHOR_BOTH : RE2::UNANCHORED);
    for (const Pattern& pattern : patterns_) {
        std::string error;
        if (automaton_->Add(wildcard ? wildcardToRegex(pattern.text) : pattern.text, &error) < 0) {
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

} // namespace scoria::cts
