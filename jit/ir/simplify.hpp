// The Builder's constant folding and algebra. No rule changes a result, but for the payload of a NaN.
#pragma once

#include "jit/ir/builder.hpp"

namespace scoria::ir {

/// A value that can stand for `instruction`, or else an unset one, with `instruction` put in its normal form.
Value simplify(Builder& builder, Instruction& instruction);

} // namespace scoria::ir
