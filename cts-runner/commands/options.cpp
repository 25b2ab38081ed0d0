#include "cts-runner/commands/options.hpp"

#include "base/platform/cpu_count.hpp"
#include "cli/numbers.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace scoria::cts {
namespace {

using Value = const std::string&;

constexpr uint64_t kMaxJobs = 4096;

// Its text says what the value should have been.
struct BadValue : std::runtime_error {
    using runtime_error::runtime_error;
};

template <typename Number>
Number parseNumber(std::string_view text, Number lowest, Number highest, const std::string& expected) {
    const std::optional<Number> number = cli::parseNumber(text, lowest, highest);
    if (!number) {
        throw BadValue(expected);
    }
    return *number;
}

uint64_t parseCount(std::string_view text, uint64_t lowest, uint64_t highest = UINT32_MAX) {
    return parseNumber(text, lowest, highest, fmt::format("a whole number from {} to {}", lowest, highest));
}

double parseSeconds(std::string_view text) {
    return parseNumber(text, 0.001, 1e9, "a number of seconds above 0");
}

uint64_t parseBytes(std::string_view text) {
    const std::string expected = "a size such as 512M or 4G";
    const size_t unitStart = std::min(text.find_first_not_of("0123456789."), text.size());
    const double number = parseNumber(text.substr(0, unitStart), 0.001, 1e9, expected);
    for (const auto& [letter, shift] : {std::pair("M", 20), std::pair("G", 30)}) {
        for (const char* ending : {"", "B", "iB"}) {
            if (equalsIgnoringCase(text.substr(unitStart), std::string(letter) + ending)) {
                return static_cast<uint64_t>(std::ldexp(number, shift));
            }
        }
    }
    throw BadValue(expected);
}

Shard parseShard(std::string_view text) {
    const std::string expected = "I/N with I from 1 to N";
    const std::vector<std::string_view> parts = split(text, '/');
    if (parts.size() != 2) {
        throw BadValue(expected);
    }
    const auto count = parseNumber<uint32_t>(parts[1], 1, UINT32_MAX, expected);
    return {parseNumber<uint32_t>(parts[0], 1, count, expected), count};
}

struct Option {
    std::string_view name;
    // Empty for a switch.
    std::string_view valueName;
    int commands;
    std::string_view help;
    void (*apply)(Options&, Value);
};

constexpr int kSelecting = kRun | kList;
constexpr int kAny = kRun | kList | kCompare | kMerge;

constexpr Option kOptions[] = {
    {"--deqp", "PATH", kSelecting, "the CTS's deqp-vk program (default: $DEQP_VK)",
     [](Options& o, Value v) { o.deqp = v; }},
    {"--cases", "PATTERN", kSelecting, "case names, split by commas; * stands for any text (repeatable)",
     [](Options& o, Value v) { o.selection.patterns.push_back(v); }},
    {"--case-list", "FILE", kSelecting, "a file of names, patterns and further lists (repeatable)",
     [](Options& o, Value v) { o.selection.caseLists.push_back(v); }},
    {"--subset", "NAME", kSelecting, "a built-in subset (repeatable)",
     [](Options& o, Value v) { o.selection.subsets.push_back(v); }},
    {"--exclude", "PATTERN", kSelecting, "leave out the cases that match (repeatable)",
     [](Options& o, Value v) { o.selection.excludes.push_back(v); }},
    {"--sample", "N", kSelecting, "take N of the cases, spread over the groups",
     [](Options& o, Value v) { o.selection.sample = parseCount(v, 1); }},
    {"--seed", "S", kSelecting, "which sample to take (default: 0)",
     [](Options& o, Value v) { o.selection.seed = parseCount(v, 0, UINT64_MAX); }},
    {"--shard", "I/N", kSelecting, "take part I of N, counted from 1",
     [](Options& o, Value v) { o.shard = parseShard(v); }},
    {"--launcher", "COMMAND", kSelecting, "start deqp-vk through this command",
     [](Options& o, Value v) { o.launcher = v; }},
    {"--icd", "FILE", kRun, "the driver's JSON manifest (default: Scoria's)", [](Options& o, Value v) { o.icd = v; }},
    {"--device", "TEXT", kRun, "refuse to run unless the device's name holds this",
     [](Options& o, Value v) { o.device = v; }},
    {"--baseline", "FILE", kRun, "expected results: lines of CASE,STATUS, or an earlier run's folder",
     [](Options& o, Value v) { o.expectations.baseline = v; }},
    {"--skips", "FILE", kRun, "regular expressions for cases not to run (repeatable)",
     [](Options& o, Value v) { o.expectations.skips.push_back(v); }},
    {"--flakes", "FILE", kRun, "regular expressions for cases that may pass or fail (repeatable)",
     [](Options& o, Value v) { o.expectations.flakes.push_back(v); }},
    {"--jobs", "N", kRun, "deqp-vk processes at a time (default: one a core)",
     [](Options& o, Value v) { o.schedule.jobs = parseCount(v, 1, kMaxJobs); }},
    {"--batch-size", "N", kRun, "most cases in one process (default: by the number of cases)",
     [](Options& o, Value v) { o.schedule.batchSize = parseCount(v, 1); }},
    {"--timeout", "SECONDS", kRun, "time for one case (default: 60)",
     [](Options& o, Value v) { o.schedule.batch.caseSeconds = parseSeconds(v); }},
    {"--startup-timeout", "SECONDS", kRun, "time for deqp-vk to reach its next case (default: 600)",
     [](Options& o, Value v) { o.schedule.batch.startupSeconds = parseSeconds(v); }},
    {"--max-memory", "SIZE", kRun, "resident memory for one process (default: 8G)",
     [](Options& o, Value v) { o.schedule.batch.maxMemoryBytes = parseBytes(v); }},
    {"--no-retry", "", kRun, "do not run failures again to tell flakes",
     [](Options& o, Value) { o.schedule.retry = false; }},
    {"--shader-cache", "DIR", kRun, "keep the CTS's compiled shaders here; runs may share it",
     [](Options& o, Value v) { o.schedule.batch.shaderCacheFolder = absolutePath(v); }},
    {"--output", "DIR", kRun | kMerge, "the folder for results", [](Options& o, Value v) { o.output = v; }},
    {"--resume", "", kRun, "go on with the run in that folder, if there is one",
     [](Options& o, Value) { o.resume = true; }},
    {"--overwrite", "", kRun | kMerge, "replace the results in that folder",
     [](Options& o, Value) { o.overwrite = true; }},
    {"--show", "N", kRun | kCompare | kMerge, "most cases to print under each heading (default: 25)",
     [](Options& o, Value v) { o.shownCases = parseCount(v, 0); }},
    {"--help", "", kAny, "print this help", [](Options& o, Value) { o.help = true; }},
};

const Option& findOption(CommandKind command, std::string_view name) {
    for (const Option& option : kOptions) {
        if (option.name == (name == "-h" ? "--help" : name) && (option.commands & command) != 0) {
            return option;
        }
    }
    fail("this command has no option {}; {}", name,
         name.starts_with("--deqp-") ? "options for deqp-vk go after '--'" : "--help lists them");
}

void applyOption(const Option& option, Value value, Options& options) {
    if (value.empty() != option.valueName.empty()) {
        fail("{} {} {}", option.name, value.empty() ? "needs" : "takes no", value.empty() ? option.valueName : "value");
    }
    try {
        option.apply(options, value);
    } catch (const BadValue& expected) {
        fail("{} needs {}, not '{}'", option.name, expected.what(), value);
    }
}

} // namespace

