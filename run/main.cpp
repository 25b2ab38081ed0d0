// scoria-run: runs a program on Scoria alone, and then judges its images and the driver's reports.
#include "cli/installation.hpp"
#include "run/environment.hpp"
#include "run/golden.hpp"
#include "run/install_check.hpp"
#include "run/judge.hpp"
#include "run/messages.hpp"
#include "run/timeline.hpp"

#include <fstream>
#include <optional>
#include <system_error>

namespace scoria::run {
namespace {

/// So that a file that cannot be written is known before the program runs, and no earlier run's report stays in it.
void emptyReport(const std::string& path, const char* what) {
    if (!path.empty() && !std::ofstream(path)) {
        throw std::system_error(errno, std::generic_category(), std::string("cannot write ") + what + " to " + path);
    }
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
    if (!options.framesFolder.empty() && options.goldenFolder.empty()) {
        prepareFramesFolder(options.framesFolder, options.capture.value_or(Capture::ofFrames()));
    } else if (!options.junitFile.empty() || !options.htmlFile.empty()) {
        // The reports may be meant to lie in it.
        std::error_code toldLater;
        std::filesystem::create_directories(options.framesFolder, toldLater);
    }
    emptyReport(options.coverageFile, "the coverage");
    emptyReport(options.junitFile, "the JUnit report");
    emptyReport(options.htmlFile, "the report");
    if (options.exec) {
        return becomeProgram(options.command);
    }
    std::optional<Timeline> timeline;
    if (!options.traceFile.empty()) {
        timeline.emplace(options.traceFile);
    }
    const Ending ending = options.check ? Ending{{.code = checkInstall() ? 0 : kExitFaultFound}} : runAndJudge(options);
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
