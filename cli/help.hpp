// --help and --version, for the small programs that have no other option.
#pragma once

namespace scoria::cli {

/// If the first argument is --help, -h or --version, prints the answer on standard output and returns true.
bool answerHelpOrVersion(const char* tool, const char* usage, int argumentCount, char** arguments);

} // namespace scoria::cli
