// scoria-env: prints where the driver is, for a shell, a CI job or a language's package that does without scoria-run.
#include "cli/child.hpp"
#include "cli/help.hpp"
#include "cli/installation.hpp"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace scoria {
namespace {

constexpr const char* kUsage = R"usage(Prints the variables that make Scoria the only Vulkan driver.

Usage: scoria-env [--plain | --manifest | --help | --version]

  (no option)  as commands for a shell: eval "$(scoria-env)"
  --plain      as lines of NAME=VALUE, with no quoting. A variable that is set, and must not be, gets no value.
  --manifest   only the path of the driver's manifest
)usage";

std::vector<std::string> changes() {
    std::vector<std::string> all = cli::soleDriverVariables(cli::findManifest());
    // Mesa's device-selection layer would have nothing to choose from.
    all.emplace_back("NODEVICE_SELECT=1");
    return all;
}

std::string quotedForShell(std::string_view text) {
    std::string quoted = "'";
    for (const char character : text) {
        quoted += character == '\'' ? std::string("'\\''") : std::string(1, character);
    }
    return quoted + "'";
}

std::string shellCommands() {
    std::string text;
    for (const std::string& change : changes()) {
        if (const size_t equals = change.find('='); equals != std::string::npos) {
            text += "export " + change.substr(0, equals + 1) + quotedForShell(change.substr(equals + 1)) + "\n";
        } else {
            text += "unset " + change + "\n";
        }
    }
    return text;
}

std::string plainLines() {
    std::string text;
    for (const std::string& change : changes()) {
        if (change.find_first_of("\r\n") != std::string::npos) {
            throw std::runtime_error("--plain cannot print a path with a line break in it: move Scoria");
        }
        if (change.find('=') != std::string::npos) {
            text += change + "\n";
        } else if (std::getenv(change.c_str()) != nullptr) {
            text += change + "=\n";
        }
    }
    return text;
}

} // namespace
} // namespace scoria

int main(int argumentCount, char** arguments) {
    using namespace scoria;
    if (cli::answerHelpOrVersion("scoria-env", kUsage, argumentCount, arguments)) {
        return 0;
    }
    const std::string_view option = argumentCount == 2 ? arguments[1] : "";
    if (argumentCount != 1 && option != "--plain" && option != "--manifest") {
        std::fputs(kUsage, stderr);
        return 2;
    }
    try {
        const std::string text = option == "--manifest" ? cli::findManifest() + "\n"
                                 : option == "--plain"  ? plainLines()
                                                        : shellCommands();
        if (std::fputs(text.c_str(), stdout) == EOF || std::fflush(stdout) != 0) {
            throw std::runtime_error("cannot write to standard output");
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scoria-env: %s\n", error.what());
        return 1;
    }
}
