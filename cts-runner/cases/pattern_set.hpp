// Matches a name against many patterns in one pass, and remembers where each was written.
#pragma once

#include "cts-runner/cases/case_set.hpp"

#include <memory>
#include <vector>

namespace scoria::cts {

struct Pattern {
    Pattern(std::string_view text, Origin origin) : text(text), origin(origin.text()) {}

    std::string text;
    std::string origin;
    bool ignoresLetterCase = false;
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

    // Looks at each pattern that matches none of `cases`. One that would in another letter case is named in a note,
    // and ignores letter case from now on, unless it is a regular expression that may be meant for another suite.
    // Returns the rest of them.
    std::vector<Pattern> fitTo(const CaseSet& cases);

private:
    struct Automaton;

    void compile();
    // For each pattern, the first of `cases` that it matches.
    std::vector<std::optional<size_t>> firstCases(const CaseSet& cases) const;

    Syntax syntax_;
    std::vector<Pattern> patterns_;
    std::unique_ptr<Automaton> automaton_;
};

} // namespace scoria::cts
