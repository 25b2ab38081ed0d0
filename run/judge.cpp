#include "run/judge.hpp"

#include "run/driver_log.hpp"
#include "run/images/image_files.hpp"
#include "run/messages.hpp"
#include "run/miss.hpp"
#include "run/reports/profile.hpp"
#include "run/reports/report_files.hpp"
#include "run/second_run.hpp"

#include <algorithm>

namespace scoria::run {
namespace {

class Judge {
public:
    explicit Judge(const Options& options);

    Ending run();

private:
    [[nodiscard]] Capture capture() const {
        return golden_ ? golden_->capture() : options_.capture.value_or(Capture::ofFrames());
    }
    void listen();
    /// Says what --strict or --bounds found, and gives that sentence.
    [[nodiscard]] std::string findFailedCheck() const;
    /// Why the images may not be all that the program draws when things go well. Empty if there is no such doubt.
    [[nodiscard]] std::string findDoubt(const Ending& ending) const;
    void judgeImages(GoldenImages& golden, const std::string& doubt);
    void saveImagesAlone(const Inspection& inspection, bool didWork) const;
    void writeReports() const;
    [[nodiscard]] bool hasMismatch() const {
        return std::ranges::any_of(outcome_.verdicts, [](const Verdict& verdict) { return !verdict.fault.empty(); });
    }

    const Options& options_;
    std::optional<DriverLog> log_;
    std::optional<GoldenImages> golden_;
    std::optional<Inspection> inspection_;
    Outcome outcome_;
};

Judge::Judge(const Options& options) : options_(options), outcome_{.goldenFolder = options.goldenFolder} {
    for (char* const* word = options.command; *word != nullptr; ++word) {
        outcome_.command.append(word == options.command ? "" : " ").append(*word);
    }
    if (options.bounds || options.strict || !options.goldenFolder.empty()) {
        log_.emplace();
    }
    if (!options.goldenFolder.empty()) {
        golden_.emplace(options);
    }
    listen();
}

void Judge::listen() {
    const bool isNeeded = golden_ || options_.capture || options_.profile;
    // A scoria-run further out may be capturing what this program draws.
    if (!isNeeded && Inspection::isInherited()) {
        return;
    }
    try {
        inspection_.emplace(capture(), options_.profile ? Inspection::Extra::Profile : Inspection::Extra::None,
                            capture().isOfFrames() ? "" : options_.framesFolder);
    } catch (const std::runtime_error&) {
        // A program can run where no folder can be written.
        if (isNeeded) {
            throw;
        }
    }
}

Ending Judge::run() {
    Ending ending = runProgram(options_.command);
    if (!ending.hasStarted) {
        return ending;
    }
    const std::string miss = inspection_ ? describeMiss(inspection_->usage(), options_.gl) : "";
    if (!miss.empty()) {
        note(miss);
    }
    if (options_.profile && inspection_) {
        const std::string tables = profileTables(inspection_->timings());
        note(tables.empty() ? "--profile has nothing to list" : "where the time went, with each draw run alone:");
        std::fputs(tables.c_str(), stderr);
    }
    outcome_.fault = findFailedCheck();
    if (golden_ && inspection_) {
        std::string doubt = findDoubt(ending);
        if (doubt.empty() && !miss.empty() && !golden_->areUnrecorded()) {
            doubt = "the program did not do its work on Scoria";
            outcome_.fault = miss;
        } else if (options_.update && !outcome_.fault.empty()) {
            doubt = options_.strict ? "--strict found a fault" : "--bounds found a fault";
        }
        golden_->collect(*inspection_);
        judgeImages(*golden_, doubt);
    } else if (!options_.framesFolder.empty() && inspection_) {
        saveImagesAlone(*inspection_, miss.empty());
    }
    if (!ending.succeeded()) {
        outcome_.fault = "the program " + ending.text();
    } else if (!outcome_.fault.empty() || hasMismatch()) {
        ending.code = kExitFaultFound;
    }
    writeReports();
    if (hasMismatch()) {
        note("the report is " +
             (options_.htmlFile.empty() ? options_.framesFolder + "/" + kHtmlFile : options_.htmlFile));
    }
    return ending;
}

std::string Judge::findFailedCheck() const {
    if (!log_ || (!options_.strict && !options_.bounds)) {
        return "";
    }
    const DriverLog::Matches reports =
        options_.strict ? log_->findAny({"strict: ", "out of bounds"}) : log_->find("out of bounds");
    if (reports.count == 0) {
        return "";
    }
    std::string text = std::string(options_.strict ? "--strict" : "--bounds") + " got " +
                       counted(reports.count, "report") + ", beginning with: " + reports.first;
    note(text);
    return text;
}

std::string Judge::findDoubt(const Ending& ending) const {
    if (!ending.succeeded()) {
        return "the program " + ending.text();
    }
    if (ending.wasStopped) {
        return "the program was stopped";
    }
    return log_ ? log_->findAny({"SCORIA_FRAMES:", "cannot capture", "the device is lost"}).first : "";
}

void Judge::judgeImages(GoldenImages& golden, const std::string& doubt) {
    const std::string nouns = std::string(golden.capture().noun()) + "s";
    if (!doubt.empty()) {
        note((options_.update ? "the golden " + nouns + " stay as they are: "
                              : "the " + nouns + " were not compared: ") +
             doubt);
        outcome_.fault = outcome_.fault.empty() ? doubt : outcome_.fault;
        return;
    }
    if (options_.update) {
        outcome_.fault = golden.update() ? "" : "the program gave no image to capture";
        return;
    }
    outcome_.verdicts = golden.compare();
    bool hasDifference = false;
    for (Verdict& verdict : outcome_.verdicts) {
        hasDifference = hasDifference || !verdict.mask.empty();
        verdict.whyNoHistory = verdict.mask.empty() ? "the draws are listed only for an image that differs"
                               : options_.once      ? "the draws are not known, since --once allows no second run"
                                                    : "the draws are not known, since the second run did not end";
    }
    if (hasDifference && !options_.once) {
        // Whatever limits the time of this run may strike during the second.
        writeReports();
        try {
            explainBySecondRun(options_, golden, outcome_.verdicts);
        } catch (const std::runtime_error& error) {
            note(std::string("the second run was of no use: ") + error.what());
        }
    }
}

void Judge::saveImagesAlone(const Inspection& inspection, bool didWork) const {
    const Capture wanted = capture();
    saveImages(inspection.images(wanted, wanted.list(options_.framesFolder)), options_.framesFolder);
    if (didWork && !options_.capture && wanted.list(options_.framesFolder).empty()) {
        note("the program presented no frame; --capture read saves the images that it reads back");
    }
}

void Judge::writeReports() const {
    const auto write = [&](const std::string& asked, const char* usual, std::string (*report)(const Outcome&)) {
        if (!asked.empty() || hasMismatch()) {
            writeFile(asked.empty() ? options_.framesFolder + "/" + usual : asked, report(outcome_));
        }
    };
    write(options_.htmlFile, kHtmlFile, htmlReport);
    write(options_.junitFile, kJunitFile, junitReport);
}

} // namespace

Ending runAndJudge(const Options& options) {
    return Judge(options).run();
}

} // namespace scoria::run
