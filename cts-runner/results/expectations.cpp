#include "cts-runner/results/expectations.hpp"

#include "cts-runner/cases/spelling.hpp"
#include "cts-runner/support/lines.hpp"
#include "cts-runner/support/text.hpp"

namespace scoria::cts {
namespace {

// Whether it asks for a character that no case name has. Brackets and braces may hold such, as in "{1,3}".
bool hasStrayCharacter(std::string_view regex) {
    bool isEnclosed = false;
    for (const char c : regex) {
        isEnclosed = c == '[' || c == '{' || (isEnclosed && c != ']' && c != '}');
        const bool isStray =
            std::string_view(" \t,;\"'").find(c) != std::string_view::npos || static_cast<unsigned char>(c) >= 0x80;
        if (isStray && !isEnclosed) {
            return true;
        }
    }
    return false;
}

PatternSet readRegexLists(const std::vector<std::string>& paths) {
    std::vector<Pattern> patterns;
    for (const std::string& path : paths) {
        forEachLineOfFile(path, [&](std::string_view line, Origin origin) {
            line = withoutWrapping(withoutComment(line));
            // Such a line, copied from a baseline, would quietly match nothing.
            if (hasStatusField(line)) {
                fail("{}: this list takes regular expressions, with no status after them", origin.text());
            }
            // Mesa's lists hold piglit's names too, which have an '@', and often spaces.
            if (hasStrayCharacter(line) && line.find('@') == std::string_view::npos) {
                note("{}: '{}' has a character that no case name has; write one regular expression on each line",
                     origin.text(), oneLine(line, 200));
            }
            // An empty expression would match every case.
            if (!line.empty()) {
                patterns.emplace_back(line, origin);
            }
        });
    }
    return {std::move(patterns), PatternSet::Syntax::Regex};
}

} // namespace

Expectations::Expectations(const ExpectationFiles& files)
    : baseline_(files.baseline.empty() ? Results() : Results::read(files.baseline)),
      skips_(readRegexLists(files.skips)), flakes_(readRegexLists(files.flakes)) {}

void Expectations::fitTo(const CaseSet& cases) {
    baseline_.spellAs(cases);
    // One list serves many selections, so a pattern may well match nothing.
    skips_.fitTo(cases);
    flakes_.fitTo(cases);
}

std::optional<Result> Expectations::skipped(std::string_view name) const {
    const Pattern* pattern = skips_.firstMatch(name);
    if (pattern == nullptr) {
        return std::nullopt;
    }
    return Result{.status = Status::Skip, .verdict = Verdict::Excluded, .message = "Skipped by " + pattern->origin};
}

Verdict Expectations::judge(std::string_view name, Status status) const {
    const Verdict verdict = compareStatus(baseline_.statusOf(name), status);
    // Being flaky excuses passing and failing, but not going missing or unsupported.
    const bool isExcusable = isUnexpected(verdict) && status != Status::Missing && status != Status::Skip;
    if ((isExcusable || status == Status::Flake) && flakes_.firstMatch(name) != nullptr) {
        return Verdict::KnownFlake;
    }
    return verdict;
}

} // namespace scoria::cts
