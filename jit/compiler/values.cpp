#include "jit/compiler/values.hpp"

#include "jit/compiler/arithmetic.hpp"

#include <algorithm>

namespace scoria::compiler {
namespace {

using ir::Id;
using ir::kNone;
using ir::Op;

/// In instructions.
constexpr uint32_t kMaxRedoCost = 6;
constexpr size_t kMinLatePrologueSize = 3;

bool isLeaf(const ir::Instruction& instruction) {
    return ir::opInfo(instruction.op).kind == ir::OpKind::Leaf;
}

uint32_t allocate(uint32_t& usedBytes, uint32_t bytes) {
    const uint32_t alignment = std::min(bytes, 64U);
    const uint32_t offset = (usedBytes + alignment - 1) / alignment * alignment;
    usedBytes = offset + bytes;
    return offset;
}

} // namespace

Values::Values(Emitter& emitter, const ir::LoweredFunction& lowered)
    : e_(emitter), code_(lowered.function.code), prologueSize_(lowered.prologueSize), structure_(lowered.function),
      shapes_(lowered.function, structure_), facts_(code_.size()) {
    findEpochs();
    findLatePrologues();
    findCheapValues();
    assignSlots();
}

void Values::findEpochs() {
    std::vector<uint32_t> barriersBefore(code_.size() + 1, 0);
    for (Id id = 0; id < code_.size(); ++id) {
        barriersBefore[id + 1] = barriersBefore[id] + (code_[id].op == Op::Barrier ? 1 : 0);
    }
    uint32_t epoch = 0;
    for (Id id = 0; id < code_.size(); ++id) {
        const bool loopsOverBarrier =
            code_[id].op == Op::Loop && barriersBefore[structure_.end[id]] > barriersBefore[id];
        epoch += id == prologueSize_ || code_[id].op == Op::Barrier || loopsOverBarrier ? 1 : 0;
        facts_[id].epoch = epoch;
        facts_[id].runsOnce = id < prologueSize_;
    }
}

void Values::findLatePrologues() {
    Id start = prologueSize_;
    std::vector<Id> members;
    for (Id id = prologueSize_; id <= code_.size(); ++id) {
        if (id < code_.size() && !ir::isControlFlow(code_[id].op) && code_[id].op != Op::Barrier &&
            code_[id].op != Op::Call) {
            bool isInvariant = ir::isPure(code_[id]) && !isLeaf(code_[id]);
            ir::forEachOperand(code_[id], [&](Id operand) { isInvariant = isInvariant && facts_[operand].runsOnce; });
            if (isInvariant) {
                facts_[id].runsOnce = true;
                members.push_back(id);
            }
            continue;
        }
        const bool isWorthIt = members.size() >= kMinLatePrologueSize;
        for (const Id member : members) {
            facts_[member].runsOnce = isWorthIt;
            facts_[member].epoch = isWorthIt ? ~start : facts_[member].epoch;
        }
        if (isWorthIt) {
            latePrologues_[start] = members;
        }
        members.clear();
        start = id + 1;
    }
}

const std::vector<Id>* Values::latePrologueAt(Id id) const {
    const auto found = latePrologues_.find(id);
    return found != latePrologues_.end() ? &found->second : nullptr;
}

void Values::findCheapValues() {
    for (Id id = 0; id < code_.size(); ++id) {
        const ir::Instruction& instruction = code_[id];
        Facts& facts = facts_[id];
        facts.isIndex = !shapes_.of(id).isVarying;
        if (facts.runsOnce || isLeaf(instruction)) {
            continue;
        }
        facts.redoCost = kMaxRedoCost + 1;
        if (ir::opInfo(instruction.op).kind == ir::OpKind::Arithmetic && !ir::isFloat(instruction.type)) {
            uint32_t cost = instruction.op == Op::Divide || instruction.op == Op::DivideUnsigned ? kMaxRedoCost : 1;
            facts.isIndex = true;
            ir::forEachOperand(instruction, [&](Id operand) {
                cost += facts_[operand].redoCost;
                facts.isIndex = facts.isIndex && facts_[operand].isIndex;
            });
            facts.redoCost = std::min(cost, facts.redoCost);
        } else if (instruction.op == Op::Get) {
            facts.isIndex = facts.isIndex || facts_[instruction.a].isIndex;
        } else if (instruction.op == Op::Set && facts_[instruction.b].isIndex) {
            facts_[instruction.a].isIndex = true;
        }
    }
}

void Values::assignSlots() {
    uint32_t tableBytes = 0;
    frameBytes_ = sizeof(uint32_t);
    for (Id id = prologueSize_; id < code_.size(); ++id) {
        ir::forEachOperand(code_[id], [&](Id operand) {
            Facts& facts = facts_[operand];
            const ir::Instruction& definition = code_[operand];
            if (facts.slot != kNoSlot || facts.epoch == facts_[id].epoch || isLeaf(definition) ||
                ir::isRegion(definition.op)) {
                return;
            }
            const uint32_t bytes = ir::sizeBytes(definition.type) * (shapes_.of(operand).isVarying ? e_.width() : 1);
            if (facts.runsOnce) {
                facts.slot = allocate(tableBytes, bytes);
            } else if (facts.redoCost > kMaxRedoCost) {
                facts.slot = allocate(frameBytes_, bytes);
            }
        });
    }
    frameBytes_ = allocate(frameBytes_, 64);
    table_ = tableBytes != 0 ? e_.stackBuffer(tableBytes) : nullptr;
}

NodeType Values::typeFor(Id id) const {
    return shapes_.of(id).isVarying ? e_.vectorType(code_[id].type) : e_.scalarType(code_[id].type);
}

Node Values::slotAddress(Id id) {
    return e_.advance(facts_[id].runsOnce ? table_ : group_.frame, facts_[id].slot);
}

Node Values::fetch(Id id) {
    const Facts& facts = facts_[id];
    if (facts.epoch == facts_[position_].epoch) {
        return facts.node;
    }
    return facts.slot != kNoSlot ? e_.load(typeFor(id), slotAddress(id)) : compute(id);
}

Node Values::scalar(Id id) {
    Node node = fetch(id);
    if (!isVector(node)) {
        return node;
    }
    return e_.extract(code_[id].type == ir::Type::Bool ? e_.toCondition(node) : node, 0U);
}

Node Values::vector(Id id) {
    Node node = fetch(id);
    if (isVector(node)) {
        return node;
    }
    if (code_[id].type == ir::Type::Bool && !e_.target().hasMaskRegisters) {
        node = e_.cast(LLVMSExt, node, e_.integer(32));
    }
    const int32_t stride = shapes_.of(id).stride;
    return stride == 0 ? e_.splat(node) : e_.binary(LLVMAdd, e_.splat(node), e_.ramp(stride));
}

Node Values::condition(Id id) {
    return id == kNone ? nullptr : e_.toCondition(vector(id));
}

void Values::define(Id id, Node node) {
    facts_[id].node = node;
    if (facts_[id].slot != kNoSlot) {
        e_.store(node, slotAddress(id));
    }
}

Node Values::compute(Id id) {
    const ir::Instruction& instruction = code_[id];
    switch (instruction.op) {
    case Op::Constant: {
        const uint32_t bits = instruction.type == ir::Type::Bool ? 1 : 8 * ir::sizeBytes(instruction.type);
        return e_.bitcast(integerConstant(e_.integer(bits), instruction.immediate), e_.scalarType(instruction.type));
    }
    case Op::Argument: return e_.parameter(static_cast<uint32_t>(instruction.immediate));
    case Op::Batch: return group_.batches[instruction.immediate];
    case Op::Lane: return e_.binary(LLVMAdd, group_.firstLane, instruction.immediate);
    case Op::Scratch: return e_.binary(LLVMAdd, group_.scratch, instruction.immediate);
    case SCORIA_ARITHMETIC_OPS: break;
    case Op::Opaque:
    case SCORIA_CROSS_LANE_OPS:
    case SCORIA_ACCESS_OPS:
    case SCORIA_EFFECT_OPS:
    case SCORIA_VARIABLE_OPS:
    case SCORIA_REGION_OPS: refuseOperation(instruction.op);
    }
    // The low bits of a lane's number are the same in every group of lanes.
    if (instruction.op == Op::And && code_[instruction.a].op == Op::Lane && code_[instruction.b].op == Op::Constant &&
        code_[instruction.b].immediate < e_.width()) {
        return e_.binary(LLVMAnd, e_.ramp(1), code_[instruction.b].immediate);
    }
    std::array<Node, 3> operands = {};
    for (size_t i = 0; i < operands.size() && instruction.*ir::kOperands[i] != kNone; ++i) {
        const Id operand = instruction.*ir::kOperands[i];
        operands[i] = shapes_.of(id).isVarying ? vector(operand) : scalar(operand);
    }
    return emitArithmetic(e_, instruction, code_[instruction.a].type, operands);
}

Node Values::variableAddress(Id variable) {
    return facts_[variable].slot != kNoSlot ? slotAddress(variable) : facts_[variable].node;
}

void Values::declare(Id variable) {
    if (facts_[variable].slot == kNoSlot) {
        facts_[variable].node = e_.local(typeFor(variable));
    }
}

Node Values::get(Id variable) {
    return e_.load(typeFor(variable), variableAddress(variable));
}

void Values::set(Id variable, Id value) {
    Node node = shapes_.of(variable).isVarying ? vector(value) : scalar(value);
    e_.store(node, variableAddress(variable));
}

} // namespace scoria::compiler
