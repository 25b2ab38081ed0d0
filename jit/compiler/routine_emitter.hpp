// Turns a lowered function into an LLVM function: the prologue, then a loop over the batches around the body.
#pragma once

#include "jit/compiler/emitter.hpp"
#include "jit/contract/code_blob.hpp"
#include "jit/passes/lower.hpp"

namespace scoria::compiler {

/// The lanes to run at a time: a register's worth, or all 16 if that hides latency or the lanes of a batch can tell
/// the difference.
uint32_t chooseWidth(const ir::Function& function, Target target);

jit::MemoryNeeds emitRoutine(Emitter& emitter, const ir::LoweredFunction& lowered);

} // namespace scoria::compiler
