// Derivatives outside the fragment stage. Four lanes in a row are always a quad, which is what the linear mode asks
// for. For the mode of 2×2 groups the invocations are renumbered here, so a stage knows of neither.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// For an instruction that takes differences across a quad. Refuses a shader that has no quads.
void requireDerivatives(Context& context);

/// What the stage gives for a built-in, unless 2×2 groups change it.
ir::Value groupedBuiltIn(Context& context, BuiltIn builtIn, uint32_t component);

} // namespace scoria::jit::spirv
