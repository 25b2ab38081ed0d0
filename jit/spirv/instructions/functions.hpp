// Inlines a function by following the steps of its plan. Code that a constant condition cuts off is left out.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// Gives the function's result. The region at depth one must be the shader's own, which killed lanes leave.
Object inlineFunction(Context& context, Id function, std::vector<Object> arguments);

} // namespace scoria::jit::spirv
