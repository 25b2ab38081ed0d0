// Takes rays through a structure, each against eight boxes or a leaf of triangles at once. It is watertight,
// hits no shared edge twice, and gives the same hits in the same order on every instruction set.
#pragma once

#include "scoria/ray_abi.hpp"
#include "scoria/target.hpp"

namespace scoria::hierarchy {

struct TraversalKernels {
    static constexpr uint32_t kMaxRays = 64;

    /// For the queries that have a bit in `rays`. Each commits opaque triangles, and stops at any other candidate.
    void (*proceed)(RayQuery* const* queries, uint64_t rays);
    /// For ShaderUniforms::traverse.
    void (*forLanes)(uint64_t queries, uint64_t lanes, uint64_t action);
};

const TraversalKernels& traversalKernels(Target target);

/// Makes the candidate the committed hit.
inline void commit(RayQuery& query) {
    query.committed = query.candidate;
    query.phase = (query.ray.flags & kRayEndsOnFirstHit) != 0 ? RayQuery::kDone : query.phase;
}

} // namespace scoria::hierarchy
