// Finds the loads, and the stores, that can run together as one wide access for each lane.
#pragma once

#include "jit/passes/shapes.hpp"
#include "scoria/function_ref.hpp"

#include <span>
#include <unordered_map>

namespace scoria::ir {

/// How the addresses of an access lie across its lanes.
enum class Pattern : uint8_t {
    Uniform,    ///< One scalar access.
    Contiguous, ///< One vector access.
    QuadRun,    ///< One vector access for each quad.
    QuadSame,   ///< One record for each quad.
    Scattered,  ///< One record for each lane.
};

Pattern patternOf(const Instruction& access, const Shapes& shapes);

inline bool mayTouchMaskedLanes(const Instruction& access) {
    return (access.flags & kOwned) != 0 && (access.flags & (kSafe | kQuadRun)) != 0;
}

inline int64_t firstByte(const Instruction& access) {
    return static_cast<int64_t>(access.immediate);
}

inline int64_t endByte(const Instruction& access) {
    return firstByte(access) + access.detail;
}

/// Accesses with one base, offset and predicate, sorted by displacement. Stores of a group do not overlap.
using AccessGroup = std::vector<Id>;

/// The most bytes from the first of a group to its last.
inline constexpr int64_t kMaxGroupBytes = 256;

/// Cuts a group of stores into records: runs of four or two whole words that lie side by side, or single stores.
/// `visit` takes the first store of each, and the values of all.
void forEachRecord(const std::vector<Instruction>& code, const AccessGroup& stores,
                   FunctionRef<void(const Instruction& first, std::span<const Id> values)> visit);

/// Every Load and Store is in one group, which is listed under the place where it runs: its first load or last store.
std::unordered_map<Id, AccessGroup> findAccessGroups(const std::vector<Instruction>& code, const Shapes& shapes);

/// Bytes that each lane reads in one access, counted from the start of a group of loads.
struct Chunk {
    int64_t start = 0;
    uint32_t bytes = 0;
    std::vector<Id> members = {};
};

/// Covers a group with chunks that stay within its bytes. Their sizes are powers of two, or 12 if `allowsThreeWords`.
std::vector<Chunk> chunksOf(const std::vector<Instruction>& code, const AccessGroup& group, int64_t maxBytes,
                            bool allowsThreeWords);

} // namespace scoria::ir
