// The command line of an example, whose one argument is the file to write.
#pragma once

#include "cli/help.hpp"
#include "common/picture.hpp"

#include <cstdio>
#include <exception>
#include <string_view>

namespace scoria::harness {

/// Returns the exit status.
inline int renderToFile(const char* program, const char* usage, int argumentCount, char** arguments,
                        Picture (*render)()) {
    if (cli::answerHelpOrVersion(program, usage, argumentCount, arguments)) {
        return 0;
    }
    const std::string_view output = argumentCount == 2 ? arguments[1] : "";
    if (output.empty() || output.starts_with('-')) {
        std::fputs(usage, stderr);
        return 2;
    }
    try {
        writePng(render(), arguments[1]);
        std::printf("Wrote %s\n", arguments[1]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s: %s\n", program, error.what());
        return 1;
    }
}

} // namespace scoria::harness
