// A run's images, held against golden ones. In both folders, only captured images, their difference images, the
// reports and the two records are ever replaced or removed. It sets SCORIA_ARITHMETIC, and it sets SCORIA_FRAMES to a
// new folder, so that no frame of an earlier run can count.
#pragma once

#include "run/inspection.hpp"
#include "run/options.hpp"
#include "run/reports/outcome.hpp"
#include "scoria/arithmetic.hpp"

namespace scoria::run {

// Where the reports of a mismatch go in the frames folder, unless an option names another place.
inline constexpr const char* kHtmlFile = "scoria-report.html";
inline constexpr const char* kJunitFile = "scoria-junit.xml";

/// Creates the folder. Throws if it cannot be written, and notes that images which it holds will stay.
void prepareFramesFolder(const std::string& folder, const Capture& capture);

class GoldenImages {
public:
    /// Throws if there is nothing to compare with, or a folder cannot be written.
    explicit GoldenImages(const Options& options);

    /// For new golden images with no --capture, this narrows in collect().
    [[nodiscard]] const Capture& capture() const { return capture_; }
    /// Whether they come from a release that kept no record of what it captured.
    [[nodiscard]] bool areUnrecorded() const { return !options_.update && !options_.capture && !recorded_; }
    /// Those that collect() has saved. Presented frames are not among them.
    [[nodiscard]] const CapturedImages& images() const { return images_; }

    /// Moves the run's images to the frames folder, in place of an earlier run's images and reports.
    void collect(const Inspection& inspection);
    /// Says what differs, and writes difference images.
    [[nodiscard]] std::vector<Verdict> compare() const;
    /// Makes the golden images match the run's. A file that matches already stays as it is. False if it refuses.
    [[nodiscard]] bool update() const;

private:
    [[nodiscard]] Capture chooseCapture() const;
    [[nodiscard]] Meaning meaningOf(const std::string& name) const;
    [[nodiscard]] Verdict judge(const std::string& name) const;
    [[nodiscard]] bool holds(const std::string& name) const;

    const Options& options_;
    std::filesystem::path goldenFolder_;
    std::filesystem::path framesFolder_;
    std::optional<Capture> recorded_;
    /// Whether nothing says what to capture. That is then presented frames, or failing those, what is read back.
    bool isUndecided_;
    Capture capture_;
    Arithmetic revision_;
    cli::ScratchFolder incoming_;
    CapturedImages images_;
};

} // namespace scoria::run
