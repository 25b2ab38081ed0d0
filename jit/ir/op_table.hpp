// What the passes need to know of each operation and type, without knowing what it computes.
#pragma once

#include "jit/ir/op_groups.hpp"

#include <array>
#include <span>
#include <string_view>

namespace scoria::ir {

enum class OpKind : uint8_t {
    Leaf,       ///< Has no operands, and is visible everywhere.
    Arithmetic, ///< Each lane's result follows from its own operands.
    CrossLane,  ///< The result follows from the operands of all lanes.
    Read,       ///< May depend on more than its operands, such as memory or the active lanes, and changes nothing.
    Effect,     ///< Runs even if nothing uses it.
    Structure,  ///< Declares or sets a variable, or shapes control flow.
};

/// A bit for each Type.
using TypeSet = uint8_t;

struct OpInfo {
    Op op;
    std::string_view name;
    OpKind kind;
    TypeSet operandTypes = 0; ///< What all the operands of plain arithmetic may be. Zero for other operations.
    bool commutes = false;
    bool isSlow = false; ///< Whether it takes several times as long as a multiply.
};

extern const std::array<OpInfo, static_cast<size_t>(Op::End) + 1> kOpInfos;

inline const OpInfo& opInfo(Op op) {
    return kOpInfos[static_cast<size_t>(op)];
}

/// Throws std::logic_error, for a switch that was given an operation which cannot reach it.
[[noreturn]] void refuseOperation(Op op);
std::string_view typeName(Type type);

constexpr TypeSet typeBit(Type type) {
    return static_cast<TypeSet>(1U << static_cast<unsigned>(type));
}

constexpr bool isFloat(Type type) {
    return type == Type::F32 || type == Type::F64;
}

constexpr bool isInteger(Type type) {
    return type == Type::I32 || type == Type::I64;
}

/// Of one lane. A Bool takes four.
constexpr uint32_t sizeBytes(Type type) {
    return type == Type::I64 || type == Type::F64 ? 8 : 4;
}

/// The bits that a value of the type can have set.
constexpr uint64_t allBits(Type type) {
    return type == Type::Bool ? 1 : ~uint64_t{0} >> (64 - 8 * sizeBytes(type));
}

constexpr bool isRegion(Op op) {
    return op == Op::Block || op == Op::Loop;
}

constexpr bool isControlFlow(Op op) {
    return isRegion(op) || op == Op::Break || op == Op::End;
}

inline constexpr std::array<Id Instruction::*, 5> kOperands = {&Instruction::a, &Instruction::b, &Instruction::c,
                                                               &Instruction::d, &Instruction::e};

template <typename Visit>
void forEachOperand(const Instruction& instruction, const Visit& visit) {
    for (const auto operand : kOperands) {
        if (instruction.*operand != kNone) {
            visit(instruction.*operand);
        }
    }
}

/// Whether the instruction gives the same result wherever its operands are visible, and changes nothing.
inline bool isPure(const Instruction& instruction) {
    if (instruction.op == Op::Load) {
        return (instruction.flags & (kInvariant | kVolatile)) == kInvariant;
    }
    return opInfo(instruction.op).kind <= OpKind::CrossLane;
}

/// Keeps the instructions that `order` names, in that order, and renumbers their operands.
void reorder(Function& function, std::span<const Id> order);

} // namespace scoria::ir
