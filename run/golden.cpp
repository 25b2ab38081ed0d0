#include "run/golden.hpp"

#include "base/settings/settings.hpp"
#include "run/environment.hpp"
#include "run/images/image_files.hpp"
#include "run/messages.hpp"
#include "run/revision.hpp"

#include <algorithm>
#include <cstdlib>

namespace scoria::run {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFrame = "frame-";
constexpr std::string_view kDiff = "diff-";
constexpr size_t kMaxShownFaults = 10;

std::string diffName(const std::string& name) {
    return std::string(kDiff) + fs::path(name.starts_with(kFrame) ? name.substr(kFrame.size()) : name).stem().string() +
           ".png";
}

void moveFiles(const Names& names, const fs::path& from, const fs::path& to) {
    for (const std::string& name : names) {
        fs::rename(from / name, to / name);
    }
}

void removeEarlierRun(const fs::path& folder, const Capture& capture) {
    Names names = capture.list(folder);
    names.merge(capture.list(folder, kDiff));
    names.insert({kHtmlFile, kJunitFile});
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        const std::string name = entry.path().filename();
        if (name.starts_with(kDiff) &&
            isFileOf(records::Source::Presented, std::string(kFrame) + name.substr(kDiff.size()))) {
            names.insert(name);
        }
    }
    for (const std::string& name : names) {
        fs::remove(folder / name);
    }
}

const std::string& checkedGoldenFolder(const Options& options) {
    const std::string& folder = options.goldenFolder;
    if (fs::exists(folder) && !fs::is_directory(folder)) {
        throw std::runtime_error("--expect needs a folder, and " + folder + " is a file");
    }
    return folder;
}

/// With --update and --capture it is about to be replaced, so it may be damaged.
std::optional<Capture> readRecord(const Options& options) {
    try {
        return Capture::recordedIn(options.goldenFolder);
    } catch (const std::invalid_argument&) {
        if (!options.update || !options.capture) {
            throw;
        }
        return std::nullopt;
    }
}

/// New golden images take the revision that the driver would. Old ones are held to their own.
Arithmetic revisionFor(const Options& options) {
    const Arithmetic asked = arithmeticFromEnvironment();
    const Arithmetic revision = options.update ? asked : readRevision(options.goldenFolder);
    if (revision != asked && !variable("SCORIA_ARITHMETIC").empty()) {
        note("SCORIA_ARITHMETIC gives way to revision " + numberOf(revision) + ", which drew the golden frames");
    }
    return revision;
}

std::string whyMissing(const std::string& name) {
    if (name.starts_with(kFrame)) {
        return "the program did not present it";
    }
    return name.starts_with("read") ? "the program did not read it back" : "the program wrote no image of that name";
}

} // namespace

void prepareFramesFolder(const std::string& folder, const Capture& capture) {
    const cli::ScratchFolder provesWritable(folder);
    if (const size_t count = capture.list(folder).size(); count != 0) {
        note(folder + " holds " + counted(count, capture.noun()) + " already; new " + capture.noun() +
             "s take the numbers that are free");
    }
}

GoldenImages::GoldenImages(const Options& options)
    : options_(options), goldenFolder_(checkedGoldenFolder(options)), framesFolder_(options.framesFolder),
      recorded_(readRecord(options)),
      isUndecided_(!options.capture && !recorded_ && Capture::ofFrames().list(goldenFolder_).empty()),
      capture_(chooseCapture()), revision_(revisionFor(options)), incoming_(framesFolder_) {
    setVariable("SCORIA_ARITHMETIC", numberOf(revision_));
    unsetenv("SCORIA_FRAMES");
    setVariable("SCORIA_FRAMES", capture_.has(records::Source::Presented) ? incoming_.path() : "");
}

Capture GoldenImages::chooseCapture() const {
    if (options_.update && isUndecided_) {
        return {"presented,read", ""};
    }
    Capture capture = options_.capture.value_or(recorded_.value_or(Capture::ofFrames()));
    if (!options_.update && capture.list(goldenFolder_).empty()) {
        const bool hasOthers = !Capture("presented,read,named", "").list(goldenFolder_).empty();
        throw std::runtime_error(hasOthers
                                     ? "the golden images in " + goldenFolder_.string() +
                                           " are not of the kind that is captured; name "
                                           "their kind with --capture, or in " +
                                           kCaptureFile
                                     : "there is no golden frame, such as frame-000000.png or read-000000.png, in " +
                                           goldenFolder_.string() + "; --update creates them");
    }
    return capture;
}

