// Matches a name against many patterns in one pass, and remembers where each was written.
#pragma once

#include "error.hpp"

#include <memory>
#include <vector>

namespace scoria::cts {

struct Pattern {
    Pattern(std::string_view text, Origin origin) : text(text), origin(origin.text()) {}

    std::string text;
    std::string origin;
};

class PatternSet {
public:
    enum class Syntax {
        // As in --deqp-case: matches the whole name, and '*' stands for any text.
        Wildcard,
        // As in deqp-runner's lists: a regular expression that matches anywhere in the name.
        Regex,
    };

    PatternSet(std::vector<Pattern> patterns, Syntax syntax);
    ~PatternSet();

    const std::vector<Pattern>& patterns() const { return patterns_; }
    // Indices into patterns().
    std::vector<int> matches(std::string_view name) const;
    // Null if none matches.
    const Pattern* firstMatch(std::string_view name) const;

private:
    struct Automaton;

    std::vector<Pattern> patterns_;
    std::unique_ptr<Automaton> automaton_;
};

} // namespace scoria::cts
