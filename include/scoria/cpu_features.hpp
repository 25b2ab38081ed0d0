// Chooses the instruction set from what the CPU and the kernel report. The vendor plays no part: the compiler's own
// __builtin_cpu_supports finds no feature on a CPU whose maker it does not know, such as Hygon or Zhaoxin.
#pragma once

#include "scoria/settings.hpp"

namespace scoria {

/// A leaf that the CPU lacks is zero.
struct CpuFeatures {
    uint32_t leaf1Ecx = 0;
    uint32_t leaf7Ebx = 0;
    uint32_t extendedLeaf1Ecx = 0;
    uint64_t xcr0 = 0; ///< The registers that the kernel saves.

    static CpuFeatures ofThisCpu();
};

/// Avx2 needs all of the psABI's level x86-64-v3, and Avx512 all of x86-64-v4, as LLVM compiles for those.
Isa bestIsa(const CpuFeatures& cpu);

} // namespace scoria
