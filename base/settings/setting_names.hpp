// A setting whose valid values only its reader knows.
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace scoria {

/// Those of `valid` that the variable's comma list names. Any other name gets one warning that lists the valid ones.
std::vector<std::string_view> readSettingNames(const char* variable, std::span<const std::string_view> valid);

} // namespace scoria
