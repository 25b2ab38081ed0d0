// Instructions that build, take apart, copy and choose between values. They only rearrange scalars.
#include "jit/spirv/values/families.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

struct Slice {
    uint32_t first;
    const Type& type;
};

Slice sliceOf(const Type& composite, std::span<const uint32_t> indices) {
    const Type* type = &composite;
    uint32_t first = 0;
    for (const uint32_t index : indices) {
        first += type->firstScalarOf(index);
        type = &type->part(index);
    }
    return {first, *type};
}

/// The parts of a value of type `whole`. Those of a vector may be vectors themselves.
Scalars concatenate(Values& values, std::span<const Id> parts, const Type& whole) {
    Scalars results;
    for (uint32_t i = 0; i < parts.size(); ++i) {
        const Scalars& scalars = values.data(parts[i], whole.isPlainData ? whole : whole.part(i));
        results.insert(results.end(), scalars.begin(), scalars.end());
    }
    return results;
}

void emitReplicate(Values& values, const Instruction& instruction) {
    const uint32_t count = values.resultType(instruction).count;
    values.charge(count);
    values.define(instruction,
                  concatenate(values, std::vector<Id>(count, instruction[2]), values.resultType(instruction)));
}

void emitExtract(Values& values, const Instruction& instruction) {
    const auto [first, type] = sliceOf(*values.object(instruction[2]).type, instruction.from(3));
    const auto begin = values.data(instruction[2]).begin() + first;
    requireSamePointers(type, values.resultType(instruction));
    values.define(instruction, Scalars(begin, begin + type.scalarCount));
}

void emitInsert(Values& values, const Instruction& instruction) {
    Scalars results = values.data(instruction[3], values.resultType(instruction));
    const auto [first, type] = sliceOf(*values.object(instruction[3]).type, instruction.from(4));
    const Scalars& part = values.data(instruction[2], type);
    require(part.size() == type.scalarCount, "an inserted value has the wrong type");
    std::copy(part.begin(), part.end(), results.begin() + first);
    values.define(instruction, std::move(results));
}

void emitShuffle(Values& values, const Instruction& instruction) {
    constexpr uint32_t kUndefined = UINT32_MAX;
    const Type& type = values.resultType(instruction);
    require(type.kind == Kind::Vector, "a shuffle must give a vector");
    const Scalars both = concatenate(values, std::array{instruction[2], instruction[3]}, type);
    Scalars results;
    for (const uint32_t index : instruction.from(4)) {
        const uint32_t chosen = index == kUndefined ? 0 : index;
        require(chosen < both.size(), "a shuffle picks a component that does not exist");
        results.push_back(both[chosen]);
    }
    values.define(instruction, std::move(results));
}

const Scalars& vectorOperand(Values& values, Id id) {
    require(values.object(id).type->kind == Kind::Vector, "an operand must be a vector");
    return values.data(id);
}

void emitExtractDynamic(Values& values, const Instruction& instruction) {
    const ir::Value index = values.integer(instruction[3]);
    const Scalars& vector = vectorOperand(values, instruction[2]);
    ir::Value result = vector[0];
    for (uint32_t i = 1; i < vector.size(); ++i) {
        result = select(equal(index, i), vector[i], result);
    }
    values.define(instruction, {result});
}

void emitInsertDynamic(Values& values, const Instruction& instruction) {
    Scalars results = vectorOperand(values, instruction[2]);
    const ir::Value index = values.integer(instruction[4]);
    const Scalars& component = values.data(instruction[3]);
    requireShape(component, *values.object(instruction[2]).type->element);
    for (uint32_t i = 0; i < results.size(); ++i) {
        results[i] = select(equal(index, i), component[0], results[i]);
    }
    values.define(instruction, std::move(results));
}

void emitSelect(Values& values, const Instruction& instruction) {
    const Scalars conditions = values.numbers(instruction[2], As::Bool);
    Scalars results = values.data(instruction[3], values.resultType(instruction));
    const Scalars& otherwise = values.data(instruction[4], values.resultType(instruction));
    requireShape(results, values.resultType(instruction));
    requireShape(otherwise, values.resultType(instruction));
    for (size_t i = 0; i < results.size(); ++i) {
        results[i] = select(conditions[i % conditions.size()], results[i], otherwise[i]);
    }
    values.define(instruction, std::move(results));
}

void emitCopy(Values& values, const Instruction& instruction) {
    Object copy = values.object(instruction[2]);
    if (copy.place.space == Space::Memory) {
        requireSamePointers(*copy.type, values.resultType(instruction));
        copy.type = &values.resultType(instruction);
    }
    values.define(instruction.result(), std::move(copy));
}

} // namespace

bool emitComposite(Values& values, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpCompositeConstruct:
        if (values.resultType(instruction).isCooperative()) {
            emitReplicate(values, instruction);
            break;
        }
        values.define(instruction, concatenate(values, instruction.from(2), values.resultType(instruction)));
        break;
    case kOpCompositeConstructReplicate: emitReplicate(values, instruction); break;
    case spv::OpCompositeExtract: emitExtract(values, instruction); break;
    case spv::OpCompositeInsert: emitInsert(values, instruction); break;
    case spv::OpVectorShuffle: emitShuffle(values, instruction); break;
    case spv::OpVectorExtractDynamic: emitExtractDynamic(values, instruction); break;
    case spv::OpVectorInsertDynamic: emitInsertDynamic(values, instruction); break;
    case spv::OpSelect: emitSelect(values, instruction); break;
    case spv::OpCopyObject:
    case spv::OpCopyLogical:
    case spv::OpExpectKHR: emitCopy(values, instruction); break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
