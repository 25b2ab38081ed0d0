// Names the code generator, so that machine code from another version of it is never used.
#pragma once

#include "base/hash.hpp"

#include <string_view>

namespace scoria::jit {

std::string_view codeGeneratorDigest();
const Hash& buildId();

} // namespace scoria::jit
