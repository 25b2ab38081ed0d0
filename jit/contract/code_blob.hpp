// A compiled routine as it is cached: position-independent bytes that start with this header. The loader has only to
// copy them and fill in the imports.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>

namespace scoria::jit {

/// The host functions that machine code may call, for CPUs that lack an instruction. All are exact.
inline constexpr std::string_view kImportNames[] = {"fma"};

/// The working memory that a call needs.
struct MemoryNeeds {
    uint32_t bytesPerCall = 0;
    uint32_t bytesPerBatch = 0;
};

struct BlobHeader {
    uint64_t entryOffset = 0;
    MemoryNeeds memory;
    uint64_t imports[std::size(kImportNames)] = {};
};

using StopFlag = std::atomic<bool>;

/// `batchCount` is at least one, and `memory` is aligned to 64. Returns how many instructions it ran, or zero
/// if it does not count them.
using RoutineEntry = uint64_t (*)(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                                  const StopFlag* stopFlag);

} // namespace scoria::jit
