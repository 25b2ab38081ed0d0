// `scoria-cts compare`: sorts the cases whose status differs between two runs into worse, better and other.
#include "cts-runner/commands/commands.hpp"

namespace scoria::cts {
namespace {

struct Changes {
    std::string_view title;
    size_t count = 0;
    std::string lines;
};

class Comparison {
public:
    explicit Comparison(size_t shownCases) : shownCases_(shownCases) {}

    void add(const std::string& name, Status before, const Result& after) {
        if (before == after.status) {
            ++unchanged_;
            return;
        }
        const Verdict verdict = compareStatus(before, after.status);
        const bool isBetter = hasPassed(after.status) && (hasFailed(before) || before == Status::Skip);
        Changes& changes = verdict == Verdict::Regression ? worse_ : isBetter ? better_ : other_;
        if (++changes.count <= shownCases_) {
            changes.lines += fmt::format("  {}  {} -> {}{}{}\n", name, nameOf(before), nameOf(after.status),
                                         after.message.empty() ? "" : ": ", after.message);
        }
    }

    void print() const {
        for (const Changes* changes : {&worse_, &better_, &other_}) {
            if (changes->count != 0) {
                fmt::print("{} ({}):\n{}", changes->title, changes->count, changes->lines);
            }
            if (changes->count > shownCases_) {
                fmt::print("  and {} more; --show N prints them\n", changes->count - shownCases_);
            }
        }
        fmt::print("{} worse, {} better, {} otherwise changed, {} unchanged.\n", worse_.count, better_.count,
                   other_.count, unchanged_);
    }

    bool hasRegressions() const { return worse_.count != 0; }

private:
    size_t shownCases_;
    size_t unchanged_ = 0;
    Changes worse_{"Regressions"};
    Changes better_{"Now passing"};
    Changes other_{"Other changes"};
};

Results readSide(std::string_view label, const std::string& path) {
    std::string source = path;
    if (pathExists(path + "/run.json")) {
        const RunInfo info = RunInfo::read(path);
        if (!info.complete) {
            fail("the run in {} is not finished", path);
        }
        source += " on " + info.device;
    }
    Results results = Results::read(path);
    fmt::print("{}: {}: {}\n", label, source, totalsOf(results).text());
    return results;
}

} // namespace

int compareCommand(const Options& options) {
    if (options.operands.size() != 2) {
        fail("compare takes two runs, each a folder or a CSV file");
    }
    Results before = readSide("A", options.operands[0]);
    const Results after = readSide("B", options.operands[1]);
    before.spellAs(after.cases());
    Comparison comparison(options.shownCases);
    for (size_t i = 0; i < after.size(); ++i) {
        const std::string name = after.cases().name(i);
        comparison.add(name, before.statusOf(name), after[i]);
    }
    for (size_t i = 0; i < before.size(); ++i) {
        const std::string name = before.cases().name(i);
        if (!after.cases().find(name)) {
            comparison.add(name, before[i].status, Result());
        }
    }
    comparison.print();
    return comparison.hasRegressions() ? kExitUnexpected : kExitAsExpected;
}

} // namespace scoria::cts
