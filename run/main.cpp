// scoria-run: runs a program on Scoria alone, and then judges its frames and the driver's reports.
#include "cli/installation.hpp"
#include "run/driver_log.hpp"
#include "run/environment.hpp"
#include "run/golden.hpp"
#include "run/install_check.hpp"
#include "run/messages.hpp"
#include "run/program.hpp"
#include "run/timeline.hpp"

#include <fstream>
#include <optional>
#include <system_error>

namespace scoria::run {
namespace {

/// Says what --strict or --bounds found. Gives that option if it found anything, and no text otherwise.
std::string findFailedCheck(const Options& options, const DriverLog& log) {
    if (!options.strict && !options.bounds) {
        return "";
    }
    const std::string option = options.strict ? "--strict" : "--bounds";
    const DriverLog::Matches reports =
        options.strict ? log.findAny({"strict: ", "out of bounds"}) : log.find("out of bounds");
    if (reports.count == 0) {
        return "";
    }
    note(option + " got " + counted(reports.count, "report") + ", beginning with: " + reports.first);
    return option;
}

/// Each process appends its records to the file.
void emptyCoverageFile(const std::string& path) {
    if (!std::ofstream(path)) {
        throw std::system_error(errno, std::generic_category(), "cannot write the coverage to " + path);
    }
}

/// Why the frames may not be all that the program draws when things go well. Empty if there is no such doubt.
std::string findDoubt(const Ending& ending, const DriverLog& log) {
    if (!ending.succeeded()) {
        return "the program " + ending.text();
    }
    if (ending.wasStopped) {
        return "the program was stopped";
    }
    const std::string unsaved = log.find("SCORIA_FRAMES:").first;
    return unsaved.empty() ? log.find("the device is lost").first : unsaved;
}

bool judgeFrames(const GoldenFrames& golden, bool update, const std::string& doubt) {
    golden.collect();
    if (!doubt.empty()) {
        note((update ? "the golden frames stay as they are: " : "the frames were not compared: ") + doubt);
        return false;
    }
    return update ? golden.update() : golden.compare();
}

Ending runAndJudge(const Options& options, const DriverLog& log) {
    std::optional<GoldenFrames> golden;
    if (!options.goldenFolder.empty()) {
        golden.emplace(options);
    }
    Ending ending = runProgram(options.command);
    const std::string failedCheck = findFailedCheck(options, log);
    bool passed = failedCheck.empty();
    if (golden && ending.hasStarted) {
        const std::string doubt = passed || !options.update ? findDoubt(ending, log) : failedCheck + " found a fault";
        passed = judgeFrames(*golden, options.update, doubt) && passed;
    }
    if (ending.succeeded() && !passed) {
        ending.code = kExitFaultFound;
    }
    return ending;
}

Ending serve(const Options& options) {
    if (options.help) {
        printHelp();
        return {};
    }
    if (options.version) {
        cli::printVersion("scoria-run");
        return {};
    }
    if (options.manifest) {
        std::puts(cli::findManifest().c_str());
        return {};
    }
    setEnvironment(options);
    if (!options.coverageFile.empty()) {
        emptyCoverageFile(options.coverageFile);
    }
    if (!options.framesFolder.empty() && options.goldenFolder.empty()) {
        prepareFramesFolder(options.framesFolder);
    }
    if (!options.check && !options.bounds && !options.strict && options.goldenFolder.empty() &&
        options.traceFile.empty()) {
        return becomeProgram(options.command);
    }
    std::optional<Timeline> timeline;
    if (!options.traceFile.empty()) {
        timeline.emplace(options.traceFile);
    }
    const Ending ending =
        options.check ? Ending{{.code = checkInstall() ? 0 : kExitFaultFound}} : runAndJudge(options, DriverLog());
    if (timeline && ending.hasStarted) {
        timeline->save();
    }
    return ending;
}

} // namespace
} // namespace scoria::run

int main(int argumentCount, char** arguments) {
    using namespace scoria::run;
    try {
        endLike(serve(parseOptions(argumentCount, arguments)));
    } catch (const std::exception& error) {
        note(error.what());
        return kExitOwnFailure;
    }
}
