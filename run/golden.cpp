#include "run/golden.hpp"

#include "base/settings/settings.hpp"
#include "run/difference.hpp"
#include "run/environment.hpp"
#include "run/messages.hpp"
#include "run/revision.hpp"

#include <filesystem>
#include <set>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

constexpr std::string_view kFrame = "frame-";
constexpr std::string_view kDiff = "diff-";
constexpr size_t kMaxShownFaults = 10;

/// Whether it is `prefix`, six digits or more, and ".png", as the driver writes them.
bool isNumbered(std::string_view name, std::string_view prefix) {
    const size_t digitsEnd = name.find_first_not_of("0123456789", prefix.size());
    return name.starts_with(prefix) && digitsEnd != std::string_view::npos && digitsEnd >= prefix.size() + 6 &&
           name.substr(digitsEnd) == ".png";
}

Names list(const fs::path& folder, std::string_view prefix = kFrame) {
    Names names;
    if (fs::exists(folder)) {
        for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
            if (const std::string name = entry.path().filename(); isNumbered(name, prefix)) {
                names.insert(name);
            }
        }
    }
    return names;
}

void moveFrames(const fs::path& from, const fs::path& to) {
    for (const std::string& name : list(from)) {
        fs::rename(from / name, to / name);
    }
}

const std::string& checkedGoldenFolder(const Options& options) {
    const std::string& folder = options.goldenFolder;
    if (fs::exists(folder) && !fs::is_directory(folder)) {
        throw std::runtime_error("--expect needs a folder, and " + folder + " is a file");
    }
    if (!options.update && list(folder).empty()) {
        throw std::runtime_error("there is no golden frame, such as frame-000000.png, in " + folder +
                                 "; --update creates them");
    }
    return folder;
}

/// New golden frames take the revision that the driver would. Old ones are held to their own.
Arithmetic revisionFor(const Options& options) {
    const Arithmetic asked = arithmeticFromEnvironment();
    const Arithmetic revision = options.update ? asked : readRevision(options.goldenFolder);
    if (revision != asked && !variable("SCORIA_ARITHMETIC").empty()) {
        note("SCORIA_ARITHMETIC gives way to revision " + numberOf(revision) + ", which drew the golden frames");
    }
    return revision;
}

/// What is wrong with one frame, or nothing.
std::string findFault(const fs::path& frame, const fs::path& golden) {
    if (!fs::exists(frame)) {
        return "is missing: the program did not present it";
    }
    if (!fs::exists(golden)) {
        return "is extra: there is no such golden frame";
    }
    try {
        const std::optional<Difference> difference = findDifference(harness::readPng(frame), harness::readPng(golden));
        if (!difference) {
            return "";
        }
        const fs::path image = frame.parent_path() / frame.filename().string().replace(0, kFrame.size(), kDiff);
        harness::writePng(difference->picture, image);
        return difference->description + ": see " + image.string();
    } catch (const std::runtime_error& error) {
        return std::string("was not compared: ") + error.what();
    }
}

bool holds(const fs::path& golden, const harness::Picture& frame) {
    try {
        return !findDifference(frame, harness::readPng(golden));
    } catch (const std::runtime_error&) {
        return false;
    }
}

} // namespace

void prepareFramesFolder(const std::string& folder) {
    const cli::ScratchFolder provesWritable(folder);
    if (const size_t count = list(folder).size(); count != 0) {
        note(folder + " holds " + counted(count, "frame") + " already; new frames take the numbers that are free");
    }
}

GoldenFrames::GoldenFrames(const Options& options)
    : goldenFolder_(checkedGoldenFolder(options)), framesFolder_(options.framesFolder), revision_(revisionFor(options)),
      incoming_(framesFolder_) {
    setVariable("SCORIA_ARITHMETIC", numberOf(revision_));
    setVariable("SCORIA_FRAMES", incoming_.path());
}

void GoldenFrames::collect() const {
    for (const std::string_view prefix : {kFrame, kDiff}) {
        for (const std::string& name : list(framesFolder_, prefix)) {
            fs::remove(fs::path(framesFolder_) / name);
        }
    }
    moveFrames(incoming_.path(), framesFolder_);
}

bool GoldenFrames::compare() const {
    Names names = list(framesFolder_);
    names.merge(list(goldenFolder_));
    size_t faultCount = 0;
    for (const std::string& name : names) {
        const std::string fault = findFault(fs::path(framesFolder_) / name, fs::path(goldenFolder_) / name);
        if (!fault.empty() && faultCount++ < kMaxShownFaults) {
            note(name + " " + fault);
        }
    }
    if (faultCount != 0) {
        note(std::to_string(faultCount) + " of " + counted(names.size(), "frame") + " did not match " + goldenFolder_ +
             "; --update accepts the new frames");
        return false;
    }
    note(counted(names.size(), "frame") + " matched " + goldenFolder_);
    return !names.empty();
}

bool GoldenFrames::update() const {
    const Names names = list(framesFolder_);
    if (names.empty()) {
        note("the program presented no frame, so the golden frames stay as they are");
        return false;
    }
    // Reading and copying can fail, so all of that comes before the first golden frame is touched.
    const cli::ScratchFolder changed(goldenFolder_);
    for (const std::string& name : names) {
        const fs::path frame = fs::path(framesFolder_) / name;
        if (!holds(fs::path(goldenFolder_) / name, harness::readPng(frame))) {
            fs::copy_file(frame, fs::path(changed.path()) / name);
        }
    }
    const size_t writtenCount = list(changed.path()).size();
    writeRevision(changed.path(), revision_);
    moveFrames(changed.path(), goldenFolder_);
    fs::rename(fs::path(changed.path()) / kRevisionFile, fs::path(goldenFolder_) / kRevisionFile);
    size_t removedCount = 0;
    for (const std::string& name : list(goldenFolder_)) {
        if (!names.contains(name)) {
            fs::remove(fs::path(goldenFolder_) / name);
            ++removedCount;
        }
    }
    note(goldenFolder_ + " now holds " + counted(names.size(), "frame") + ": " + std::to_string(writtenCount) +
         " written, " + std::to_string(removedCount) + " removed");
    return true;
}

} // namespace scoria::run
