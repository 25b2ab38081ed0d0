#include "jit/interpreter/interpreter.hpp"

#include "jit/passes/shapes.hpp"
#include "scoria/limits.hpp"

#include <cstring>

namespace scoria::jit {

using ir::Id;
using ir::kNone;
using ir::Op;

namespace {

/// Registers have no type, so the users of a Bitcast can read its operand.
ir::Function bypassBitcasts(ir::Function function) {
    for (ir::Instruction& instruction : function.code) {
        for (const auto operand : ir::kOperands) {
            if (instruction.*operand != kNone && function.code[instruction.*operand].op == Op::Bitcast) {
                instruction.*operand = function.code[instruction.*operand].a;
            }
        }
    }
    return function;
}

} // namespace

/// Turns instructions into steps, and gives values registers that are used again as soon as they are free, so that
/// even a long function works within the first-level cache.
class Translator {
public:
    Translator(const ir::LoweredFunction& lowered, Target target, Interpreter& result)
        : code_(lowered.function.code), prologueSize_(lowered.prologueSize), isInterruptible_(lowered.isInterruptible),
          target_(target), result_(result), structure_(lowered.function), shapes_(lowered.function, structure_),
          lastUses_(ir::findLastUses(bypassBitcasts(lowered.function), structure_)), registers_(code_.size()),
          positions_(code_.size()), firstDying_(code_.size(), kNone), nextDying_(code_.size(), kNone) {}

    void run() {
        placeConstants();
        translate(0, prologueSize_);
        result_.bodyStart_ = result_.steps_.size();
        translate(prologueSize_, static_cast<Id>(code_.size()));
        for (Id id = 0; id < code_.size(); ++id) {
            if (code_[id].op == Op::Break) {
                const Id end = structure_.end[code_[id].a];
                result_.steps_[positions_[id] - 1].immediate = positions_[end] - (positions_[id] - 1);
            }
        }
    }

private:
    uint32_t addConstant(ir::Type type, uint64_t bits) {
        std::vector<std::byte>& constants = result_.constants_;
        const size_t offset = constants.size();
        const size_t size = ir::sizeBytes(type);
        constants.resize(offset + size * kLanes);
        for (size_t lane = 0; lane < kLanes; ++lane) {
            std::memcpy(&constants[offset + lane * size], &bits, size);
        }
        return static_cast<uint32_t>(offset);
    }

    void placeConstants() {
        result_.constants_.resize(sizeof(BatchContext));
        zero_ = addConstant(ir::Type::I64, 0);
        true_ = addConstant(ir::Type::Bool, 1);
        for (Id id = 0; id < prologueSize_; ++id) {
            if (code_[id].op == Op::Constant) {
                registers_[id] = addConstant(code_[id].type, code_[id].immediate);
            }
        }
        result_.registerBytes_ = result_.constants_.size();
    }

    std::vector<uint32_t>& freeRegisters(Id id) { return freeRegisters_[ir::sizeBytes(code_[id].type) / 8]; }

    uint32_t allocate(Id id) {
        std::vector<uint32_t>& free = freeRegisters(id);
        if (free.empty()) {
            free.push_back(static_cast<uint32_t>(result_.registerBytes_));
            result_.registerBytes_ += size_t{ir::sizeBytes(code_[id].type)} * kLanes;
        }
        registers_[id] = free.back();
        free.pop_back();
        const Id last = lastUses_[id];
        if (last == id) {
            free.push_back(registers_[id]);
        } else if (id >= prologueSize_ || last < prologueSize_) {
            nextDying_[id] = firstDying_[last];
            firstDying_[last] = id;
        }
        return registers_[id];
    }

    void translate(Id first, Id last) {
        for (Id id = first; id < last; ++id) {
            for (Id dying = firstDying_[id]; dying != kNone; dying = nextDying_[dying]) {
                freeRegisters(dying).push_back(registers_[dying]);
            }
            const ir::Instruction& instruction = code_[id];
            const bool endsBlock = instruction.op == Op::End && code_[instruction.a].op == Op::Block;
            if (instruction.op == Op::Bitcast) {
                registers_[id] = registers_[instruction.a];
            } else if (instruction.op != Op::Constant && !ir::isRegion(instruction.op) && !endsBlock) {
                result_.steps_.push_back(stepFor(id));
            }
            positions_[id] = result_.steps_.size();
        }
        result_.steps_.push_back({.handler = stop});
    }

