// The command line of scoria-run.
#pragma once

#include "run/capture.hpp"
#include "run/images/difference.hpp"

namespace scoria::run {

/// Text is empty for an option that was not given. Paths are absolute, since the program may change its folder.
struct Options {
    std::string framesFolder;
    std::string goldenFolder;
    std::optional<Capture> capture;
    Tolerance tolerance;
    std::string htmlFile;
    std::string junitFile;
    std::string traceFile;
    std::string coverageFile;
    std::string cache;
    std::string threads;
    std::string timeoutSeconds;
    std::string seed;
    std::string subgroupSize;
    bool update = false;
    bool once = false;
    bool profile = false;
    bool exec = false;
    bool bounds = false;
    bool strict = false;
    bool gl = false;
    bool check = false;
    bool manifest = false;
    bool help = false;
    bool version = false;
    char** command = nullptr; ///< The program and its arguments, ended by a null pointer.
};

/// Throws at an unknown option, a bad value, or options that do not go together.
Options parseOptions(int argumentCount, char** arguments);
void printHelp();

} // namespace scoria::run
