// One trace file for all the processes of a run. It sets SCORIA_TRACE so that each writes its own, and joins those.
#pragma once

#include "cli/scratch_folder.hpp"

namespace scoria::run {

class Timeline {
public:
    /// Throws if the file cannot be written, but leaves what it holds until save().
    explicit Timeline(std::string path);

    void save() const;

private:
    std::string path_;
    cli::ScratchFolder parts_;
};

} // namespace scoria::run
