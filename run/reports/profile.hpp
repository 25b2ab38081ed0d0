// The tables of --profile.
#pragma once

#include "base/inspection/records.hpp"

#include <span>

namespace scoria::run {

/// The passes, the commands and the shaders that took longest, with all the times of each added up.
std::string profileTables(std::span<const records::Timing> timings);

} // namespace scoria::run
