// Chooses the instruction set from what the CPU and the kernel report. The vendor plays no part: the compiler's own
// __builtin_cpu_supports finds no feature on a CPU whose maker it does not know, such as Hygon or Zhaoxin.
#pragma once

#include "scoria/target.hpp"

#include <span>

namespace scoria {

/// A leaf that the CPU lacks is zero. So are all on ARM64, where no target needs more than every CPU has.
struct CpuFeatures {
    uint32_t leaf1Ecx = 0;
    uint32_t leaf7Ebx = 0;
    uint32_t extendedLeaf1Ecx = 0;
    uint64_t xcr0 = 0; ///< The registers that the kernel saves.

    static CpuFeatures ofThisCpu();
};

/// Those that the CPU runs, the best first. Each needs all of its level of the psABI, as LLVM compiles for that.
std::span<const NamedTarget> targetsOf(const CpuFeatures& cpu);

} // namespace scoria
