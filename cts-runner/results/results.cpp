#include "cts-runner/results/results.hpp"

#include "cts-runner/cases/spelling.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/lines.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>

namespace scoria::cts {
namespace {

// What a spreadsheet adds: column titles, a line that names the separator, and rows of empty or comment cells.
bool isDecoration(std::string_view line) {
    if (startsWithPackage(withoutWrapping(line))) {
        return false;
    }
    if (line.starts_with("sep=") || line.starts_with("\"#") || line.find_first_not_of(",;\t\" ") == std::string::npos) {
        return true;
    }
    const std::vector<std::string> fields = csvFields(line);
    const auto isTitle = [](std::string_view field) {
        return equalsIgnoringCase(field, "status") || equalsIgnoringCase(field, "result");
    };
    return fields.size() > 1 && std::ranges::any_of(fields, isTitle) && std::ranges::none_of(fields, startsWithPackage);
}

std::string_view statusTextOf(std::string_view field) {
    return withoutWrapping(withoutComment(field));
}

// A table may have gained a column, or have them in another order. One name and one status still leave no doubt, and
// are then all that is kept.
void putNameAndStatusFirst(std::vector<std::string>& fields) {
    const auto isName = [](std::string_view field) { return startsWithPackage(withoutWrapping(field)); };
    const auto isStatus = [](std::string_view field) { return parseStatus(statusTextOf(field)).has_value(); };
    const bool isInOrder = fields.size() > 1 && isName(fields[0]) && !fields[1].empty();
    if (!isInOrder && std::ranges::count_if(fields, isName) == 1 && std::ranges::count_if(fields, isStatus) == 1) {
        fields = {*std::ranges::find_if(fields, isName), *std::ranges::find_if(fields, isStatus)};
    }
}

// Counts the lines of other suites, for one note. It names each suite's first line, in case that is a mistyped one.
class OtherSuites {
public:
    // False, and nothing is counted, unless the line is a result of another suite.
    bool take(std::string_view line, Origin origin) {
        if (line.starts_with(kPackagePrefix)) {
            return false;
        }
        line = withoutWrapping(line);
        const std::string_view suite = otherSuiteOf(line);
        if (suite.empty() || !hasStatusField(line)) {
            return false;
        }
        ++lineCount_;
        if (seen_.emplace(suite).second && seen_.size() <= kMaxShown) {
            shown_ += fmt::format("{}{} (from line {})", shown_.empty() ? "" : ", ", oneLine(suite, 40), origin.line);
        }
        return true;
    }

    void report(const std::string& path, size_t usedCount) const {
        if (lineCount_ != 0) {
            note("{}: using {} of dEQP-VK, and skipping {} of other suites: {}{}", path, lines(usedCount),
                 lines(lineCount_), shown_, seen_.size() > kMaxShown ? " and more" : "");
        }
    }

private:
    static constexpr size_t kMaxShown = 20;

    static std::string lines(size_t count) { return fmt::format("{} line{}", count, count == 1 ? "" : "s"); }

