#include "run/options.hpp"

#include "base/settings/setting_text.hpp"
#include "cli/numbers.hpp"

#include <getopt.h>

#include <cstdio>
#include <filesystem>
#include <stdexcept>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHelp = R"(Runs a program with Scoria as its only Vulkan driver.

Usage: scoria-run [OPTIONS] -- PROGRAM [ARGUMENT]...
       scoria-run [OPTIONS] --check
       scoria-run --manifest

Golden images:
  --frames DIR       save the program's images there, as frame-000000.png, read-NAME-000000.png and so on
  --capture LIST     which images: those that it has 'presented', those that it has 'read' back, and those that it
                     has 'named' through debug utils. 'named:shadow*' picks by name. The default is what the golden
                     folder records, or else 'presented'. New golden images are 'read' if nothing is presented.
  --expect DIR       fail unless the images equal the golden ones in DIR. The images of this run, and a report on
                     those that differ, replace an earlier run's in the --frames folder.
  --update           with --expect: if the program succeeds, its images become the golden ones
  --tolerance STEPS  let a sample be off by so many 255ths, for golden images that a GPU drew (default: 0)
  --outliers COUNT   let so many pixels of an image be further off; or a share of them, as in 0.1% (default: 0)
  --report FILE      write the HTML report there, even if all match (default: scoria-report.html, on a mismatch)
  --junit FILE       write JUnit XML there, even if all match (default: scoria-junit.xml, on a mismatch)
  --once             after a mismatch, do not run the program again to find the draws that wrote each pixel

Finding bugs:
  --bounds           report accesses outside a buffer, and fail if there is one
  --strict           make all that Vulkan leaves undefined hostile, and fail if the driver finds a fault
  --seed N           choose the poison and the order of work of --strict
  --subgroup-size N  run shaders in subgroups of 4, 8, 16, 32 or 64 invocations
  --coverage FILE    write the line and branch coverage of shaders as lcov, from their debug information
  --profile          list the render passes, draws and shaders that took the most time
  --trace FILE       write a timeline for Perfetto
  --timeout SECONDS  lose the device when a dispatch or render pass runs longer (default: 0, no limit)

Other options:
  --threads N        worker threads (default: the CPUs that the process may use)
  --cache DIR        keep compiled code there; 'off' keeps none (default: ~/.cache/scoria)
  --gl               run OpenGL on Scoria too, through Mesa's Zink
  --no-parent        become the program, and so do not say if it never draws on Scoria
  --check            draw a test picture and describe the driver, or say what is wrong with the install
  --manifest         print the path of the driver's manifest, for VK_DRIVER_FILES
  --help, --version

Example: scoria-run --frames out --expect golden -- vkcube --c 3

The exit status is the program's. If that is 0, it becomes 1 when --expect, --bounds or --strict finds a fault.
It is 125 if scoria-run cannot do its work, 126 if the program cannot be run, and 127 if it is not found.
)";

constexpr option kOptions[] = {{"frames", required_argument, nullptr, 'f'},
                               {"expect", required_argument, nullptr, 'e'},
                               {"update", no_argument, nullptr, 'u'},
                               {"capture", required_argument, nullptr, 'C'},
                               {"tolerance", required_argument, nullptr, 'T'},
                               {"outliers", required_argument, nullptr, 'O'},
                               {"report", required_argument, nullptr, 'R'},
                               {"junit", required_argument, nullptr, 'J'},
                               {"once", no_argument, nullptr, 'o'},
                               {"profile", no_argument, nullptr, 'p'},
                               {"no-parent", no_argument, nullptr, 'x'},
                               {"bounds", no_argument, nullptr, 'b'},
                               {"strict", no_argument, nullptr, 'S'},
                               {"seed", required_argument, nullptr, 'r'},
                               {"subgroup-size", required_argument, nullptr, 'w'},
                               {"coverage", required_argument, nullptr, 'l'},
                               {"manifest", no_argument, nullptr, 'm'},
                               {"timeout", required_argument, nullptr, 's'},
                               {"threads", required_argument, nullptr, 'j'},
                               {"cache", required_argument, nullptr, 'k'},
                               {"trace", required_argument, nullptr, 't'},
                               {"gl", no_argument, nullptr, 'g'},
                               {"check", no_argument, nullptr, 'c'},
                               {"help", no_argument, nullptr, 'h'},
                               {"version", no_argument, nullptr, 'v'},
                               {}};

void require(bool condition, const std::string& complaint) {
    if (!condition) {
        throw std::invalid_argument(complaint);
    }
}

/// A shell leaves the "~" of --frames=~/out as it is. The program may change its folder, so the path is absolute.
std::string wholePath(std::string_view value) {
    const std::optional<ExpandedPath> path = expandPath(value);
    if (!path) {
        throw std::invalid_argument("cannot use '" + std::string(value) + "': " + std::string(kCannotExpand));
    }
    return fs::absolute(path->text());
}

std::string cacheSetting(std::string_view value) {
    if (meansOff(value)) {
        return "off";
    }
    return meansOn(value) || meansDefault(value) ? "default" : wholePath(value);
}

