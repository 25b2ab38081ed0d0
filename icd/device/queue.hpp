// VkQueue. Every queue of a device can do everything, and all share the device's workers.
#pragma once

#include "icd/device/device.hpp"
#include "src/queue/submission_queue.hpp"

namespace scoria {

struct Queue : Object<Queue, VkQueue> {
    explicit Queue(Device& owner) : device(owner), submissions(owner.engine(), owner.monitor()) {}

    Device& device;
    SubmissionQueue submissions;
};

} // namespace scoria
