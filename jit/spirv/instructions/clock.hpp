// OpReadClockKHR. Both of its scopes read the clock of timestamp queries, in nanoseconds, by a call to the host.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// Emits the instruction and returns true, or returns false for any other.
bool emitClock(Context& context, const Instruction& instruction);

/// Code that reads the clock holds this address, so it belongs in the hash of such a shader.
uintptr_t clockAddress();

} // namespace scoria::jit::spirv
