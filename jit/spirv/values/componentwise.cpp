#include "jit/spirv/values/componentwise.hpp"

#include <algorithm>

namespace scoria::jit::spirv {

bool emitComponentwise(Values& values, const Instruction& instruction, std::span<const ComponentwiseOp> table,
                       uint32_t code, uint32_t firstOperand) {
    const auto op = std::find_if(table.begin(), table.end(), [&](const auto& row) { return row.code == code; });
    if (op == table.end()) {
        return false;
    }
    Scalars results = values.numbers(instruction[firstOperand], op->as);
    const uint32_t width = values.object(instruction[firstOperand]).type->width;
    const ir::Type type = results[0].type();
    std::array<Scalars, 2> others;
    for (uint32_t i = 1; i < op->operandCount; ++i) {
        Scalars& operand = others[i - 1];
        operand = values.numbers(instruction[firstOperand + i], op->as);
        require(operand.size() == 1 || operand.size() == results.size(), "operands differ in size");
        require(op->as != As::Float || operand[0].type() == type, "operands differ in width");
    }
    const auto component = [&](const Scalars& operand, size_t index) {
        return operand.empty() ? ir::Value() : resize(operand[index % operand.size()], type, op->as);
    };
    for (size_t i = 0; i < results.size(); ++i) {
        results[i] = op->apply({results[i], component(others[0], i), component(others[1], i), width});
    }
    values.defineNumbers(instruction, std::move(results));
    return true;
}

} // namespace scoria::jit::spirv
