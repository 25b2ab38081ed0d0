// The routine that reads a run of the index buffer: it widens the indices, reads zero past the end of the bound
// range, and finds their bounds and restarts. Its second argument is an IndexWork.
#pragma once

#include "jit/ir/ir.hpp"

namespace scoria::jit {

ir::Function buildIndexFetch(uint32_t indexBytes, bool primitiveRestart);

} // namespace scoria::jit
