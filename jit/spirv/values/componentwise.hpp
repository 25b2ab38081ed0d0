// Operations that treat each component of their operands alike, as rows of a table.
#pragma once

#include "jit/spirv/values/values.hpp"

namespace scoria::jit::spirv {

/// One component of each operand, widened. All have the type of the first.
struct Components {
    ir::Value a;
    ir::Value b;
    ir::Value c;
    uint32_t width = 0; ///< Of the first operand, in bits.
};

struct ComponentwiseOp {
    uint32_t code;
    As as;
    uint32_t operandCount;
    ir::Value (*apply)(const Components&);
};

/// Emits the row for `code`, if there is one. A scalar operand after the first serves every component.
bool emitComponentwise(Values& values, const Instruction& instruction, std::span<const ComponentwiseOp> table,
                       uint32_t code, uint32_t firstOperand);

} // namespace scoria::jit::spirv
