// The middle tier: machine code straight from the lane IR, in time linear in its size. It gives the same bits as the
// other tiers. A build has one back end: NEON, or AVX2, which serves AVX-512 too.
#pragma once

#include "jit/contract/compiler_interface.hpp"

namespace scoria::jit::quick {

bool hasBackEnd(Target target);

/// The blob is good only in this process.
CompileResult compile(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly);

} // namespace scoria::jit::quick
