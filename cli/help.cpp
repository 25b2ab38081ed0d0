#include "cli/help.hpp"

#include "cli/installation.hpp"

#include <cstdio>
#include <string_view>

namespace scoria::cli {

bool answerHelpOrVersion(const char* tool, const char* usage, int argumentCount, char** arguments) {
    const std::string_view first = argumentCount > 1 ? arguments[1] : "";
    if (first == "--version") {
        printVersion(tool);
        return true;
    }
    if (first == "--help" || first == "-h") {
        std::fputs(usage, stdout);
        return true;
    }
    return false;
}

} // namespace scoria::cli
