// The memory that a job may touch, worked out from its records when another job first has to be compared with it.
// Only the queue's thread uses it, and the job may be running meanwhile.
#pragma once

#include "src/graph/footprint.hpp"
#include "src/queue/job.hpp"

namespace scoria {

enum class Wait : uint8_t { None, AtGate, AtStart };

class JobMemory {
public:
    /// The job's records must stay as they are until the next call.
    void describe(const Job& job);

    /// Where a later job must wait for this one.
    Wait imposesOn(JobMemory& later);

private:
    void surveyAttachments();
    void surveyCommands();
    bool conflictsWith(const Footprint& other);

    const Job* job_ = nullptr;
    bool knowsAttachments_ = false;
    bool knowsCommands_ = false;
    Footprint attachments_;
    // What its commands touch, on either side of its gate. Only a pass has one.
    Footprint beforeGate_;
    Footprint afterGate_;
};

} // namespace scoria
