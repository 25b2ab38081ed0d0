#include "cts-runner/deqp/deqp.hpp"

#include "cts-runner/support/error.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace scoria::cts {
namespace {

// These would change which cases run, or the log and output that the runner follows.
constexpr std::array<std::string_view, 17> kReservedOptions = {
    "-n",
    "-q",
    "--quiet",
    "--deqp-case",
    "--deqp-caselist",
    "--deqp-caselist-file",
    "--deqp-caselist-resource",
    "--deqp-exclude-case",
    "--deqp-fraction",
    "--deqp-log-compact",
    "--deqp-log-filename",
    "--deqp-log-flush",
    "--deqp-runmode",
    "--deqp-shadercache-filename",
    "--deqp-shadercache-ipc",
    "--deqp-shadercache-truncate",
    "--deqp-stdin-caselist",
};

std::string_view optionName(std::string_view argument) {
    return argument.substr(0, argument.find('='));
}

} // namespace

Command Deqp::command(const std::vector<std::string>& arguments) const {
    Command command{.words = launcher, .folder = parentFolder(program)};
    command.words.push_back(program);
    for (const std::string& argument : arguments) {
        const auto isSameOption = [&](const std::string& own) { return optionName(own) == optionName(argument); };
        if (std::none_of(userArguments.begin(), userArguments.end(), isSameOption)) {
            command.words.push_back(argument);
        }
    }
    command.words.insert(command.words.end(), userArguments.begin(), userArguments.end());
    if (!icd.empty()) {
        command.environment = cli::soleDriverVariables(icd);
    }
    return command;
}

std::string Deqp::repeatCommand(const std::string& caseName) const {
    const Command repeat = command({"--deqp-case=" + caseName});
    return fmt::format("cd {} && VK_DRIVER_FILES={} {}", shellCommand({&repeat.folder, 1}), shellCommand({&icd, 1}),
                       shellCommand(repeat.words));
}

Deqp findDeqp(const std::string& program, const std::string& launcher, const std::vector<std::string>& userArguments) {
    if (program.empty()) {
        fail("name the CTS's deqp-vk program with --deqp PATH or in DEQP_VK");
    }
    for (const std::string& argument : userArguments) {
        if (std::count(kReservedOptions.begin(), kReservedOptions.end(), optionName(argument)) != 0) {
            fail("{} cannot be passed on to deqp-vk, because the runner depends on it", optionName(argument));
        }
    }
    // The CTS keeps its data beside the program, not beside a link to it.
    const std::string path = findProgram(pathExists(program) ? absolutePath(program) : program);
    Deqp deqp{.program = canonicalPath(path), .launcher = splitWords(launcher), .userArguments = userArguments};
    if (!deqp.launcher.empty()) {
        deqp.launcher[0] = findProgram(deqp.launcher[0]);
    }
    return deqp;
}

} // namespace scoria::cts
