#include "cts-runner/deqp/batch.hpp"

#include "cli/scratch_folder.hpp"
#include "cts-runner/deqp/shader_cache.hpp"
#include "cts-runner/support/text.hpp"

#include <map>
#include <set>
#include <utility>

namespace scoria::cts {
namespace {

constexpr size_t kMaxOutputBytes = 16 << 10;
constexpr size_t kMaxLastWordsBytes = 300;
constexpr int kMaxFruitlessStarts = 3;

// Sorts what deqp-vk and the driver print by the case that was running.
class OutputSorter {
public:
    void feed(std::string_view text) {
        splitter_.feed(text, [&](std::string_view line) { takeLine(line); });
    }

    // The name "" gives what came outside the cases.
    std::string take(const std::string& name) {
        std::string text = std::move(byCase_[name]);
        byCase_.erase(name);
        return name == current_ ? text + splitter_.rest() : text;
    }

    bool sessionIsDone() const { return done_; }

private:
    void takeLine(std::string_view line) {
        constexpr std::string_view kStart = "Test case '";
        constexpr std::string_view kEnd = "'..";
        if (line.starts_with(kStart) && line.substr(kStart.size()).ends_with(kEnd)) {
            current_ = line.substr(kStart.size(), line.size() - kStart.size() - kEnd.size());
            return;
        }
        // deqp-vk ends a case with "  Pass (why)".
        if (line.starts_with("  ") && parseStatus(line.substr(2, line.find(" (", 2) - 2))) {
            current_.clear();
            return;
        }
        done_ = done_ || line == "DONE!";
        std::string& text = byCase_[current_];
        text.append(line).append("\n");
        text.erase(0, text.size() - std::min(text.size(), kMaxOutputBytes));
    }

    LineSplitter splitter_;
    std::map<std::string, std::string> byCase_;
    std::string current_;
    bool done_ = false;
};

// One deqp-vk process. It takes each case that it reports out of `pending`.
class Session {
public:
    Session(const Command& command, const std::string& logPath, std::set<std::string>& pending,
            const BatchListener& listener)
        : pending_(pending), listener_(listener), log_(logPath), process_(command) {}

    // Returns no ending if asked to stop.
    Ending follow(const BatchSettings& settings) {
        Ending ending;
        while (ending.text.empty() && !stopRequested()) {
            output_.feed(process_.readOutput(kPollInterval));
            collect();
            const bool isStarting = running_.empty() && !pending_.empty();
            ending = checkProcess(process_, since_, isStarting ? settings.startupSeconds : settings.caseSeconds,
                                  settings.maxMemoryBytes);
        }
        process_.kill();
        const std::string suspect = running_;
        collect();
        // A case that began between the last look and a kill at a limit is not to blame.
        if (log_.openCase() && !stopRequested() && (!ending.isAtLimit || running_ == suspect)) {
            reportUnfinished(*log_.openCase(), ending);
        } else if (!ending.isOrderly && !stopRequested() && !last_.empty()) {
            listener_.onWarning(fmt::format("deqp-vk {} after {}, outside any case", ending.text, last_));
        }
        return ending;
    }

    bool ranNothingAndFinished() const { return last_.empty() && output_.sessionIsDone(); }
    std::string startupOutput() { return outputTail(output_.take("")); }

private:
    void collect() {
        std::vector<CaseRun> ended = log_.read();
        // Read after the log, so that it holds all that those cases printed.
        output_.feed(process_.readOutput());
        for (CaseRun& run : ended) {
            run.output = output_.take(run.name);
            report(std::move(run));
        }
        const std::string running = log_.openCase() ? log_.openCase()->name : "";
        if (!ended.empty() || running != running_) {
            running_ = running;
            since_ = Clock::now();
        }
    }

