// A routine in the form that one tier runs.
#pragma once

#include "jit/contract/code_blob.hpp"

namespace scoria::jit {

class Executable {
public:
    virtual ~Executable() = default;

    [[nodiscard]] virtual size_t memoryBytes(uint32_t batchCount) const = 0;
    /// As a RoutineEntry. Returns how much work that was, in steps or instructions, or zero if the tier does not count.
    virtual uint64_t run(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                         const StopFlag& stopFlag) const = 0;
};

} // namespace scoria::jit
