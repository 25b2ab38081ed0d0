// The command line. One table gives both the parser and the help.
#pragma once

#include "cts-runner/running/scheduler.hpp"
#include "cts-runner/running/selection.hpp"

#include <span>

namespace scoria::cts {

// Bits, so that an option can belong to several.
enum CommandKind : uint8_t { kRun = 1, kList = 2, kCompare = 4, kMerge = 8 };

struct Options {
    std::string deqp;
    std::string launcher;
    std::string icd;
    std::string device;
    SelectionOptions selection;
    Shard shard;
    ExpectationFiles expectations;
    ScheduleSettings schedule;
    std::string output;
    bool resume = false;
    bool overwrite = false;
    size_t shownCases = 25;
    bool help = false;
    // The words that are not options: for `run`, those after "--".
    std::vector<std::string> operands;
};

// Throws at an unknown option or a bad value.
Options parseOptions(CommandKind command, std::span<const std::string> words);
std::string optionsHelp(CommandKind command);

} // namespace scoria::cts
