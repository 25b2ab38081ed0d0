// Code that shows what a shader does: debugPrintfEXT, and the counters of coverage. A shader with either counts as
// having side effects, so it runs for just the vertices and fragments that the specification names.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

void emitPrintf(Context& context, const Instruction& instruction);

// These come before and after a block's instructions, and emit nothing unless the shader is covered.
void countBlock(Context& context, const Block& block);
void countWaysOut(Context& context, const Block& block);

} // namespace scoria::jit::spirv
