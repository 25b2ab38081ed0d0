// Integer operations that the lane IR builds from its own.
#pragma once

#include "jit/ir/value.hpp"

namespace scoria::jit {

/// Of unsigned division.
ir::Value remainder(ir::Value a, ir::Value b);

/// The position of the lowest or highest set bit, or -1, with the type of the operand.
ir::Value lowestBit(ir::Value a);
ir::Value highestBit(ir::Value a);

} // namespace scoria::jit
