#include "expectations.hpp"

#include "lines.hpp"
#include "text.hpp"

namespace scoria::cts {
namespace {

PatternSet readRegexLists(const std::vector<std::string>& paths) {
    std::vector<Pattern> patterns;
    for (const std::string& path : paths) {
        forEachLineOfFile(path, [&](std::string_view line, Origin origin) {
            line = withoutComment(line);
            // Such a line, copied from a baseline, would quietly match nothing.
            if (const auto fields = split(line, ','); fields.size() > 1 && parseStatus(trim(fields[1]))) {
                fail("{}: this list takes regular expressions, with no status after them", origin.text());
            }
            patterns.emplace_back(line, origin);
        });
    }
    return {std::move(patterns), PatternSet::Syntax::Regex};
}

} // namespace

Expectations::Expectations(const ExpectationFiles& files)
    : baseline_(files.baseline.empty() ? Results() : Results::read(files.baseline)),
      skips_(readRegexLists(files.skips)), flakes_(readRegexLists(files.flakes)) {}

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
