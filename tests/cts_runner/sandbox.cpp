#include "sandbox.hpp"

#include "cts-runner/cases/case_set.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>

namespace scoria::cts {
namespace {

constexpr double kPatienceSeconds = 100;

Words caseLines(std::string_view text) {
    Words lines;
    for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with(kPackagePrefix)) {
            lines.emplace_back(line.substr(kPackagePrefix.size()));
        }
    }
    return lines;
}

} // namespace

Sandbox::Sandbox(const Words& cases) {
    std::string catalog;
    for (const std::string& name : cases) {
        catalog += fmt::format("dEQP-VK.{}\n", name);
    }
    write("catalog.txt", catalog);
    write("trace.txt");
    for (const std::string driver : {"first", "second"}) {
        write(driver + ".so");
        write(driver + ".json", R"({"ICD": {"library_path": "./)" + driver + R"(.so"}})");
    }
}

void Sandbox::write(const std::string& file, std::string_view bytes) const {
    createFolder(parentFolder(path(file)));
    writeFile(path(file), bytes);
}

std::string Sandbox::read(const std::string& file) const {
    return readFile(path(file));
}

Command Sandbox::command(const std::string& arguments) const {
    Command command{.words = splitWords(arguments),
                    .folder = folder_.path(),
                    .environment = {"DEQP_VK=" FAKE_DEQP_PATH, "FAKE_DEQP_FOLDER=" + folder_.path(),
                                    "XDG_CACHE_HOME=" + path("cache")}};
    command.words.insert(command.words.begin(), RUNNER_PATH);
    return command;
}

Outcome Sandbox::execute(const std::string& arguments) const {
    Process process(command(arguments));
    return waitFor(process);
}

std::string Sandbox::runArguments(const std::string& more, const std::string& output) const {
    return fmt::format("run --icd first.json --cases * --output {} {}", output, more);
}

Outcome Sandbox::run(const std::string& more, const std::string& output) const {
    return execute(runArguments(more, output));
}

Words Sandbox::list(const std::string& arguments) const {
    const Outcome outcome = execute("list " + arguments);
    if (outcome.code != 0) {
        fail("list failed: {}", outcome.output);
    }
    return caseLines(outcome.output);
}

Statuses Sandbox::statuses(const std::string& output) const {
    Statuses statuses;
    for (const std::string& line : caseLines(read(output + "/results.csv"))) {
        const std::vector<std::string_view> fields = split(line, ',');
        statuses[std::string(fields[0])] =
            fields[3] == "ok" ? std::string(fields[1]) : fmt::format("{} {}", fields[1], fields[3]);
    }
    return statuses;
}

size_t Sandbox::count(const std::string& action, const std::string& name) const {
    const std::string trace = read("trace.txt");
    const std::vector<std::string_view> lines = split(trace, '\n');
    return std::count(lines.begin(), lines.end(), fmt::format("{} dEQP-VK.{}", action, name));
}

Outcome waitFor(Process& process) {
    const Clock::time_point start = Clock::now();
    std::optional<Exit> exit;
    std::string output;
    while (!exit) {
        if (secondsSince(start) > kPatienceSeconds) {
            fail("the runner did not end: {}", output);
        }
        exit = process.poll();
        output += process.readOutput(std::chrono::milliseconds(20));
    }
    return {exit->signal != 0 ? -exit->signal : exit->code, output};
}

Words numbered(const std::string& prefix, size_t count) {
    Words names;
    for (size_t i = 0; i < count; ++i) {
        names.push_back(prefix + std::to_string(i));
    }
    return names;
}

} // namespace scoria::cts
