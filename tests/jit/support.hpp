// Ways to run a function on a chosen tier and instruction set.
#pragma once

#include "base/platform/cpu_features.hpp"
#include "jit/ir/pointer.hpp"
#include "jit/runtime/routine.hpp"

#include <catch2/catch.hpp>

#include <vector>

namespace scoria::test {

/// Those that this CPU runs.
inline std::vector<Target> availableTargets() {
    std::vector<Target> targets;
    for (const NamedTarget& row : targetsOf(CpuFeatures::ofThisCpu())) {
        targets.push_back(row.target);
    }
    return targets;
}

inline void forEachTierAndTarget(FunctionRef<void(Tier, Target)> check) {
    for (const Tier tier : {Tier::Interpret, Tier::Quick, Tier::Jit}) {
        for (const Target target : availableTargets()) {
            CAPTURE(tier, nameOf(target));
            check(tier, target);
        }
    }
}

inline void runOn(Tier tier, Target target, const ir::Function& function, const void* argument0, const void* argument1,
                  uint32_t batchCount) {
    jit::RoutineCache cache({.target = target, .tier = tier});
    jit::Scratch scratch;
    const std::shared_ptr<jit::Routine> routine = cache.get({}, [&] { return function; });
    REQUIRE(routine->tier() == (tier == Tier::Quick && target == kPortableTarget ? Tier::Interpret : tier));
    routine->run(argument0, argument1, batchCount, scratch);
}

} // namespace scoria::test
