// Writes report.html: one page, with no script and no outside reference, that can be mailed or kept as a CI artifact.
#pragma once

#include "cts-runner/running/run_folder.hpp"

namespace scoria::cts {

// Takes messages and images from the logs in `folder`.
void writeHtmlReport(const std::string& folder, const RunInfo& info, const Results& results);

} // namespace scoria::cts
