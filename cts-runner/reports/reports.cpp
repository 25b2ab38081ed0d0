#include "cts-runner/reports/reports.hpp"

#include "cts-runner/reports/html_report.hpp"
#include "cts-runner/support/text.hpp"

namespace scoria::cts {
namespace {

void writeCsvFiles(const std::string& folder, const Results& results) {
    AtomicFile all(folder + "/results.csv");
    AtomicFile failures(folder + "/failures.csv");
    // The titles are a comment, or deqp-runner would take them for a case.
    all.write("#case,status,seconds,verdict,message\n");
    for (size_t i = 0; i < results.size(); ++i) {
        const std::string name = results.cases().name(i);
        const Result result = results[i];
        all.write(csvLine(name, result));
        if (hasFailed(result.status) && result.verdict != Verdict::KnownFlake) {
            failures.write(fmt::format("{},{}\n", name, nameOf(result.status)));
        }
    }
    all.commit();
    failures.commit();
}

bool countsAsSkipped(const Result& result) {
    return !isUnexpected(result.verdict) && !hasPassed(result.status);
}

std::string junitCase(const RunInfo& info, const std::string& name, const Result& result) {
    const size_t dot = name.rfind('.');
    const std::string start = fmt::format(R"(<testcase classname="{}" name="{}" time="{:.3f}")", name.substr(0, dot),
                                          name.substr(dot + 1), result.seconds);
    if (result.status == Status::Pass && !isUnexpected(result.verdict)) {
        return start + "/>\n";
    }
    const std::string message = escapeMarkup(describe(result));
    if (isUnexpected(result.verdict)) {
        return fmt::format("{}><failure type=\"{}\" message=\"{}\">{}\n{}</failure></testcase>\n", start,
                           nameOf(result.status), message, message, escapeMarkup(info.deqp.repeatCommand(name)));
    }
    if (countsAsSkipped(result)) {
        return fmt::format("{}><skipped message=\"{}\"/></testcase>\n", start, message);
    }
    return fmt::format("{}><system-out>{}</system-out></testcase>\n", start, message);
}

void writeJunit(const std::string& folder, const RunInfo& info, const Results& results) {
    const Totals totals = totalsOf(results);
    size_t skipped = 0;
    for (size_t i = 0; i < results.size(); ++i) {
        skipped += countsAsSkipped(results[i]) ? 1 : 0;
    }
    AtomicFile file(folder + "/junit.xml");
    file.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    file.write(fmt::format("<testsuite name=\"Vulkan CTS on {}\" tests=\"{}\" failures=\"{}\" errors=\"0\" "
                           "skipped=\"{}\" time=\"{:.3f}\">\n",
                           escapeMarkup(info.device), totals.cases, totals.unexpected, skipped, totals.seconds));
    for (size_t i = 0; i < results.size(); ++i) {
        file.write(junitCase(info, results.cases().name(i), results[i]));
    }
    file.write("</testsuite>\n</testsuites>\n");
    file.commit();
}

void printSection(const Results& results, std::string_view title, size_t limit, bool (*belongs)(const Result&)) {
    size_t count = 0;
    for (size_t i = 0; i < results.size(); ++i) {
        const Result result = results[i];
        if (!belongs(result)) {
            continue;
        }
        if (count++ == 0) {
            fmt::print("{}:\n", title);
        }
        if (count <= limit) {
            fmt::print("  {}\n      {}\n", results.cases().name(i), describe(result));
        }
    }
    if (count > limit) {
        fmt::print("  and {} more\n", count - limit);
    }
}

} // namespace

void writeReports(const std::string& folder, RunInfo info, const Results& results) {
    writeCsvFiles(folder, results);
    writeJunit(folder, info, results);
    writeHtmlReport(folder, info, results);
    info.complete = true;
    info.write(folder);
}

void printSummary(const Results& results, size_t limit) {
    printSection(results, "Flakes", limit, [](const Result& result) { return result.status == Status::Flake; });
    printSection(results, "Unexpected", limit, [](const Result& result) { return isUnexpected(result.verdict); });
    const Totals totals = totalsOf(results);
    fmt::print("{} of {} cases: {}. {}\n", totals.cases, results.size(), totals.text(),
               totals.unexpected == 0 ? "Nothing unexpected." : fmt::format("{} unexpected.", totals.unexpected));
}

} // namespace scoria::cts
