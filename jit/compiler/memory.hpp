// The LLVM form of loads, stores and atomics. Gathers and scatters are slow, so each pattern of addresses has code of
// its own, and neighbouring accesses become one wide access for each lane and a transpose.
#pragma once

#include "jit/compiler/addressing.hpp"

namespace scoria::compiler {

/// Defines the value of each load. It may read bytes that lie between those asked for, or in the same cache line.
void emitLoads(MemoryContext& context, const AccessGroup& group);
/// Writes no byte that was not asked for, unless the memory is kOwned.
void emitStores(MemoryContext& context, const AccessGroup& group);
Node emitAtomic(MemoryContext& context, const ir::Instruction& atomic);
void emitFence(Emitter& emitter, const ir::Instruction& fence);

} // namespace scoria::compiler
