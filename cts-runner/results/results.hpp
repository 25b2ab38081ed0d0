// A result for each case of a set, and its CSV form: case,status[,seconds[,verdict,message]]. The first three columns
// are deqp-runner's, so either tool reads the other's files.
#pragma once

#include "cts-runner/cases/case_set.hpp"
#include "cts-runner/results/status.hpp"

namespace scoria::cts {

struct Result {
    Status status = Status::NotRun;
    Verdict verdict = Verdict::Ok;
    float seconds = 0;
    std::string message;
};

// "Fail (known-failure): Image mismatch"
std::string describe(const Result& result);

class Results {
public:
    Results() = default;
    // `cases` is sorted.
    explicit Results(CaseSet cases) : cases_(std::move(cases)), rows_(cases_.size()) {}

    // Reads a CSV file, or the results.csv in a folder. Throws with file and line at anything it does not understand.
    // The results of other suites are skipped, with a note that counts them.
    static Results read(const std::string& path);

    // Renames each case that `known` has only in another letter case, with a note that names its line.
    void spellAs(const CaseSet& known);

    const CaseSet& cases() const { return cases_; }
    size_t size() const { return rows_.size(); }
    Result operator[](size_t index) const;
    void set(size_t index, const Result& result) { rows_[index] = pack(result); }
    // NotRun for a case that is not in the set.
    Status statusOf(std::string_view name) const;

private:
    struct Row {
        Status status = Status::NotRun;
        Verdict verdict = Verdict::Ok;
        float seconds = 0;
        uint32_t message = 0;
    };

    Row pack(const Result& result);
    // Sorts the cases, which come from one file, and gives each the row of its line.
    void arrange(const std::deque<Row>& byLine);

    CaseSet cases_;
    std::vector<Row> rows_;
    StringPool messages_;
};

// Counts of results.
struct Totals {
    std::array<size_t, static_cast<size_t>(Status::NotRun) + 1> byStatus{};
    size_t cases = 0;
    size_t unexpected = 0;
    double seconds = 0;

    void add(const Result& result);
    size_t operator[](Status status) const { return byStatus[static_cast<size_t>(status)]; }
    // "Pass 10, Skip 2, Fail 1"
    std::string text() const;
};

// Counts only the results that are final.
Totals totalsOf(const Results& results);

// Whether a status follows a comma, a semicolon or a tab anywhere in the line.
bool hasStatusField(std::string_view line);
// With its newline.
std::string csvLine(std::string_view name, const Result& result);
std::pair<std::string, Result> parseCsvLine(std::string_view line, Origin origin);

} // namespace scoria::cts
