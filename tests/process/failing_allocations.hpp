// Replaces operator new, aligned_alloc and mmap in this program, so that a test can make them fail for the driver and
// count what it holds. Calls from the test itself and from the loader never fail.
#pragma once

#include <vulkan/vulkan.h>

#include <cstdint>

namespace scoria::test {

struct Failures {
    /// Counting from 0, on all threads.
    int64_t first = INT64_MAX;
    /// Whether every later allocation fails too.
    bool last = false;
    /// Whether to count and fail the compiler library's allocations, or else all the others.
    bool inCompiler = false;
};

/// Gives the number of allocations since the call before.
int64_t planFailures(const Failures& failures);

/// Blocks from operator new and from the callbacks, and pages that the driver has mapped.
int64_t heldAllocations();

/// How many allocations the compiler library has made so far.
int64_t compilerAllocations();

/// These fail by the same plan.
const VkAllocationCallbacks& failingCallbacks();

} // namespace scoria::test
