// The operations that see a word as two 16-bit numbers or as four bytes.
#pragma once

#include "jit/compiler/emitter.hpp"

namespace scoria::compiler {

/// The operands are all scalars or all vectors.
Node emitPacked(Emitter& emitter, ir::Op op, Node a, Node b, Node c);

} // namespace scoria::compiler
