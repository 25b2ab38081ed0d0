// The parsers of the CTS runner. The first byte picks one, and the rest is the file that it reads. Each may refuse
// with std::runtime_error, and what it accepts must survive being written and read again.
#include "cts-runner/cases/spelling.hpp"
#include "cts-runner/reports/reports.hpp"
#include "cts-runner/results/case_log.hpp"
#include "cts-runner/results/expectations.hpp"
#include "cts-runner/running/selection.hpp"
#include "cts-runner/support/text.hpp"
#include "fuzz/target.hpp"

#include <algorithm>

namespace scoria::fuzz {
namespace {

using namespace cts;

constexpr const char* kCase = "dEQP-VK.api.smoke.triangle";

std::string fileWith(std::string_view text, const std::string& name = "input") {
    const std::string path = scratchFolder() + "/" + name;
    writeScratchFile(path, std::as_bytes(std::span(text)));
    return path;
}

Results resultsOfOneCase() {
    CaseSet cases;
    cases.add(kCase);
    cases.sort();
    return Results(std::move(cases));
}

void expectSameAfterCsv(const std::string& name, const Result& result) {
    const std::string line = csvLine(name, result);
    expect(line.find_first_of("\r\n") == line.size() - 1, "a result takes one line");
    try {
        const auto [readName, read] = parseCsvLine(trim(line), {});
        expect(readName == name && read.status == result.status && read.verdict == result.verdict,
               "a result is read as it was written");
    } catch (const std::runtime_error& error) {
        expect(false, error.what());
    }
}

/// A wildcard would start deqp-vk, and a path could name a list outside the scratch folder. Patterns come below.
void readCaseList(std::string_view text) {
    std::string list(text);
    std::ranges::replace_if(list, [](char c) { return c == '*' || c == '/'; }, 'x');
    fileWith(kCase, "nested.txt");
    const CaseSet cases = selectCases({.caseLists = {fileWith(list, "list.txt")}}, {}, {});
    for (size_t i = 0; i < cases.size(); ++i) {
        expect(isCaseName(cases.name(i)) && cases.find(cases.name(i)) == i, "each listed case is found");
        expect(cases.name(i).starts_with(cases.branches()(i)), "a case lies in its branch");
    }
}

void readWildcards(std::string_view text) {
    SelectionOptions options = {.patterns = {kCase, "dEQP-VK.other"}};
    forEachLineOfText(text, "patterns", [&](std::string_view line, Origin) { options.excludes.emplace_back(line); });
    expect(selectCases(options, {}, {}).size() <= 2, "an exclusion adds no case");
}

void readSkipList(std::string_view text) {
    Expectations expectations({.skips = {fileWith(text)}});
    const bool isSkippedAsTyped = expectations.skipped(kCase).has_value();
    expectations.fitTo(resultsOfOneCase().cases());
    expect(expectations.skipped(kCase) || !isSkippedAsTyped, "ignoring letter case undoes no match");
    if (const std::optional<Result> result = expectations.skipped(kCase)) {
        expectSameAfterCsv(kCase, *result);
    }
}

/// Baselines have this form too.
void readResults(std::string_view text) {
    Results results = Results::read(fileWith(text));
    const Status asTyped = results.statusOf(kCase);
    results.spellAs(resultsOfOneCase().cases());
    expect(asTyped == Status::NotRun || results.statusOf(kCase) == asTyped, "a name that was right keeps its status");
    for (size_t i = 0; i < results.size(); ++i) {
        const std::string name = results.cases().name(i);
        expect(name == kCase || !equalsIgnoringCase(name, kCase), "no other spelling of a known case is left");
        expectSameAfterCsv(name, results[i]);
    }
    writeReports(scratchFolder(), {}, results);
}

void readLog(std::string_view text) {
    LogFollower follower(fileWith(""));
    fileWith(text.substr(0, text.size() / 2));
    std::vector<CaseRun> runs = follower.read();
    fileWith(text);
    std::ranges::move(follower.read(), std::back_inserter(runs));
    Results results = resultsOfOneCase();
    for (const CaseRun& run : runs) {
        expectSameAfterCsv(kCase, run.result);
        results.set(0, {run.result.status, Verdict::Regression, run.result.seconds, run.result.message});
    }
    RunFolder(scratchFolder()).saveLogs({.name = kCase, .log = std::string(text), .output = std::string(text)});
    writeReports(scratchFolder(), {.device = follower.deviceName()}, results);
    expect(readFile(scratchFolder() + "/report.html").find("<script") == std::string::npos, "a log stays text");
    removeRecursively(scratchFolder() + "/logs");
}

void readJournal(std::string_view text) {
    fileWith(text, "journal.csv");
    Results results = resultsOfOneCase();
    RunFolder(scratchFolder()).replay(results);
    if (results[0].status != Status::NotRun) {
        expectSameAfterCsv(kCase, results[0]);
    }
}

void readRunInfo(std::string_view text) {
    fileWith(text, "run.json");
    const RunInfo info = RunInfo::read(scratchFolder());
    expect(info.shard.index >= 1 && info.shard.index <= info.shard.count, "a run names a shard");
    info.deqp.repeatCommand(kCase);
}

void readCommand(std::string_view text) {
    expect(printable(printable(text)) == printable(text), "printable text stays as it is");
    expect(escapeMarkup(text).find_first_of("<>\"") == std::string::npos, "escaped text has no markup");
    expect(tidyName(tidyName(text)) == tidyName(text), "a tidy name stays as it is");
    const std::vector<std::string> words = splitWords(text);
    expect(splitWords(shellCommand(words)) == words, "quoted words split as they were");
}

} // namespace

bool consume(Bytes input) {
    // make_seeds.py has the same order.
    constexpr void (*kParsers[])(std::string_view) = {readCaseList, readWildcards, readSkipList, readResults,
                                                      readLog,      readJournal,   readRunInfo,  readCommand};
    // The runner's notes would fill the fuzzer's log.
    static std::FILE* const sink = std::fopen("/dev/null", "we");
    noteStream = sink;
    const uint32_t parser = takeNumber(input, 1);
    try {
        kParsers[parser % std::size(kParsers)]({reinterpret_cast<const char*>(input.data()), input.size()});
    } catch (const std::runtime_error& error) {
        expect(*error.what() != '\0', "a refusal names its cause");
        return false;
    }
    return true;
}

} // namespace scoria::fuzz
