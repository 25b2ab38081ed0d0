// The built-in variables of each stage. Those of subgroups are derived here, and the stage has the rest.
#pragma once

#include "jit/spirv/interface.hpp"

namespace scoria::jit::spirv {

ir::Type typeOf(BuiltIn builtIn);

ir::Value readBuiltIn(Context& context, const InterfaceScalar& scalar);
void noteBuiltInWritten(Context& context, const InterfaceScalar& scalar);
void handOverBuiltIn(Context& context, const InterfaceScalar& scalar, ir::Value value);

} // namespace scoria::jit::spirv
