// The lane IR as text, for SCORIA_DEBUG=ir.
#pragma once

#include "jit/ir/ir.hpp"

namespace scoria::ir {

/// Constants are shown where they are used. A line marks where the first `prologueSize` instructions end.
std::string print(const Function& function, Id prologueSize = 0);

} // namespace scoria::ir
