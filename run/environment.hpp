// The variables that put a program on Scoria. They are set in this process, and the program inherits them.
#pragma once

#include "run/options.hpp"

namespace scoria::run {

/// Empty if it is not set.
std::string variable(const char* name);
/// Does nothing if `value` is empty.
void setVariable(const char* name, const std::string& value);

/// Hides every other driver from the loader, and turns the options into settings. The others stay as they are.
void setEnvironment(const Options& options);

} // namespace scoria::run
