#include "run/second_run.hpp"

#include "cts-runner/support/text.hpp"
#include "run/environment.hpp"
#include "run/images/image_files.hpp"
#include "run/messages.hpp"
#include "run/program.hpp"

#include <cstdlib>

namespace scoria::run {
namespace {

constexpr size_t kMaxCauseBytes = 1000;

} // namespace

void explainBySecondRun(const Options& options, const GoldenImages& golden, std::vector<Verdict>& verdicts) {
    note("running the program again, to find the draws that wrote the pixels; --once turns this off");
    // The first run has made these reports, and has kept to its time limit.
    for (const char* name : {"SCORIA_LOG", "SCORIA_TRACE", "SCORIA_COVERAGE", "SCORIA_TIMEOUT"}) {
        unsetenv(name);
    }
    const cli::ScratchFolder frames(options.framesFolder);
    setVariable("SCORIA_FRAMES", golden.capture().has(records::Source::Presented) ? frames.path() : "");
    const Inspection inspection(golden.capture(), Inspection::Extra::History, options.framesFolder);
    const Ending ending = runProgram(options.command, Streams::None);

    const CapturedImages histories = inspection.images(golden.capture());
    const auto isSame = [&](const Verdict& verdict) {
        const records::ImageHeader& header = histories.at(verdict.name).header;
        if (header.width != verdict.got.width || header.height != verdict.got.height) {
            return false;
        }
        return header.source == records::Source::Presented
                   ? readSamples(frames.path() + "/" + verdict.name).bytes == verdict.got.bytes
                   : header.texelHash == golden.images().at(verdict.name).header.texelHash;
    };
    for (Verdict& verdict : verdicts) {
        if (verdict.mask.empty()) {
            continue;
        }
        if (histories.contains(verdict.name) && isSame(verdict)) {
            const std::string bytes = histories.at(verdict.name).body();
            records::History history;
            wire::Reader reader(bytes);
            reader(history);
            verdict.explain(std::move(history));
        } else {
            verdict.whyNoHistory = "the draws are not known, since the second run " +
                                   (ending.succeeded() ? "did not give the same image" : ending.text());
        }
        if (const std::string cause = verdict.whyNoHistory + verdict.describeSuspect(); !cause.empty()) {
            note(verdict.name + ": " + cts::oneLine(cause, kMaxCauseBytes));
        }
    }
}

} // namespace scoria::run
