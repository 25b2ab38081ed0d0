// The LLVM form of each arithmetic operation. None leaves a result to LLVM's undefined or fast-math behaviour.
#pragma once

#include "jit/compiler/emitter.hpp"

#include <array>

namespace scoria::compiler {

/// The operands are all scalars or all vectors, and so is the result.
Node emitArithmetic(Emitter& emitter, const ir::Instruction& instruction, ir::Type typeOfA,
                    std::array<Node, 3> operands);

} // namespace scoria::compiler
