// Names the code generator, so that machine code from another version of it is never used.
#pragma once

#include "scoria/hash.hpp"

namespace scoria::jit {

const Hash& buildId();

} // namespace scoria::jit