    Step stepFor(Id id) {
        const ir::Instruction& in = code_[id];
        const auto operand = [&](Id value, uint32_t absent) { return value == kNone ? absent : registers_[value]; };
        const StepTraits traits = {in.a == kNone ? ir::Type::Void : code_[in.a].type, shapes_.isUniform(id),
                                   in.op == Op::Load && in.c == kNone && shapes_.isUniform(in.a)};
        Step step = {.handler = handlerFor(in, traits, target_),
                     .result = in.type == ir::Type::Void ? 0 : allocate(id),
                     .a = operand(in.a, zero_),
                     .b = operand(in.b, zero_),
                     .c = operand(in.c, true_),
                     .d = operand(in.d, zero_),
                     .e = operand(in.e, zero_),
                     .immediate = in.immediate};
        if (in.op == Op::Set) {
            step.result = step.a;
            step.a = step.b;
        } else if (in.op == Op::End) {
            step.immediate = positions_[in.a] - result_.steps_.size();
            step.handler = isInterruptible_ ? repeatUnlessStopped : step.handler;
        }
        return step;
    }

    const std::vector<ir::Instruction>& code_;
    Id prologueSize_;
    bool isInterruptible_;
    Target target_;
    Interpreter& result_;
    ir::Structure structure_;
    ir::Shapes shapes_;
    std::vector<Id> lastUses_;
    std::vector<uint32_t> registers_;
    std::vector<size_t> positions_; ///< Of the step that follows each instruction.
    std::vector<Id> firstDying_;    ///< With nextDying_, the list of values last used by each instruction.
    std::vector<Id> nextDying_;
    std::vector<uint32_t> freeRegisters_[2]; ///< Of four and of eight bytes a lane.
    uint32_t zero_ = 0;
    uint32_t true_ = 0;
};

namespace {

BatchContext& contextIn(std::byte* registers) {
    return *reinterpret_cast<BatchContext*>(registers);
}

} // namespace

Interpreter::Interpreter(const ir::LoweredFunction& lowered, Target target)
    : runSteps_(stepLoopFor(target)), scratchBytes_(lowered.function.scratchBytes),
      hasBarriers_(ir::contains(lowered.function, Op::Barrier)) {
    Translator(lowered, target, *this).run();
}

size_t Interpreter::memoryBytes(uint32_t batchCount) const {
    return (registerBytes_ + scratchBytes_) * (hasBarriers_ ? batchCount : 1);
}

uint64_t Interpreter::runPrologue(const BatchContext& call, std::byte* registers) const {
    std::memcpy(registers, constants_.data(), constants_.size());
    contextIn(registers) = call;
    contextIn(registers).scratch = registers + registerBytes_;
    return runSteps_(steps_.data(), registers);
}

uint64_t Interpreter::run(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                          const StopFlag& stopFlag) const {
    if (batchCount == 0) {
        return 0;
    }
    const BatchContext call = {
        .arguments = {reinterpret_cast<uint64_t>(argument0), reinterpret_cast<uint64_t>(argument1)},
        .stopFlag = &stopFlag};
    if (hasBarriers_) {
        return runWithBarriers(call, batchCount, memory);
    }
    uint64_t count = runPrologue(call, memory);
    for (uint32_t batch = 0; batch < batchCount && !stopFlag.load(std::memory_order_relaxed); ++batch) {
        contextIn(memory).batch = batch;
        count += runSteps_(&steps_[bodyStart_], memory);
    }
    return count;
}

uint64_t Interpreter::runWithBarriers(const BatchContext& call, uint32_t batchCount, std::byte* memory) const {
    const size_t strideBytes = memoryBytes(1);
    uint64_t count = 0;
    for (uint32_t batch = 0; batch < batchCount; ++batch) {
        std::byte* registers = memory + batch * strideBytes;
        count += runPrologue(call, registers);
        contextIn(registers).batch = batch;
        contextIn(registers).resume = &steps_[bodyStart_];
    }
    for (bool anyWaits = true; anyWaits && !call.stopFlag->load(std::memory_order_relaxed);) {
        anyWaits = false;
        for (uint32_t batch = 0; batch < batchCount; ++batch) {
            std::byte* registers = memory + batch * strideBytes;
            count += runSteps_(contextIn(registers).resume, registers);
            anyWaits = anyWaits || contextIn(registers).resume != nullptr;
        }
    }
    return count;
}

} // namespace scoria::jit