void GoldenImages::collect(const Inspection& inspection) {
    const Names frames = Capture::ofFrames().list(incoming_.path());
    removeEarlierRun(framesFolder_, capture_);
    if (isUndecided_) {
        capture_ = frames.empty() ? Capture("read", "") : Capture::ofFrames();
    }
    moveFiles(frames, incoming_.path(), framesFolder_);
    images_ = inspection.images(capture_);
    saveImages(images_, framesFolder_);
}

Meaning GoldenImages::meaningOf(const std::string& name) const {
    return images_.contains(name) ? run::meaningOf(images_.at(name).header.format) : Meaning();
}

Verdict GoldenImages::judge(const std::string& name) const {
    Verdict verdict = {.name = name, .meaning = meaningOf(name)};
    const bool wasMade = fs::exists(framesFolder_ / name);
    const bool isExpected = fs::exists(goldenFolder_ / name);
    if (!wasMade || !isExpected) {
        verdict.fault = wasMade ? "is extra: there is no such golden " + std::string(capture_.noun())
                                : "is missing: " + whyMissing(name);
    }
    try {
        verdict.got = wasMade ? readSamples(framesFolder_ / name) : Samples();
        // Only the run's own image says what the samples of an .npy file mean.
        verdict.expected =
            isExpected && (wasMade || name.ends_with(".png")) ? readSamples(goldenFolder_ / name) : Samples();
        if (!verdict.fault.empty()) {
            return verdict;
        }
        if (std::optional<Difference> difference =
                findDifference(verdict.got, verdict.expected, verdict.meaning, options_.tolerance, capture_.noun())) {
            writeSamples(difference->picture, framesFolder_ / diffName(name));
            verdict.fault = difference->description;
            verdict.mask = std::move(difference->mask);
        }
    } catch (const std::runtime_error& error) {
        verdict.fault = verdict.fault.empty() ? std::string("was not compared: ") + error.what() : verdict.fault;
    }
    return verdict;
}

std::vector<Verdict> GoldenImages::compare() const {
    Names names = capture_.list(framesFolder_);
    names.merge(capture_.list(goldenFolder_));
    std::vector<Verdict> verdicts;
    size_t faultCount = 0;
    for (const std::string& name : names) {
        Verdict verdict = judge(name);
        if (!verdict.fault.empty() && faultCount++ < kMaxShownFaults) {
            const std::string image = verdict.mask.empty() ? "" : ": see " + (framesFolder_ / diffName(name)).string();
            note(std::string(name).append(" ").append(verdict.fault).append(image));
            verdicts.push_back(std::move(verdict));
        } else {
            verdicts.push_back({name, verdict.fault, verdict.meaning});
        }
    }
    const std::string total = counted(names.size(), capture_.noun());
    if (faultCount != 0) {
        note(std::to_string(faultCount) + " of " + total + " did not match " + goldenFolder_.string() +
             "; --update accepts the new " + capture_.noun() + "s");
    } else {
        note(total + " matched " + goldenFolder_.string());
    }
    return verdicts;
}

bool GoldenImages::holds(const std::string& name) const {
    const Samples got = readSamples(framesFolder_ / name);
    try {
        return !findDifference(got, readSamples(goldenFolder_ / name), meaningOf(name), options_.tolerance, "");
    } catch (const std::runtime_error&) {
        return false;
    }
}

bool GoldenImages::update() const {
    const Names names = capture_.list(framesFolder_);
    if (names.empty()) {
        note(isUndecided_ ? "the program presented no frame and read back no image, so there are no golden images; "
                            "--capture named takes the images that have a debug name"
             : capture_.isOfFrames() ? "the program presented no frame, so the golden frames stay as they are"
                                     : "the program gave no image to capture, so the golden images stay as they are");
        return false;
    }
    // Reading and copying can fail, so all of that comes before the first golden image is touched.
    const cli::ScratchFolder scratch(goldenFolder_);
    const fs::path changed = scratch.path();
    Names written;
    for (const std::string& name : names) {
        if (!holds(name)) {
            fs::copy_file(framesFolder_ / name, changed / name);
            written.insert(name);
        }
    }
    writeRevision(changed, revision_);
    writeFile(changed / kCaptureFile, capture_.record());
    moveFiles(written, changed, goldenFolder_);
    moveFiles({kRevisionFile, kCaptureFile}, changed, goldenFolder_);
    Names stale = capture_.list(goldenFolder_);
    stale.merge(recorded_.value_or(Capture::ofFrames()).list(goldenFolder_));
    std::erase_if(stale, [&](const std::string& name) { return names.contains(name); });
    for (const std::string& name : stale) {
        fs::remove(goldenFolder_ / name);
    }
    note(goldenFolder_.string() + " now holds " + counted(names.size(), capture_.noun()) + ": " +
         std::to_string(written.size()) + " written, " + std::to_string(stale.size()) + " removed");
    return true;
}

} // namespace scoria::run
