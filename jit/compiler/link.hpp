// Turns the ELF object that LLVM wrote into a blob that needs no relocation.
#pragma once

#include "jit/contract/code_blob.hpp"

#include <vector>

namespace scoria::compiler {

/// Throws std::runtime_error for an object that needs something a blob cannot give.
std::vector<std::byte> linkBlob(std::string_view object, jit::MemoryNeeds memory);

} // namespace scoria::compiler
