// Turns a lowered function into an LLVM function: the prologue, then a loop over the batches around the body.
#pragma once

#include "jit/compiler/emitter.hpp"
#include "jit/contract/code_blob.hpp"
#include "jit/passes/lower.hpp"

namespace scoria::compiler {

jit::MemoryNeeds emitRoutine(Emitter& emitter, const ir::LoweredFunction& lowered);

} // namespace scoria::compiler
