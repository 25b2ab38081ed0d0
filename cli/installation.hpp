// The version of Scoria that a tool belongs to, and its other files. They are found from where the tool itself is, so
// a build folder, an installed tree and an unpacked tarball all work, wherever they are moved.
#pragma once

#include <string>

namespace scoria::cli {

/// Prints the answer to --version.
void printVersion(const char* tool);

/// These give absolute paths, and throw if the file is missing.
std::string findManifest();
std::string findLibrary(const char* name);
std::string findHelperProgram(const char* name);

} // namespace scoria::cli
