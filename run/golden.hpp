// A run's frames, held against golden ones. In both folders, only files named frame-NUMBER.png and diff-NUMBER.png and
// the record of the revision are ever replaced or removed. It sets SCORIA_ARITHMETIC, and it sets SCORIA_FRAMES to a
// new folder, so that no frame of an earlier run can count.
#pragma once

#include "cli/scratch_folder.hpp"
#include "run/options.hpp"
#include "scoria/arithmetic.hpp"

namespace scoria::run {

/// Creates the folder. Throws if it cannot be written, and notes that frames which it holds will stay.
void prepareFramesFolder(const std::string& folder);

class GoldenFrames {
public:
    /// Throws if there is nothing to compare with, or a folder cannot be written.
    explicit GoldenFrames(const Options& options);

    /// Moves the run's frames to the frames folder, in place of an earlier run's frames and difference images.
    void collect() const;
    /// Says what differs, and writes difference images. True if nothing does.
    [[nodiscard]] bool compare() const;
    /// Makes the golden frames equal the run's. A file whose pixels are right stays as it is. False if it refuses.
    [[nodiscard]] bool update() const;

private:
    std::string goldenFolder_;
    std::string framesFolder_;
    Arithmetic revision_;
    cli::ScratchFolder incoming_;
};

} // namespace scoria::run
