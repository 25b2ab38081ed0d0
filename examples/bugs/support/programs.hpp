// The programs of scoria-bugs. Each has one bug, and is correct if `isFixed`.
#pragma once

#include "common/device.hpp"

namespace scoria::bugs {

using namespace harness;

/// The words that a program read back, and those that its author meant it to.
struct Outcome {
    std::vector<uint32_t> got;
    std::vector<uint32_t> expected;
};

Outcome freshMemory(const Device& device, bool isFixed);
Outcome loadDontCare(const Device& device, bool isFixed);
Outcome storeDontCare(const Device& device, bool isFixed);
Outcome undefinedLayout(const Device& device, bool isFixed);
Outcome freshSharedMemory(const Device& device, bool isFixed);
Outcome unwrittenOutput(const Device& device, bool isFixed);
Outcome missingBarrier(const Device& device, bool isFixed);
Outcome workgroupOrder(const Device& device, bool isFixed);
Outcome missingFlush(const Device& device, bool isFixed);
Outcome missingInvalidate(const Device& device, bool isFixed);
Outcome subgroupSize(const Device& device, bool isFixed);
Outcome sharedRace(const Device& device, bool isFixed);
Outcome outOfBounds(const Device& device, bool isFixed);
Outcome wildAddress(const Device& device, bool isFixed);
Outcome unsetState(const Device& device, bool isFixed);

} // namespace scoria::bugs
