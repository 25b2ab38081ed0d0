#include "jit/spirv/storage/locals.hpp"

#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/storage/records.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// Up to these numbers of scalars, selects cost less than memory does.
constexpr uint32_t kMaxIndexedCells = 16;
constexpr uint32_t kMaxIndexedConstants = 16;
constexpr uint32_t kMaxCells = 256;
/// Up to this number, clearing costs less than keeping track of what has been written.
constexpr uint32_t kMaxClearedScalars = 64;
constexpr ir::Flags kLocalFlags = ir::kSafe | ir::kOwned;

uint32_t slotBytesOf(const Type& type) {
    return type.hasWideScalars ? 8 : 4;
}

bool isTableInMemory(const Module& module, const VariableUse& use) {
    const Constant* constant = module.findConstant(use.constant);
    return use.isTable() && use.isIndexed && constant != nullptr && constant->type->scalarCount > kMaxIndexedConstants;
}

/// Clears the first `count` scalars, but for those that are valid.
void clear(const LocalVariable& variable, Value count) {
    ir::Builder& builder = count.builder();
    const Value zero = builder.constant(variable.slotBytes == 8 ? ir::Type::I64 : ir::Type::I32, 0);
    const Value validEnd = variable.validEnd.isSet() ? variable.validEnd.get() : Value{};
    builder.forRange(0, count, [&](Value scalar) {
        const Value offset = scalar * variable.scalarStride();
        builder.store({variable.address, offset + builder.lane() * variable.slotBytes}, zero,
                      {validEnd.isSet() ? offset >= validEnd : Value{}, kLocalFlags});
    });
}

/// Comes before a store. Most arrays fill from the start, and are never cleared at all. A store past the valid part
/// clears twice as far, so that the cost stays in proportion to what is used.
void extendValidPart(const LocalVariable& variable, Value offset, uint32_t storedCount) {
    const uint32_t stride = variable.scalarStride();
    offset.builder().ifThen(offset > variable.validEnd.get(), [&] {
        const Value count = min(divideUnsigned(offset, stride) * 2, variable.scalarCount);
        clear(variable, count);
        variable.validEnd.set(count * stride);
    });
    variable.validEnd.set(max(variable.validEnd.get(), offset + storedCount * stride));
}

void allocateScratch(Context& context, LocalVariable& variable, const Type& type, bool isInitialized) {
    ir::Builder& builder = context.builder;
    variable.home = Home::Scratch;
    variable.slotBytes = slotBytesOf(type);
    const uint32_t stride = variable.scalarStride();
    // Every inlined copy has memory of its own, so the limit on work bounds that too.
    context.values.charge(type.scalarCount);
    context.scratchBytes += uint64_t{type.scalarCount} * stride;
    variable.address = builder.allocateScratch(type.scalarCount * stride);
    if (isInitialized) {
        return;
    }
    variable.scalarCount = type.scalarCount;
    if (type.scalarCount > kMaxClearedScalars) {
        variable.validEnd = builder.variable(builder.int32(0));
    } else {
        clear(variable, builder.int32(type.scalarCount));
    }
}

void allocate(Context& context, LocalVariable& variable, Id id, const Type& pointerType, Id initializer) {
    const Type& type = pointerType.pointee();
    const bool isInterface =
        pointerType.storageClass == spv::StorageClassInput || pointerType.storageClass == spv::StorageClassOutput;
    const VariableUse use = isInterface ? VariableUse{} : context.program.variableUses.at(id);
    if (isInterface) {
        placeInterface(context, variable, id, pointerType);
    }
    context.values.charge(variable.interface.size());
    if (variable.home == Home::Record) {
        return;
    }
    if (pointerType.storageClass == spv::StorageClassInput) {
        variable.home = Home::Input;
    } else if (use.isTable() && context.module.findConstant(use.constant) != nullptr) {
        requireShape(context.values.data(use.constant, type), type);
        variable.home = isTableInMemory(context.module, use) ? Home::Table : Home::Constants;
        variable.constants = context.values.data(use.constant);
        variable.slotBytes = slotBytesOf(*context.values.object(use.constant).type);
        variable.address = variable.home == Home::Table ? context.tables.at(use.constant) : Value();
    } else if (!isInterface && type.scalarCount > (use.isIndexed ? kMaxIndexedCells : kMaxCells)) {
        allocateScratch(context, variable, type, initializer != 0);
    } else {
        for (const Value zero : context.values.zeros(type)) {
            variable.cells.push_back(context.builder.variable(zero));
        }
    }
}

ir::Address addressOf(Context& context, const Object& pointer) {
    const LocalVariable& variable = *pointer.place.variable;
    const auto [offset, displacement] = splitConstant(pointer.values[0]);
    const Value laneOffset = context.builder.lane() * (variable.home == Home::Scratch ? variable.slotBytes : 0);
    return {variable.address, offset + laneOffset, displacement};
}

} // namespace

uint32_t LocalVariable::scalarStride() const {
    if (!isInMemory()) {
        return 1;
    }
    return home == Home::Scratch ? slotBytes * kLanes : slotBytes;
}

void prepareTables(Context& context) {
    for (const auto& [id, use] : context.program.variableUses) {
        if (!isTableInMemory(context.module, use) || context.tables.contains(use.constant)) {
            continue;
        }
        const Object& table = context.values.object(use.constant);
        const uint32_t slotBytes = slotBytesOf(*table.type);
        const Value address = context.builder.allocateScratch(table.type->scalarCount * slotBytes);
        for (uint32_t i = 0; i < table.values.size(); ++i) {
            storeScalar(context.builder, {address, {}, i * slotBytes}, table.values[i], {.flags = kLocalFlags});
        }
        context.tables[use.constant] = address;
    }
}

