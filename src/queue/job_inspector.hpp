// What happens around a job in a strict run, or when shaders print: attachments are poisoned, and what the job's
// shaders have told is laid at the door of its commands. Jobs must run one at a time.
#pragma once

#include "scoria/poison.hpp"
#include "src/engine/team.hpp"
#include "src/queue/job.hpp"

namespace scoria {

class JobInspector {
public:
    /// Comes before the job runs. `isEarly` says that it runs ahead of an earlier one that touches the same memory.
    JobInspector(Team& team, const Job& job, bool isEarly);

    /// Comes after.
    void finish();

private:
    void poisonAttachments(Poison cause) const;
    void noteEarlyStart() const;
    void inspectDraw(const DrawState& state, const DrawRange* range);
    void inspectCopy(const ImageCopy& copy) const;
    /// Zero stands for generated commands, and takes all that is left.
    void collect(const char* kind, const std::byte* pushConstants);
    void report(const char* kind, const BoundsReporter::Finding& finding) const;
    /// What this run does differently from a plain one, where that may be the cause.
    [[nodiscard]] std::string hintsFor(const BoundsReporter::Finding& finding) const;

    Team& team_;
    Engine& engine_;
    const Job& job_;
    bool isEarly_;
    bool hasSeveralGroups_ = false;
    CommandState state_;
    DrawState checked_; ///< The last that was searched for unset state.
};

} // namespace scoria