    void reportUnfinished(CaseRun run, const Ending& ending) {
        run.output = output_.take(run.name);
        run.log += fmt::format("\n#terminateTestCaseResult {}\n", nameOf(ending.status));
        run.result = {.status = ending.status,
                      .seconds = static_cast<float>(secondsSince(since_)),
                      .message = "deqp-vk " + ending.text};
        if (const std::string_view lastWords = split(trim(run.output), '\n').back(); !lastWords.empty()) {
            run.result.message += ": " + oneLine(lastWords, kMaxLastWordsBytes);
        }
        report(std::move(run));
    }

    void report(CaseRun run) {
        if (pending_.erase(run.name) != 0) {
            last_ = run.name;
            run.log = log_.sessionHeader() + run.log + "#endSession\n";
            listener_.onCase(std::move(run));
        }
    }

    std::set<std::string>& pending_;
    const BatchListener& listener_;
    LogFollower log_;
    Process process_;
    OutputSorter output_;
    std::string running_;
    std::string last_;
    Clock::time_point since_ = Clock::now();
};

// Returns what went wrong if no case got a result.
std::string runOnce(const Deqp& deqp, const BatchSettings& settings, std::set<std::string>& pending,
                    const BatchListener& listener) {
    const cli::ScratchFolder scratch(settings.scratchFolder);
    const std::string listPath = scratch.path() + "/cases.txt";
    const std::string logPath = scratch.path() + "/log.qpa";
    const std::string shaderPath = scratch.path() + "/shaders.bin";
    std::string list;
    for (const std::string& name : pending) {
        list += name + "\n";
    }
    writeFile(listPath, list);
    std::optional<ShaderCacheCopy> shaders;
    if (!settings.shaderCacheFolder.empty()) {
        shaders.emplace(fmt::format("{}/{}.bin", settings.shaderCacheFolder, topGroup(*pending.begin())), shaderPath);
    }
    const size_t pendingBefore = pending.size();
    Session session(deqp.command({"--deqp-caselist-file=" + listPath, "--deqp-log-filename=" + logPath,
                                  "--deqp-shadercache-filename=" + shaderPath, "--deqp-shadercache-truncate=disable",
                                  "--deqp-log-decompiled-spirv=disable"}),
                    logPath, pending, listener);
    const Ending ending = session.follow(settings);
    if (shaders) {
        shaders->shareNewEntries();
    }
    if (session.ranNothingAndFinished()) {
        for (const std::string& name : std::exchange(pending, {})) {
            listener.onCase({.name = name, .result = {.status = Status::Missing}});
        }
    }
    if (pending.size() < pendingBefore) {
        return {};
    }
    return fmt::format("deqp-vk {} before it reached {}:\n{}", ending.text, *pending.begin(), session.startupOutput());
}

} // namespace

Ending checkProcess(Process& process, Clock::time_point since, double maxSeconds, uint64_t maxMemoryBytes) {
    if (const std::optional<Exit> exit = process.poll()) {
        return {.text = exit->text(), .isOrderly = exit->signal == 0 && exit->code <= 1};
    }
    if (secondsSince(since) > maxSeconds) {
        return {
            .status = Status::Timeout, .text = fmt::format("was stopped after {} s", maxSeconds), .isAtLimit = true};
    }
    if (process.residentBytes() > maxMemoryBytes) {
        return {.text = fmt::format("used more than {} MiB of memory", maxMemoryBytes >> 20), .isAtLimit = true};
    }
    return {};
}

void runBatch(const Deqp& deqp, const BatchSettings& settings, const std::vector<std::string>& names,
              const BatchListener& listener) {
    std::set<std::string> pending(names.begin(), names.end());
    int fruitlessStarts = 0;
    while (!pending.empty() && !stopRequested()) {
        const std::string trouble = runOnce(deqp, settings, pending, listener);
        fruitlessStarts = trouble.empty() ? 0 : fruitlessStarts + 1;
        if (fruitlessStarts == kMaxFruitlessStarts && !stopRequested()) {
            fail("{}", trouble);
        }
    }
}

} // namespace scoria::cts
