// Runs LLVM's code generator. The IR arrives clean, so almost none of LLVM's optimiser runs before it.
#pragma once

#include "scoria/target.hpp"

#include <llvm-c/Types.h>
#include <string>

namespace scoria::compiler {

enum class Output : uint8_t { Object, Assembly };

/// Leaves `module` as it is for Output::Assembly. Throws std::runtime_error for a module that LLVM refuses.
std::string generateCode(LLVMModuleRef module, Target target, Output output);

} // namespace scoria::compiler
