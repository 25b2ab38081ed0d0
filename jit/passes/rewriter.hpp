// The base of passes that build a new function from an old one. The Builder folds and shares what they emit.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/ir/op_table.hpp"

namespace scoria::ir {

class Rewriter {
public:
    explicit Rewriter(const Function& source)
        : source_(source), builder_(source.name), replacements_(source.code.size(), kNone) {}

protected:
    /// What stands for a value of the old function.
    Value valueOf(Id id) { return {&builder_, replacements_[id]}; }
    void replace(Id id, Value value) { replacements_[id] = value.id(); }

    /// An old instruction with its operands replaced.
    [[nodiscard]] Instruction translated(Id id) const {
        Instruction instruction = source_.code[id];
        for (const auto operand : kOperands) {
            if (instruction.*operand != kNone) {
                instruction.*operand = replacements_[instruction.*operand];
            }
        }
        return instruction;
    }

    void copy(Id id) { replace(id, builder_.emit(translated(id))); }
    Variable declare(Type type) { return Variable(builder_.emit({.op = Op::Declare, .type = type})); }

    Function finish() {
        Function result = builder_.finish();
        result.scratchBytes = source_.scratchBytes;
        return result;
    }

    const Function& source_;
    Builder builder_;

private:
    std::vector<Id> replacements_;
};

} // namespace scoria::ir
