// The reports of a run: JUnit XML for a CI service, and one HTML page that needs no other file.
#pragma once

#include "run/reports/outcome.hpp"

namespace scoria::run {

/// The run is one test case, and each image another.
std::string junitReport(const Outcome& outcome);
/// The outcome is in the page as Base64 alone, and its script shows text only as text. So no name can become markup.
std::string htmlReport(const Outcome& outcome);

} // namespace scoria::run
