// A folder to cache in, and a small routine to cache.
#pragma once

#include "../temporary_folder.hpp"
#include "support.hpp"

#include "jit/ir/builder.hpp"

#include <filesystem>

namespace scoria::test {

namespace fs = std::filesystem;

inline const auto numbering = [] {
    ir::Builder b("numbering");
    b.store({b.argument(1), b.lane() * 4}, b.lane() + 100);
    return b.finish();
};

inline void runAndCheck(jit::Routine& routine, uint32_t batchCount = 1) {
    jit::Scratch scratch;
    uint32_t numbers[16] = {};
    routine.run(nullptr, numbers, batchCount, scratch);
    CHECK(numbers[15] == 115);
}

} // namespace scoria::test
