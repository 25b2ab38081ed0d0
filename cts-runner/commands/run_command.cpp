// `scoria-cts run`: checks all that it can before the first case, runs or resumes, and writes the reports.
#include "cts-runner/commands/commands.hpp"
#include "cts-runner/deqp/driver.hpp"
#include "cts-runner/reports/reports.hpp"

namespace scoria::cts {
namespace {

void checkOutputOptions(const Options& options) {
    if (options.output.empty()) {
        fail("name a folder for the results with --output DIR");
    }
    if (options.resume && options.overwrite) {
        fail("--resume and --overwrite exclude each other");
    }
    for (const char* replaced : {"", "/results.csv", "/failures.csv"}) {
        if (isSameFile(options.expectations.baseline, options.output + replaced)) {
            fail("this run would replace its own baseline; copy that out of {} first", options.output);
        }
    }
}

void requireSameRun(const RunInfo& before, const RunInfo& now, const std::string& folder) {
    const auto require = [&](bool same, std::string_view what) {
        if (!same) {
            fail("cannot resume: the run in {} has {}", folder, what);
        }
    };
    require(before.selection == now.selection, "other cases");
    require(before.shard == now.shard, "another --shard");
    require(before.deqp.userArguments == now.deqp.userArguments, "other options for deqp-vk");
    require(before.device == now.device, fmt::format("another device, '{}'", before.device));
}

} // namespace

int finishRun(const Options& options, const RunInfo& info, const Results& results) {
    writeReports(options.output, info, results);
    printSummary(results, options.shownCases);
    fmt::print("Report: {}/report.html\n", options.output);
    const Totals totals = totalsOf(results);
    if (info.shard.count == 1 && totals[Status::Missing] == totals.cases) {
        fail("the selection matches no case of this deqp-vk; a group needs '.*' after its name");
    }
    return totals.unexpected == 0 ? kExitAsExpected : kExitUnexpected;
}

int runCommand(const Options& options) {
    checkOutputOptions(options);
    RunInfo info{.deqp = findDeqp(options.deqp, options.launcher, options.operands), .shard = options.shard};
    info.deqp.icd = findManifest(options.icd);
    Expectations expectations(options.expectations);
    CaseSet cases = selectCases(options.selection, info.deqp, expectations.baseline());
    expectations.fitTo(cases);
    info.selection = cases.digest();
    keepShard(cases, options.shard);
    Results results(std::move(cases));

    RunFolder folder(options.output);
    if (folder.holdsResults() && !options.resume && !options.overwrite) {
        fail("{} already holds results; add --resume to go on with them, or --overwrite to replace them",
             options.output);
    }
    ScheduleSettings settings = options.schedule;
    settings.batch.scratchFolder = folder.scratchPath();
    if (!settings.batch.shaderCacheFolder.empty()) {
        createFolder(settings.batch.shaderCacheFolder);
    }
    catchStopSignals();
    const bool expectsScoria = options.icd.empty() && options.device.empty();
    info.device = checkDevice(info.deqp, settings.batch, expectsScoria ? "Scoria" : options.device);
    if (stopRequested()) {
        fail("interrupted before the first case");
    }
    if (options.resume && folder.holdsResults()) {
        requireSameRun(RunInfo::read(options.output), info, options.output);
        folder.replay(results);
    } else {
        folder.clear();
    }
    info.write(folder.path());

    note("running {} of {} cases on {}", results.size() - totalsOf(results).cases, results.size(), info.device);
    runCases(info.deqp, settings, expectations, folder, results);
    if (totalsOf(results).cases < results.size()) {
        printSummary(results, options.shownCases);
        fail("interrupted; the same command with --resume goes on from here");
    }
    return finishRun(options, info, results);
}

} // namespace scoria::cts
