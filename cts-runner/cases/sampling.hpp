// The two ways to thin out a sorted set of cases. Both give the same cases on every machine.
#pragma once

#include "cts-runner/cases/case_set.hpp"

namespace scoria::cts {

// Part `index` of `count`, counted from 1.
struct Shard {
    uint32_t index = 1;
    uint32_t count = 1;

    bool operator==(const Shard&) const = default;
};

// Keeps `count` cases. Each group gets one if there are enough, and the rest go by the square root of the groups'
// sizes, so that the few huge groups do not crowd out the others.
void keepSample(CaseSet& cases, size_t count, uint64_t seed);

// Deals the cases out in turn, so that slow groups are shared among all shards.
void keepShard(CaseSet& cases, Shard shard);

} // namespace scoria::cts