void setOutliers(const std::string& value, Tolerance& tolerance) {
    const std::optional<uint64_t> count = cli::parseNumber(value, uint64_t{0}, UINT64_MAX);
    const std::optional<double> percent =
        value.ends_with('%') ? cli::parseNumber(value.substr(0, value.size() - 1), 0.0, 100.0) : std::nullopt;
    require(count || percent, "--outliers needs a count of pixels, or a share such as 0.1%, not '" + value + "'");
    tolerance.outlierCount = count.value_or(0);
    tolerance.outlierPercent = percent.value_or(0);
}

void apply(int code, const std::string& value, Options& options) {
    switch (code) {
    case 'f': options.framesFolder = wholePath(value); break;
    case 'e': options.goldenFolder = wholePath(value); break;
    case 't': options.traceFile = wholePath(value); break;
    case 'k': options.cache = cacheSetting(unwrapped(value)); break;
    case 'j':
        require(cli::parseNumber(value, 1, 1024).has_value(),
                "--threads needs a whole number from 1 to 1024, not '" + value + "'");
        options.threads = value;
        break;
    case 's':
        require(cli::parseNumber(value, 0.0, 1e9).has_value(),
                "--timeout needs a number of seconds, such as 10 or 0.5, not '" + value + "'");
        options.timeoutSeconds = value;
        break;
    case 'r':
        require(cli::parseNumber(value, uint32_t{0}, UINT32_MAX).has_value(),
                "--seed needs a whole number from 0 to 4294967295, not '" + value + "'");
        options.seed = value;
        break;
    case 'w':
        require(value == "4" || value == "8" || value == "16" || value == "32" || value == "64",
                "--subgroup-size needs 4, 8, 16, 32 or 64, not '" + value + "'");
        options.subgroupSize = value;
        break;
    case 'T': {
        const std::optional<double> steps = cli::parseNumber(value, 0.0, 255.0);
        require(steps.has_value(), "--tolerance needs a number from 0 to 255, such as 2 or 0.5, not '" + value + "'");
        options.tolerance.steps = steps.value_or(0);
        break;
    }
    case 'O': setOutliers(value, options.tolerance); break;
    case 'C': options.capture.emplace(value, "--capture"); break;
    case 'R': options.htmlFile = wholePath(value); break;
    case 'J': options.junitFile = wholePath(value); break;
    case 'o': options.once = true; break;
    case 'p': options.profile = true; break;
    case 'x': options.exec = true; break;
    case 'l': options.coverageFile = wholePath(value); break;
    case 'S': options.strict = true; break;
    case 'm': options.manifest = true; break;
    case 'u': options.update = true; break;
    case 'b': options.bounds = true; break;
    case 'g': options.gl = true; break;
    case 'c': options.check = true; break;
    case 'h': options.help = true; break;
    case 'v': options.version = true; break;
    }
}

/// Neither needs to exist yet.
bool isSameFolder(const fs::path& first, const fs::path& second) {
    std::error_code missing;
    return fs::equivalent(first, second, missing) ||
           fs::weakly_canonical(first) / "" == fs::weakly_canonical(second) / "";
}

void checkCombination(const Options& options) {
    const bool hasProgram = options.command[0] != nullptr;
    require(hasProgram || options.check || options.manifest, "name a program after '--'; --help has more");
    require(!options.manifest || (!hasProgram && !options.check), "--manifest goes with no program or --check");
    require(!options.check || (!hasProgram && options.framesFolder.empty() && !options.gl),
            "--check goes with no program, --frames or --gl");
    require(!options.update || !options.goldenFolder.empty(), "--update needs --expect DIR, for the golden frames");
    require(!options.capture || !options.framesFolder.empty(), "--capture needs --frames DIR, for the images");
    const bool judges = options.bounds || options.strict || options.profile || options.capture ||
                        !options.goldenFolder.empty() || !options.junitFile.empty();
    require(!options.exec || (!judges && options.traceFile.empty() && !options.check),
            "--no-parent goes with no option that reports on the run");
    const Tolerance& tolerance = options.tolerance;
    const bool isTolerant = tolerance.steps != 0 || tolerance.outlierCount != 0 || tolerance.outlierPercent != 0;
    require(!options.goldenFolder.empty() || (!isTolerant && options.htmlFile.empty()),
            "--tolerance, --outliers and --report need --expect DIR, for the golden images");
    if (!options.goldenFolder.empty()) {
        require(!options.framesFolder.empty(), "--expect needs --frames DIR, for this run's frames");
        require(!isSameFolder(options.framesFolder, options.goldenFolder),
                "--frames and --expect must name different folders");
    }
}

} // namespace

Options parseOptions(int argumentCount, char** arguments) {
    Options options;
    // "+" stops at the program's name, and ":" leaves the messages to this function.
    for (int code = 0, first = optind; (code = getopt_long(argumentCount, arguments, "+:h", kOptions, nullptr)) != -1;
         first = optind) {
        const std::string word = arguments[first];
        const std::string value = optarg != nullptr ? optarg : "";
        require(code != '?', "there is no option " + word + "; --help lists them");
        require(code != ':' && (optarg == nullptr || (!value.empty() && !value.starts_with("--"))),
                word.substr(0, word.find('=')) + " needs a value");
        apply(code, value, options);
    }
    options.command = arguments + optind;
    if (!options.help && !options.version) {
        checkCombination(options);
    }
    return options;
}

void printHelp() {
    std::fputs(kHelp, stdout);
}

} // namespace scoria::run