    size_t lineCount_ = 0;
    std::set<std::string> seen_;
    std::string shown_;
};

} // namespace

std::string describe(const Result& result) {
    std::string text(nameOf(result.status));
    // That a failure was not expected goes without saying.
    if (result.verdict != Verdict::Ok && !(result.verdict == Verdict::Regression && hasFailed(result.status))) {
        text += fmt::format(" ({})", nameOf(result.verdict));
    }
    return result.message.empty() ? text : text + ": " + result.message;
}

Results Results::read(const std::string& path) {
    Results results;
    std::deque<Row> byLine;
    OtherSuites others;
    const std::string file = isFolder(path) ? path + "/results.csv" : path;
    forEachLineOfFile(file, [&](std::string_view line, Origin origin) {
        if (!isDecoration(line) && !others.take(line, origin)) {
            const auto [name, result] = parseCsvLine(line, origin);
            results.cases_.add(name, origin);
            byLine.resize(origin.line + 1);
            byLine.back() = results.pack(result);
        }
    });
    others.report(file, results.cases_.size());
    results.arrange(byLine);
    return results;
}

void Results::arrange(const std::deque<Row>& byLine) {
    cases_.sort([&](const std::string& name, Origin first, Origin again) {
        if (byLine[first.line].status != byLine[again.line].status) {
            fail("{}: {} has another status on line {}", again.text(), name, first.line);
        }
    });
    rows_.resize(cases_.size());
    for (size_t i = 0; i < cases_.size(); ++i) {
        rows_[i] = byLine[cases_.origin(i).line];
    }
}

void Results::spellAs(const CaseSet& known) {
    constexpr size_t kMaxNotes = 20;
    const std::map<size_t, size_t> renamed = findInOtherLetterCase(cases_, known);
    if (renamed.empty()) {
        return;
    }
    CaseSet cases;
    std::deque<Row> byLine;
    size_t noteCount = 0;
    for (size_t i = 0; i < size(); ++i) {
        const Origin origin = cases_.origin(i);
        const auto other = renamed.find(i);
        cases.add(other == renamed.end() ? cases_.name(i) : known.name(other->second), origin);
        if (other != renamed.end() && ++noteCount <= kMaxNotes) {
            note("{}: taking {} to mean {}", origin.text(), cases_.name(i), known.name(other->second));
        }
        byLine.resize(std::max<size_t>(byLine.size(), origin.line + 1));
        byLine[origin.line] = rows_[i];
    }
    if (noteCount > kMaxNotes) {
        note("and so for {} more names in another letter case", noteCount - kMaxNotes);
    }
    cases_ = std::move(cases);
    arrange(byLine);
}

Result Results::operator[](size_t index) const {
    const Row& row = rows_[index];
    return {row.status, row.verdict, row.seconds, std::string(messages_[row.message])};
}

Status Results::statusOf(std::string_view name) const {
    const std::optional<size_t> index = cases_.find(name);
    return index ? rows_[*index].status : Status::NotRun;
}

Results::Row Results::pack(const Result& result) {
    return {result.status, result.verdict, result.seconds, messages_.intern(result.message)};
}

void Totals::add(const Result& result) {
    ++byStatus[static_cast<size_t>(result.status)];
    ++cases;
    unexpected += isUnexpected(result.verdict) ? 1 : 0;
    seconds += result.seconds;
}

std::string Totals::text() const {
    std::string text = fmt::format("Pass {}", (*this)[Status::Pass]);
    for (const Status status : kOutcomes) {
        if (status != Status::Pass && (*this)[status] != 0) {
            text += fmt::format(", {} {}", nameOf(status), (*this)[status]);
        }
    }
    return text;
}

Totals totalsOf(const Results& results) {
    Totals totals;
    for (size_t i = 0; i < results.size(); ++i) {
        const Result result = results[i];
        if (result.status != Status::NotRun && result.verdict != Verdict::Unconfirmed) {
            totals.add(result);
        }
    }
    return totals;
}

bool hasStatusField(std::string_view line) {
    for (size_t end = line.find_first_of(",;\t"); end != std::string_view::npos;) {
        line.remove_prefix(end + 1);
        end = line.find_first_of(",;\t");
        if (parseStatus(statusTextOf(line.substr(0, end)))) {
            return true;
        }
    }
    return false;
}

std::string csvLine(std::string_view name, const Result& result) {
    return fmt::format("{},{},{:.3f},{},{}\n", name, nameOf(result.status), result.seconds, nameOf(result.verdict),
                       csvField(result.message));
}

std::pair<std::string, Result> parseCsvLine(std::string_view line, Origin origin) {
    std::vector<std::string> fields = csvFields(line);
    if (fields.size() == 1) {
        // A spreadsheet that took the line for one cell has put all of it in quotes.
        fields = csvFields(fields[0]);
    }
    putNameAndStatusFirst(fields);
    fields.resize(5);
    fields[0] = tidyName(fields[0]);
    requireCaseName(fields[0], origin);
    const std::string_view statusText = statusTextOf(fields[1]);
    const std::optional<Status> status = parseStatus(statusText);
    if (!status) {
        fail(
            "{}: '{}' is not a status; write CASE,STATUS with Pass, Warn, Skip, Flake, Fail, Crash, Timeout or Missing",
            origin.text(), oneLine(statusText, 100));
    }
    return {fields[0], Result{.status = *status,
                              .verdict = parseVerdict(fields[3]).value_or(Verdict::Ok),
                              .seconds = std::strtof(fields[2].c_str(), nullptr),
                              .message = printable(fields[4])}};
}

} // namespace scoria::cts
