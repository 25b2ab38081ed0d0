// Ways to run a function on a chosen tier and instruction set.
#pragma once

#include "jit/runtime/routine.hpp"

#include <catch2/catch.hpp>

#include <vector>

namespace scoria::test {

/// Those that this CPU runs.
inline std::vector<Isa> availableIsas() {
    std::vector<Isa> isas = {Isa::Portable};
    for (const Isa isa : {Isa::Avx2, Isa::Avx512}) {
        if (isa <= Settings::fromEnvironment().isa) {
            isas.push_back(isa);
        }
    }
    return isas;
}

inline void forEachTierAndIsa(FunctionRef<void(Tier, Isa)> check) {
    for (const Tier tier : {Tier::Interpret, Tier::Jit}) {
        for (const Isa isa : availableIsas()) {
            CAPTURE(tier, isa);
            check(tier, isa);
        }
    }
}

inline void runOn(Tier tier, Isa isa, const ir::Function& function, const void* argument0, const void* argument1,
                  uint32_t batchCount) {
    jit::RoutineCache cache({.isa = isa, .tier = tier});
    jit::Scratch scratch;
    const std::shared_ptr<jit::Routine> routine = cache.get({}, [&] { return function; });
    REQUIRE(routine->isCompiled() == (tier == Tier::Jit));
    routine->run(argument0, argument1, batchCount, scratch);
}

} // namespace scoria::test