const LocalVariable& declareLocal(Context& context, Id id, const Type& pointerType, Id initializer) {
    require(pointerType.pointee().partCount <= kMaxValueParts, "a variable is too large");
    LocalVariable& variable = context.locals.emplace_back();
    allocate(context, variable, id, pointerType, initializer);
    Object pointer = {&pointerType, {context.builder.int32(0)}, {.space = Space::Local, .variable = &variable}};
    if (!variable.isInMemory()) {
        pointer.place.choices = {0};
    }
    if (initializer != 0) {
        store(context, pointer, context.values.data(initializer, pointerType.pointee()));
    }
    context.values.define(id, std::move(pointer));
    return variable;
}

const Type& indexLocal(Object& pointer, const Type& composite, Value index) {
    require(composite.isComposite() && composite.count != 0, "an access chain has too many indices");
    if (pointer.place.variable->vertexCount != 0 && pointer.values.size() == 1) {
        pointer.values.push_back(index);
        return *composite.element;
    }
    const uint32_t stride = pointer.place.variable->scalarStride();
    std::vector<uint32_t>& choices = pointer.place.choices;
    const Value clamped = minUnsigned(index, composite.count - 1);
    if (const std::optional<uint64_t> known = index.builder().constantBits(clamped)) {
        const uint32_t first = composite.firstScalarOf(static_cast<uint32_t>(*known));
        for (uint32_t& choice : choices) {
            choice += first;
        }
        pointer.values[0] = advance(pointer.values[0], index.builder().int32(first * stride));
        return composite.part(static_cast<uint32_t>(*known));
    }
    require(composite.kind != Kind::Struct, "a member's index must be a constant");
    std::vector<uint32_t> wider;
    for (const uint32_t choice : choices) {
        for (uint32_t i = 0; i < composite.count; ++i) {
            wider.push_back(choice + composite.firstScalarOf(i));
        }
    }
    choices = std::move(wider);
    pointer.values[0] = advance(pointer.values[0], clamped * (composite.element->scalarCount * stride));
    return *composite.element;
}

Scalars selectLocal(Context& context, const Object& pointer, FunctionRef<Value(uint32_t)> read) {
    Scalars results(pointer.type->pointee().scalarCount);
    context.values.charge(results.size() * pointer.place.choices.size());
    for (const uint32_t choice : pointer.place.choices) {
        for (uint32_t i = 0; i < results.size(); ++i) {
            const Value scalar = read(choice + i);
            require(!results[i].isSet() || results[i].type() == scalar.type(), "a variable has the wrong type");
            results[i] = results[i].isSet() ? select(equal(pointer.values[0], choice), scalar, results[i]) : scalar;
        }
    }
    return results;
}

Scalars loadLocal(Context& context, const Object& pointer) {
    const LocalVariable& variable = *pointer.place.variable;
    switch (variable.home) {
    case Home::Cells: return selectLocal(context, pointer, [&](uint32_t i) { return variable.cells[i].get(); });
    case Home::Constants: return selectLocal(context, pointer, [&](uint32_t i) { return variable.constants[i]; });
    case Home::Input:
        return selectLocal(context, pointer, [&](uint32_t i) { return readInput(context, variable.interface[i]); });
    case Home::Record: return loadRecord(context, pointer);
    default: break;
    }
    ir::Address address = addressOf(context, pointer);
    Scalars results;
    for (const ir::Type type : pointer.type->pointee().scalarTypes()) {
        const Value scalar = loadScalar(context.builder, type, address, {.flags = kLocalFlags});
        const Value offset = pointer.values[0] + results.size() * variable.scalarStride();
        results.push_back(variable.validEnd.isSet() ? select(offset < variable.validEnd.get(), scalar, 0) : scalar);
        address = address.plus(variable.scalarStride());
    }
    return results;
}

void storeLocal(Context& context, const Object& pointer, const Scalars& scalars) {
    const LocalVariable& variable = *pointer.place.variable;
    require(variable.home != Home::Input, "an input is written");
    if (variable.home == Home::Record) {
        storeRecord(context, pointer, scalars);
    } else if (variable.home == Home::Scratch) {
        if (variable.validEnd.isSet()) {
            extendValidPart(variable, pointer.values[0], static_cast<uint32_t>(scalars.size()));
        }
        ir::Address address = addressOf(context, pointer);
        for (const Value scalar : scalars) {
            storeScalar(context.builder, address, scalar, {.flags = kLocalFlags});
            address = address.plus(variable.scalarStride());
        }
    }
    if (variable.home != Home::Cells) {
        return;
    }
    const std::vector<uint32_t>& choices = pointer.place.choices;
    context.values.charge(scalars.size() * choices.size());
    for (const uint32_t choice : choices) {
        for (uint32_t i = 0; i < scalars.size(); ++i) {
            const ir::Variable& cell = variable.cells[choice + i];
            cell.set(choices.size() == 1 ? scalars[i]
                                         : select(equal(pointer.values[0], choice), scalars[i], cell.get()));
            if (!variable.interface.empty()) {
                noteOutput(context, variable.interface, choice + i);
            }
        }
    }
}

} // namespace scoria::jit::spirv
