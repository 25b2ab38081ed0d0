// scoria-cts: finds the command, prints the help, and turns an exception into a message and an exit status.
#include "cli/installation.hpp"
#include "cts-runner/commands/commands.hpp"

namespace scoria::cts {
namespace {

struct CommandRow {
    std::string_view name;
    CommandKind kind;
    std::string_view arguments;
    std::string_view job;
    int (*execute)(const Options&);
};

constexpr CommandRow kCommands[] = {
    {"run", kRun, "OPTIONS --output DIR [-- DEQP-OPTIONS]", "Run cases, and write reports.", runCommand},
    {"list", kList, "OPTIONS", "Print the chosen cases without running them.", listCommand},
    {"compare", kCompare, "A B", "Show what changed from one run to another.", compareCommand},
    {"merge", kMerge, "--output DIR SHARD...", "Join the results of all shards of a run.", mergeCommand},
};

std::string overview() {
    std::string text = "Runs any part of the Vulkan CTS on Scoria or another driver.\n\n"
                       "Usage: scoria-cts COMMAND [OPTIONS]\n\n";
    for (const CommandRow& command : kCommands) {
        text += fmt::format("  {:<9}{}\n", command.name, command.job);
    }
    return text + "\nExample: scoria-cts run --deqp PATH/deqp-vk --subset smoke --output results\n\n"
                  "'scoria-cts COMMAND --help' lists a command's options, and --version prints the version.\n"
                  "Exit status: 0 if all is as expected, 1 if not, 2 if the command could not do its work.\n";
}

int dispatch(std::span<const std::string> words) {
    if (words.empty()) {
        fmt::print(stderr, "{}", overview());
        return kExitCouldNotRun;
    }
    if (words[0] == "--help" || words[0] == "-h") {
        fmt::print("{}", overview());
        return kExitAsExpected;
    }
    if (words[0] == "--version") {
        cli::printVersion("scoria-cts");
        return kExitAsExpected;
    }
    for (const CommandRow& command : kCommands) {
        if (command.name != words[0]) {
            continue;
        }
        const Options options = parseOptions(command.kind, words.subspan(1));
        if (!options.help) {
            return command.execute(options);
        }
        fmt::print("{}\n\nUsage: scoria-cts {} {}\n\n{}", command.job, command.name, command.arguments,
                   optionsHelp(command.kind));
        return kExitAsExpected;
    }
    fail("there is no command '{}'; --help lists them", words[0]);
}

} // namespace
} // namespace scoria::cts

int main(int argc, char** argv) {
    using namespace scoria::cts;
    try {
        const int status = dispatch(std::vector<std::string>(argv + 1, argv + argc));
        if (std::fflush(stdout) != 0) {
            fail("cannot write to standard output");
        }
        return status;
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "scoria-cts: %s\n", error.what());
        return kExitCouldNotRun;
    }
}
