#include "jit/ir/print.hpp"

#include "jit/ir/op_table.hpp"

#include <bit>
#include <charconv>

namespace scoria::ir {
namespace {

template <typename T>
std::string shortest(T number) {
    char text[32];
    return {text, std::to_chars(text, text + sizeof(text), number).ptr};
}

std::string operandText(const Function& function, Id id) {
    const Instruction& definition = function.code[id];
    if (definition.op != Op::Constant) {
        return '%' + std::to_string(id);
    }
    switch (definition.type) {
    case Type::Bool: return definition.immediate != 0 ? "true" : "false";
    case Type::I32: return shortest(static_cast<int32_t>(definition.immediate));
    case Type::F32: return shortest(std::bit_cast<float>(static_cast<uint32_t>(definition.immediate)));
    case Type::F64: return shortest(std::bit_cast<double>(definition.immediate));
    default: return shortest(static_cast<int64_t>(definition.immediate));
    }
}

std::string lineFor(const Function& function, Id id) {
    static constexpr std::string_view kFlagNames[] = {"may_fuse", "invariant", "safe",    "quad_same",
                                                      "quad_run", "owned",     "volatile"};
    const Instruction& instruction = function.code[id];
    std::string line;
    if (instruction.type != Type::Void || isRegion(instruction.op)) {
        line += operandText(function, id) + " = ";
    }
    line += opInfo(instruction.op).name;
    if (instruction.type != Type::Void) {
        line.append(".").append(typeName(instruction.type));
    }
    if (instruction.op == Op::Atomic || instruction.op == Op::Fence) {
        static constexpr std::string_view kOrderings[] = {".relaxed", ".acquire", ".release", ".acquire_release"};
        line += instruction.op == Op::Atomic ? "." + std::to_string(static_cast<int>(atomicOpOf(instruction))) : "";
        line += kOrderings[static_cast<size_t>(orderingOf(instruction))];
    } else if (instruction.detail != 0) {
        line.append(".").append(std::to_string(instruction.detail));
    }
    forEachOperand(instruction, [&](Id operand) { line.append(" ").append(operandText(function, operand)); });
    if (instruction.immediate != 0) {
        line.append(" #").append(shortest(static_cast<int64_t>(instruction.immediate)));
    }
    for (size_t bit = 0; bit < std::size(kFlagNames); ++bit) {
        if ((instruction.flags >> bit & 1) != 0) {
            line.append(" ").append(kFlagNames[bit]);
        }
    }
    return line;
}

} // namespace

std::string print(const Function& function, Id prologueSize) {
    std::string text;
    size_t depth = 1;
    for (Id id = 0; id < function.code.size(); ++id) {
        const Op op = function.code[id].op;
        text += id == prologueSize ? "each batch:\n" : "";
        depth -= op == Op::End ? 1 : 0;
        if (op != Op::Constant) {
            text.append(2 * depth, ' ').append(lineFor(function, id)).append("\n");
        }
        depth += isRegion(op) ? 1 : 0;
    }
    return text;
}

} // namespace scoria::ir
