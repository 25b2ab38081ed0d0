// What a finished run leaves behind: results.csv, failures.csv, junit.xml, report.html, and a summary on stdout.
#pragma once

#include "cts-runner/running/run_folder.hpp"

namespace scoria::cts {

// Writes the reports, and then marks the run as complete.
void writeReports(const std::string& folder, RunInfo info, const Results& results);

// Lists up to `limit` unexpected results and as many flakes, and then the totals.
void printSummary(const Results& results, size_t limit);

} // namespace scoria::cts
