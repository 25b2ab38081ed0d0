// Case names and patterns as people type them: in quotes, with a separator left over from a table, or in another
// letter case. It also tells a mistyped Vulkan name from the name of another suite's test.
#pragma once

#include "cts-runner/cases/case_set.hpp"

#include <map>

namespace scoria::cts {

// Without the spaces, quotes, commas and semicolons around it, none of which a case's name has. It may be left empty.
std::string_view withoutWrapping(std::string_view text);
// The same, with "dEQP-VK" at its start put in that letter case.
std::string tidyName(std::string_view text);
bool startsWithPackage(std::string_view text);

// "spec" for "spec@!opengl 1.1@polygon-mode,Fail". Empty if any column has a Vulkan case, even a mistyped one.
std::string_view otherSuiteOf(std::string_view line);

// Maps the index of each name of `typed` that `known` has only in another letter case to its index in `known`.
std::map<size_t, size_t> findInOtherLetterCase(const CaseSet& typed, const CaseSet& known);

} // namespace scoria::cts
