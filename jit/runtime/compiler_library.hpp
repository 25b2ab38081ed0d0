// Loads libscoria_compiler.so from the folder of the driver, the first time that something needs it.
#pragma once

#include "jit/contract/compiler_interface.hpp"

namespace scoria::jit {

/// Null, after one warning, if the library is missing or comes from another build, or once memory has run out in it.
/// Throws std::bad_alloc if there is too little memory to begin with.
const CompilerInterface* loadCompiler();

/// For use once loadCompiler() has given the library. A fork waits for it.
CompileResult compileRoutine(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly);

} // namespace scoria::jit
