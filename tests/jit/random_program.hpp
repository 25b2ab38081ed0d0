// Seeded random functions with one right result. They read argument 0 and write argument 1, free of races.
#pragma once

#include "jit/ir/ir.hpp"

namespace scoria::test {

inline constexpr uint32_t kBatchCount = 3;
inline constexpr uint32_t kInputBytes = 4096;
inline constexpr uint32_t kOutputBytes = 65536;

ir::Function randomProgram(uint32_t seed);

} // namespace scoria::test
