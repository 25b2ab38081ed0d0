// Access chains, and the other instructions that compute with pointers.
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// Offsets into buffers wrap at 32 bits, as Vulkan allows, and are checked afterwards.
void moveInMemory(Object& pointer, Value count, uint32_t strideBytes) {
    Value& position = positionIn(pointer);
    const auto [varying, constant] = splitConstant(resize(count, position.type(), As::Signed));
    position = advance(position, varying * strideBytes + static_cast<uint64_t>(constant) * strideBytes);
}

const Type& indexMemory(Object& pointer, const Type& composite, Strides strides, Value index) {
    require(composite.isComposite(), "an access chain has too many indices");
    Place& place = pointer.place;
    if (composite.kind != Kind::Struct) {
        moveInMemory(pointer, index, partStrideBytes(composite, place.matrix, strides));
        place.matrix = partLayout(composite, place.matrix);
        return *composite.element;
    }
    const uint64_t number = index.builder().constantBits(index).value_or(UINT64_MAX);
    require(number < composite.count, "a member's index must be a constant within its structure");
    const Member& member = composite.members[number];
    moveInMemory(pointer, index.builder().int32(1), member.offsetBytes);
    place.matrix = member.matrix;
    place.qualifiers.add(*member.decorations);
    return *member.type;
}

uint32_t elementStrideBytes(const Context& context, const Object& pointer) {
    const Type& type = *pointer.type;
    const bool isGiven = stridesOf(context, pointer) == Strides::Decorated && type.strideBytes != 0;
    return isGiven ? type.strideBytes : type.element != nullptr ? type.element->sizeBytes : 1;
}

Value indexOperand(Values& values, const Object& pointer, Id id) {
    return pointer.type->isPhysicalPointer() ? values.number(id, As::Signed) : values.integer(id);
}

void emitAccessChain(Context& context, const Instruction& instruction, bool hasElement) {
    Values& values = context.values;
    const bool isUntyped = instruction.opcode() >= kOpUntypedAccessChain;
    const uint32_t base = isUntyped ? 3 : 2;
    Object pointer = values.object(instruction[base]);
    if (isUntyped) {
        pointer = reinterpreted(context, std::move(pointer), context.module.type(instruction[2]));
    }
    const Type* type = &pointer.type->pointee();
    if (hasElement && pointer.place.space == Space::Memory) {
        moveInMemory(pointer, indexOperand(values, pointer, instruction[base + 1]),
                     elementStrideBytes(context, pointer));
    }
    for (const Id id : instruction.from(base + (hasElement ? 2 : 1))) {
        const Value index = indexOperand(values, pointer, id);
        switch (pointer.place.space) {
        case Space::Memory: type = &indexMemory(pointer, *type, stridesOf(context, pointer), index); break;
        case Space::Local:
            if (type->kind == Kind::Array && !context.builder.constantBits(index)) {
                checkIndex(context, index, type->count);
            }
            type = &indexLocal(pointer, *type, index);
            break;
        case Space::Descriptor: type = &indexDescriptors(context, pointer, *type, index); break;
        }
    }
    const Type& result = values.resultType(instruction);
    require(result.kind == Kind::Pointer && result.storageClass == pointer.type->storageClass,
            "an access chain must give a pointer of the same storage class");
    require(pointer.place.space != Space::Local || !result.isUntyped, "a local variable has no untyped pointer");
    if (pointer.place.space == Space::Local && &result.pointee() != type) {
        values.charge(type->partCount);
        require(isSameType(result.pointee(), *type), "an access chain has the wrong result type");
    }
    values.define(instruction, std::move(pointer.values), std::move(pointer.place));
}

void emitArrayLength(Values& values, const Instruction& instruction, const Object& buffer, uint32_t member) {
    const Type& structure = buffer.type->pointee();
    const Scalars& pointer = buffer.values;
    const Type& array = structure.part(member);
    require(structure.kind == Kind::Struct && buffer.place.space == Space::Memory && pointer.size() == 3,
            "OpArrayLength needs a buffer");
    const Value bytes = max(pointer[2] - pointer[1] - structure.members[member].offsetBytes, 0);
    const ir::Type type = values.resultType(instruction).hasWideScalars ? ir::Type::I64 : ir::Type::I32;
    values.define(instruction, {resize(divideUnsigned(bytes, array.strideBytes), type, As::Unsigned)});
}

Value flatAddress(Values& values, Id id) {
    require(values.object(id).type->kind == Kind::Pointer, "a pointer is needed");
    const Scalars& pointer = values.data(id);
    return pointer.size() == 1 ? pointer[0] : pointer[0] + convert(pointer[1], ir::Type::I64);
}

void emitComparison(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Value left = flatAddress(values, instruction[2]);
    const Value difference = left - flatAddress(values, instruction[3]);
    if (instruction.opcode() == spv::OpPtrDiff) {
        const Value count = difference / elementStrideBytes(context, values.object(instruction[2]));
        values.defineNumbers(instruction, {values.resultType(instruction).hasWideScalars ? count : toInt(count)});
    } else {
        values.define(instruction,
                      {instruction.opcode() == spv::OpPtrEqual ? equal(difference, 0) : notEqual(difference, 0)});
    }
}

} // namespace

Object viewedAs(Context& context, Object pointer, const Type& pointee) {
    require(pointer.type->kind == Kind::Pointer, "a pointer is needed");
    return pointer.type->isUntyped ? reinterpreted(context, std::move(pointer), pointee) : pointer;
}

Object reinterpreted(Context& context, Object pointer, const Type& pointee) {
    require(pointer.type->kind == Kind::Pointer, "a pointer is needed");
    require(pointer.place.space != Space::Local, "a local variable has no untyped pointer");
    Type& view = context.pointerTypes.emplace_back(*pointer.type);
    view.element = &pointee;
    pointer.place.matrix = view.isUntyped ? pointer.place.matrix : MatrixLayout{};
    view.isUntyped = true;
    pointer.type = &view;
    const bool isOfBuffers = pointee.isArray() && pointee.innermostElement().decorations->has(spv::DecorationBlock);
    if (pointer.place.space == Space::Descriptor && pointer.place.binding->isBuffer && !isOfBuffers) {
        enterFirstBuffer(context, pointer);
    }
    return pointer;
}

bool emitPointer(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    switch (instruction.opcode()) {
    case spv::OpAccessChain:
    case kOpUntypedAccessChain:
    case kOpUntypedInBoundsAccessChain:
    case spv::OpInBoundsAccessChain: emitAccessChain(context, instruction, false); break;
    case spv::OpPtrAccessChain:
    case kOpUntypedPtrAccessChain:
    case kOpUntypedInBoundsPtrAccessChain:
    case spv::OpInBoundsPtrAccessChain: emitAccessChain(context, instruction, true); break;
    case spv::OpArrayLength: emitArrayLength(values, instruction, values.object(instruction[2]), instruction[3]); break;
    case kOpUntypedArrayLength:
        emitArrayLength(values, instruction,
                        reinterpreted(context, values.object(instruction[3]), context.module.type(instruction[2])),
                        instruction[4]);
        break;
    case kOpBufferPointer: {
        Object buffer = pointToHeapBuffer(context, values.resultType(instruction), values.object(instruction[2]));
        buffer.place.qualifiers.add(context.module.decorations(instruction.result()));
        values.define(instruction.result(), std::move(buffer));
        break;
    }
    case spv::OpPtrEqual:
    case spv::OpPtrNotEqual:
    case spv::OpPtrDiff: emitComparison(context, instruction); break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
