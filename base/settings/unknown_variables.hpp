// Finds environment variables that were meant as settings, but are none.
#pragma once

#include <span>
#include <string_view>

namespace scoria {

/// Gives one warning for each variable that is not `known`, yet starts with SCORIA_ or is one slip from a known name.
/// The warning suggests the nearest name, or lists them all.
void warnOfUnknownVariables(std::span<const std::string_view> known);

} // namespace scoria