Options parseOptions(CommandKind command, std::span<const std::string> words) {
    Options options;
    options.schedule.jobs = usableCpuCount();
    if (const char* program = std::getenv("DEQP_VK")) {
        options.deqp = program;
    }
    std::vector<std::string_view> given;
    for (auto word = words.begin(); word != words.end(); ++word) {
        if (*word == "--") {
            options.operands.insert(options.operands.end(), word + 1, words.end());
            break;
        }
        if (!word->starts_with('-')) {
            if ((command & kSelecting) != 0) {
                fail("'{}' belongs to no option; choose cases with --cases, --case-list or --subset", *word);
            }
            options.operands.push_back(*word);
            continue;
        }
        const size_t equals = word->find('=');
        const Option& option = findOption(command, word->substr(0, equals));
        if (!option.help.ends_with("(repeatable)") && std::count(given.begin(), given.end(), option.name) != 0) {
            fail("{} is given twice", option.name);
        }
        given.push_back(option.name);
        std::string value = equals == std::string::npos ? "" : word->substr(equals + 1);
        if (equals == std::string::npos && !option.valueName.empty() && word + 1 != words.end() &&
            !word[1].starts_with("--")) {
            value = *++word;
        }
        applyOption(option, value, options);
    }
    return options;
}

std::string optionsHelp(CommandKind command) {
    std::string help;
    for (const Option& option : kOptions) {
        if ((option.commands & command) != 0) {
            help += fmt::format("  {:<27}{}\n", fmt::format("{} {}", option.name, option.valueName), option.help);
        }
    }
    return (command & kSelecting) != 0 ? help + fmt::format("\nSubsets: {}\n", subsetNames()) : help;
}

} // namespace scoria::cts
