// Runs a program as its parent, and then judges the driver's reports and the program's images.
#pragma once

#include "run/options.hpp"
#include "run/program.hpp"

namespace scoria::run {

/// Needs the environment to be set. The ending is the program's, unless it succeeded and a fault was found.
Ending runAndJudge(const Options& options);

} // namespace scoria::run
