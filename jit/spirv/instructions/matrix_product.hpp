// The product of cooperative matrices, as multiply-adds of chunks of B's rows by single numbers of A.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// For OpCooperativeMatrixMulAddKHR.
void emitMatrixProduct(Context& context, const Instruction& instruction);

} // namespace scoria::jit::spirv
