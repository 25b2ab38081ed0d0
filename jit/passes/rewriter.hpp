// The base of passes that build a new function from an old one. The Builder folds and shares what they emit.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/ir/op_table.hpp"

namespace scoria::ir {

class Rewriter {
public:
    /// A pass may emit several copies of the old function, each with values of its own.
    static constexpr size_t kMaxCopies = 2;

    explicit Rewriter(const Function& source, size_t copyCount = 1, bool settlesRounding = false)
        : source_(source), builder_(source.name, source.isRoundingSettled || settlesRounding), copyCount_(copyCount),
          replacements_(source.code.size() * copyCount, kNone) {
        builder_.reserve(source.code.size() * copyCount);
    }

protected:
    /// What stands for a value of the old function.
    Value valueOf(Id id) { return {&builder_, replacements_[slotOf(id)]}; }
    Value valueInFirstCopy(Id id) { return {&builder_, replacements_[id * copyCount_]}; }
    void replace(Id id, Value value) { replacements_[slotOf(id)] = value.id(); }

    void forEachCopy(FunctionRef<void()> emit) {
        for (currentCopy_ = 0; currentCopy_ < copyCount_; ++currentCopy_) {
            emit();
        }
        currentCopy_ = 0;
    }

    /// An old instruction with its operands replaced.
    [[nodiscard]] Instruction translated(Id id) const {
        Instruction instruction = source_.code[id];
        for (const auto operand : kOperands) {
            if (instruction.*operand != kNone) {
                instruction.*operand = replacements_[slotOf(instruction.*operand)];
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
    size_t copyCount_;
    size_t currentCopy_ = 0;

private:
    [[nodiscard]] size_t slotOf(Id id) const { return id * copyCount_ + currentCopy_; }

    std::vector<Id> replacements_;
};

} // namespace scoria::ir
