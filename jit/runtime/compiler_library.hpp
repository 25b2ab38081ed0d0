// Loads libscoria_compiler.so from the folder of the driver, the first time that something needs it.
#pragma once

#include "jit/runtime/compiler_interface.hpp"

namespace scoria::jit {

/// Null, after one warning, if the library is missing or comes from another build.
const CompilerInterface* loadCompiler();

} // namespace scoria::jit
