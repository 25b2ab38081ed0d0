// Runs a function exactly as ir.hpp words it, lane by lane, with no pass in between.
#pragma once

#include "jit/ir/ir.hpp"

namespace scoria::test {

void runReference(const ir::Function& function, const void* argument0, const void* argument1, uint32_t batchCount);

} // namespace scoria::test
