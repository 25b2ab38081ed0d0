// Finds the loads, and the stores, that can run together as one wide access for each lane.
#pragma once

#include "jit/passes/shapes.hpp"

#include <unordered_map>

namespace scoria::compiler {

/// How the addresses of an access lie across its lanes.
enum class Pattern : uint8_t {
    Uniform,    ///< One scalar access.
    Contiguous, ///< One vector access.
    QuadRun,    ///< One vector access for each quad.
    QuadSame,   ///< One record for each quad.
    Scattered,  ///< One record for each lane.
};

Pattern patternOf(const ir::Instruction& access, const ir::Shapes& shapes);

inline bool mayTouchMaskedLanes(const ir::Instruction& access) {
    return (access.flags & ir::kOwned) != 0 && (access.flags & (ir::kSafe | ir::kQuadRun)) != 0;
}

inline int64_t firstByte(const ir::Instruction& access) {
    return static_cast<int64_t>(access.immediate);
}

inline int64_t endByte(const ir::Instruction& access) {
    return firstByte(access) + access.detail;
}

/// Accesses with one base, offset and predicate, sorted by displacement. Stores of a group do not overlap.
using AccessGroup = std::vector<ir::Id>;

/// The most bytes from the first of a group to its last.
inline constexpr int64_t kMaxGroupBytes = 256;

/// Every Load and Store is in one group, which is listed under the place where it runs: its first load or last store.
std::unordered_map<ir::Id, AccessGroup> findAccessGroups(const std::vector<ir::Instruction>& code,
                                                         const ir::Shapes& shapes);

} // namespace scoria::compiler
