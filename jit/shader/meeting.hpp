// How the batches of a subgroup that is wider than one find each other. They run in turns on one thread, and in
// divergent code they may pass different instructions. So each stops at every subgroup instruction, and says where it
// is. Once all have stopped, those that are the least far go on together, with what each of them brought.
#pragma once

#include "scoria/limits.hpp"

#include <cstdint>

namespace scoria::jit {

inline constexpr uint32_t kMaxSubgroupSize = 64;

/// One batch's side of a meeting, in its own memory.
struct Visit {
    enum Purpose : uint32_t { kSubgroup, kWorkgroupBarrier, kLeaving };
    static constexpr uint32_t kMaxPlace = 33;

    uint32_t batch;
    uint32_t batchCount;
    uint32_t batchesInSubgroup;
    uint32_t purpose;
    /// For each loop around the instruction its number and its round, and then the instruction's number.
    uint32_t placeLength;
    uint32_t place[kMaxPlace];
    uint32_t isOver;
    // These have the batch's own part when it comes, and the parts of all who met when it is over.
    uint64_t lanes;
    uint64_t votes;
    uint64_t values[kMaxSubgroupSize];
};

/// One for each batch, in memory that the workgroup shares and that starts as zero.
struct Seat {
    Visit* waiting;
    uint64_t hasLeft;
};

/// Takes the seats and a Visit. A batch calls it until its visit is over, and lets the others run in between.
void attend(uint64_t seats, uint64_t visit, uint64_t unused) noexcept;

} // namespace scoria::jit
