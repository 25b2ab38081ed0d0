// The built-in variables of each stage. Those of subgroups are derived here, and the stage has the rest.
#pragma once

#include "jit/spirv/storage/interface.hpp"

namespace scoria::jit::spirv {

ir::Type typeOf(BuiltIn builtIn);

/// The number of a built-in scalar that passes between stages, or kNoVarying for an element past its end.
uint32_t varyingOfBuiltIn(const InterfaceScalar& scalar);

ir::Value readBuiltIn(Context& context, const InterfaceScalar& scalar);
void noteBuiltInWritten(Context& context, const InterfaceScalar& scalar);
void handOverBuiltIn(Context& context, const InterfaceScalar& scalar, ir::Value value);

} // namespace scoria::jit::spirv
