#include "results.hpp"

#include "files.hpp"
#include "lines.hpp"
#include "text.hpp"

#include <cstdlib>

namespace scoria::cts {
namespace {

// What a spreadsheet adds: column titles, a line that names the separator, and rows of empty or comment cells.
bool isDecoration(std::string_view line) {
    if (line.starts_with(kPackagePrefix)) {
        return false;
    }
    if (line.starts_with("sep=") || line.starts_with("\"#") || line.find_first_not_of(",;\t\" ") == std::string::npos) {
        return true;
    }
    const std::vector<std::string> fields = csvFields(line);
    return fields.size() > 1 && (equalsIgnoringCase(fields[1], "status") || equalsIgnoringCase(fields[1], "result"));
}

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
    forEachLineOfFile(isFolder(path) ? path + "/results.csv" : path, [&](std::string_view line, Origin origin) {
        if (!isDecoration(line)) {
            const auto [name, result] = parseCsvLine(line, origin);
            results.cases_.add(name, origin);
            byLine.resize(origin.line + 1);
            byLine.back() = results.pack(result);
        }
    });
    results.cases_.sort([&](const std::string& name, Origin first, Origin again) {
        if (byLine[first.line].status != byLine[again.line].status) {
            fail("{}: {} has another status on line {}", again.text(), name, first.line);
        }
    });
    results.rows_.reserve(results.cases_.size());
    for (size_t i = 0; i < results.cases_.size(); ++i) {
        results.rows_.push_back(byLine[results.cases_.origin(i).line]);
    }
    return results;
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

std::string csvLine(std::string_view name, const Result& result) {
    return fmt::format("{},{},{:.3f},{},{}\n", name, nameOf(result.status), result.seconds, nameOf(result.verdict),
                       csvField(result.message));
}

std::pair<std::string, Result> parseCsvLine(std::string_view line, Origin origin) {
    std::vector<std::string> fields = csvFields(line);
    fields.resize(5);
    requireCaseName(fields[0], origin);
    const std::string_view statusText = withoutComment(fields[1]);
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
