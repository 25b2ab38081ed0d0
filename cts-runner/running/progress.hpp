// Shows on stderr how far a run is: a bar on a terminal, and a plain line now and then anywhere else.
#pragma once

#include "cts-runner/results/results.hpp"
#include "cts-runner/support/process.hpp"

namespace scoria::cts {

class Progress {
public:
    // `done` counts the results from before this run began.
    Progress(size_t caseCount, const Totals& done);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void add(const Result& result) { totals_.add(result); }
    // Prints a line that stays.
    void say(const std::string& line) const;
    // Call often.
    void refresh();

private:
    std::string timeText() const;
    void eraseBar() const;

    size_t caseCount_;
    size_t doneAtStart_;
    Totals totals_;
    bool onTerminal_;
    Clock::time_point start_ = Clock::now();
    Clock::time_point lastLine_ = start_;
};

} // namespace scoria::cts
