#include "jit/spirv/storage/memory.hpp"

#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/ray_variables.hpp"
#include "jit/spirv/storage/subgroup_lanes.hpp"
#include "jit/spirv/values/families.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// An offset is checked as a sum that wraps, but used as two terms that do not. This leaves room for the constants
/// that the passes move from one term to the other.
constexpr uint64_t kMaxDisplacement = 1 << 30;

Value fitsInObject(const Object& pointer, uint64_t extentBytes) {
    const Value offset = pointer.values[1];
    const Value sizeBytes = pointer.values[2];
    const std::optional<uint64_t> known = offset.builder().constantBits(offset);
    if (known.value_or(0) + extentBytes > INT32_MAX) {
        return offset.builder().boolean(false);
    }
    return known ? *known + extentBytes <= sizeBytes : lessUnsigned(offset, max(sizeBytes - (extentBytes - 1), 0));
}

/// NonWritable speaks of one declaration, and the shader may write the same memory through another. Only Restrict rules
/// that out (SPIR-V, "Aliasing"): a missing Aliased would too, but GLSL's buffers may alias and glslang leaves it off.
/// On a device address, Restrict would have to follow the pointer as a value, so it is not used.
ir::Flags bufferFlags(const Context& context, const Object& pointer) {
    const Qualifiers& qualifiers = pointer.place.qualifiers;
    const bool shaderWrites = context.info.hasSideEffects;
    if (pointer.place.flags != ir::kNoFlags) {
        return qualifiers.isAliased && shaderWrites ? ir::kNoFlags : pointer.place.flags;
    }
    if (qualifiers.isVolatile) {
        return ir::kVolatile;
    }
    const bool isAlone = qualifiers.isRestrict && !pointer.type->isPhysicalPointer();
    return qualifiers.isNonWritable && (isAlone || !shaderWrites) ? ir::kInvariant : ir::kNoFlags;
}

ir::Flags accessFlags(const Context& context, const Object& pointer, bool isVolatile) {
    switch (pointer.type->storageClass) {
    case spv::StorageClassWorkgroup: return ir::kOwned;
    case spv::StorageClassPushConstant: {
        // With a known offset and size, the check has been made already.
        const auto isKnown = [](Value value) { return value.builder().constantBits(value).has_value(); };
        return isKnown(pointer.values[1]) && isKnown(pointer.values[2]) ? ir::kInvariant | ir::kSafe : ir::kInvariant;
    }
    default: return isVolatile ? ir::kVolatile : bufferFlags(context, pointer);
    }
}

/// Visits each scalar that a pointer to memory leads to, with its address and the lanes in which it is in bounds.
void forEachAccess(Context& context, const Object& pointer, bool isVolatile,
                   FunctionRef<void(const Type&, ir::Address, ir::Access)> visit) {
    const Type& type = pointer.type->pointee();
    require(pointer.place.space == Space::Memory && type.isPlainData, "such a value cannot be loaded or stored");
    require(type.partCount <= kMaxValueParts, "a value is too large");
    context.values.charge(type.partCount);
    if (isInBuffer(pointer)) {
        context.findings.tallies.noteOtherUse(pointer.place.binding);
    }
    const Strides strides = stridesOf(context, pointer);
    uint64_t extentBytes = 0;
    forEachScalarInMemory(type, pointer.place.matrix, strides, 0, [&](const Type& scalar, uint64_t offsetBytes) {
        extentBytes = std::max(extentBytes, offsetBytes + scalar.sizeBytes);
    });
    const bool isShared = pointer.type->storageClass == spv::StorageClassWorkgroup;
    const ir::Flags flags = accessFlags(context, pointer, isVolatile);
    const bool checksEach = context.program.checkEachComponent && !isShared && !pointer.type->isPhysicalPointer();
    const Value wholeInside = isInside(context, pointer, extentBytes);
    const ir::Address address = addressIn(pointer);
    forEachScalarInMemory(type, pointer.place.matrix, strides, 0, [&](const Type& scalar, uint64_t offsetBytes) {
        const Value inside = checksEach ? fitsInObject(pointer, offsetBytes + scalar.sizeBytes) : wholeInside;
        const auto bytes = static_cast<uint8_t>(scalar.sizeBytes < 4 ? scalar.sizeBytes : 0);
        visit(scalar, address.plus(static_cast<int64_t>(offsetBytes)), {inside, flags, bytes});
    });
}

void noteWriteThrough(Context& context, const Object& pointer) {
    ResourceUses& uses = context.findings.resources;
    if (pointer.type->isPhysicalPointer()) {
        uses.writesAddresses = true;
    } else if (pointer.place.binding != nullptr) {
        uses.note({pointer.place.binding, true});
    } else if (pointer.type->storageClass != spv::StorageClassImage) {
        uses.writesAnyBuffer = true;
        // It may have come from a heap.
        uses.writesAddresses |= context.info.readsDescriptorBuffers;
    }
}

/// Whether the memory operands at `index` say that other invocations share the memory.
bool asksForVolatile(const Instruction& instruction, uint32_t index) {
    constexpr uint32_t kMask = uint32_t{spv::MemoryAccessVolatileMask} | spv::MemoryAccessMakePointerAvailableMask |
                               spv::MemoryAccessMakePointerVisibleMask | spv::MemoryAccessNonPrivatePointerMask;
    return index < instruction.size() && (instruction[index] & kMask) != 0;
}

void emitLoad(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const Type& type = values.resultType(instruction);
    const Object pointer = viewedAs(context, values.object(instruction[2]), type);
    const bool isInHeap =
        pointer.place.space == Space::Memory && pointer.type->storageClass == spv::StorageClassUniformConstant;
    if (isInHeap && (type.isOpaque() || type.kind == Kind::AccelerationStructure)) {
        values.define(instruction.result(), loadDescriptor(context, pointIntoHeap(context, pointer)));
    } else if (pointer.place.space == Space::Descriptor) {
        values.define(instruction.result(), loadDescriptor(context, pointer));
    } else {
        const bool isVolatile = asksForVolatile(instruction, 3);
        if (isVolatile || pointer.place.qualifiers.isVolatile) {
            values.notePoll(instruction);
        }
        Scalars scalars = load(context, pointer, isVolatile);
        requireSamePointers(pointer.type->pointee(), values.resultType(instruction));
        values.define(instruction, std::move(scalars));
    }
}

void emitCopy(Context& context, const Instruction& instruction, uint32_t firstMemoryOperand) {
    Object target = context.values.object(instruction[0]);
    Object source = context.values.object(instruction[1]);
    const Type& type = (source.type->isUntyped ? target : source).type->pointee();
    target = viewedAs(context, target, type);
    source = viewedAs(context, source, type);
    const bool isVolatile = instruction.size() > firstMemoryOperand && instruction[firstMemoryOperand] != 0;
    const Scalars scalars = load(context, source, isVolatile);
    requireSamePointers(source.type->pointee(), target.type->pointee());
    store(context, target, scalars, isVolatile);
}

void emitSizedCopy(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    if (values.object(instruction[0]).place.space == Space::Local ||
        values.object(instruction[1]).place.space == Space::Local) {
        emitCopy(context, instruction, 3);
        return;
    }
    Type& byte = context.pointerTypes.emplace_back(
        Type{.kind = Kind::Int, .width = 8, .decorations = &context.module.decorations(0)});
    byte.finish();
    const auto byteOf = [&](Id id, Value index) {
        Object pointer = reinterpreted(context, values.object(id), byte);
        require(pointer.place.space == Space::Memory, "such memory cannot be copied");
        Value& position = positionIn(pointer);
        position = position + resize(index, position.type(), As::Unsigned);
        return pointer;
    };
    context.info.hasLoops = true;
    context.builder.forRange(0, values.integer(instruction[2]), [&](Value index) {
        store(context, byteOf(instruction[0], index), load(context, byteOf(instruction[1], index)));
    });
}

/// A workgroup runs on one thread, so its own memory operations are in order already.
void emitBarrier(Context& context, uint64_t executionScope, uint64_t memoryScope, uint64_t semantics) {
    if (executionScope == spv::ScopeWorkgroup && (context.program.stage & kWorkgroupStages) != 0) {
        waitForWorkgroup(context);
        countBarrier(context);
    } else if (executionScope == spv::ScopeWorkgroup) {
        context.stage.synchronizePatch();
    } else if (executionScope == spv::ScopeSubgroup) {
        context.findings.hasSubgroupBarriers = true;
        waitForSubgroup(context);
    }
    if (executionScope != spv::ScopeWorkgroup || memoryScope != spv::ScopeWorkgroup) {
        context.builder.fence(orderingOfSemantics(semantics));
        if ((semantics & spv::MemorySemanticsUniformMemoryMask) != 0) {
            context.findings.tallies.noteOtherUse(nullptr);
        }
        context.findings.fencesInLoop |= context.values.isInLoop();
    }
    context.info.hasBarriers |= executionScope != spv::ScopeInvocation;
}

} // namespace

Value realInvocations(Context& context) {
    const Value lanes = context.stage.mayWrite();
    return lanes.isSet() ? lanes : context.builder.boolean(true);
}

bool isInBuffer(const Object& pointer) {
    const uint32_t storageClass = pointer.type->storageClass;
    return storageClass == spv::StorageClassUniform || storageClass == spv::StorageClassStorageBuffer ||
           pointer.type->isPhysicalPointer();
}

SplitOffset splitConstant(Value sum) {
    ir::Builder& builder = sum.builder();
    const auto smallConstant = [&](ir::Id id) {
        const std::optional<uint64_t> bits = builder.constantBits({&builder, id});
        return bits && *bits <= kMaxDisplacement ? std::optional(static_cast<int64_t>(*bits)) : std::nullopt;
    };
    if (const std::optional<int64_t> whole = smallConstant(sum.id())) {
        return {builder.constant(sum.type(), 0), *whole};
    }
    const ir::Instruction instruction = builder.instruction(sum.id());
    if (instruction.op == ir::Op::Add) {
        if (const std::optional<int64_t> part = smallConstant(instruction.b)) {
            return {Value(&builder, instruction.a), *part};
        }
    }
    return {sum, 0};
}

ir::Ordering orderingOfSemantics(uint64_t semantics) {
    // Vulkan takes SequentiallyConsistent for AcquireRelease ("Memory Semantics").
    constexpr uint32_t kBoth =
        uint32_t{spv::MemorySemanticsAcquireReleaseMask} | spv::MemorySemanticsSequentiallyConsistentMask;
    const bool acquires = (semantics & (kBoth | spv::MemorySemanticsAcquireMask)) != 0;
    if ((semantics & (kBoth | spv::MemorySemanticsReleaseMask)) != 0) {
        return acquires ? ir::Ordering::AcquireRelease : ir::Ordering::Release;
    }
    return acquires ? ir::Ordering::Acquire : ir::Ordering::Relaxed;
}

Value advance(Value offset, Value step) {
    const SplitOffset first = splitConstant(offset);
    const SplitOffset second = splitConstant(step);
    return first.varying + second.varying + (first.constant + second.constant);
}

Value loadScalar(ir::Builder& builder, ir::Type type, ir::Address address, ir::Access access) {
    return type == ir::Type::Bool ? notEqual(builder.load(ir::Type::I32, address, access), 0)
                                  : builder.load(type, address, access);
}

void storeScalar(ir::Builder& builder, ir::Address address, Value value, ir::Access access) {
    builder.store(address, value.type() == ir::Type::Bool ? select(value, 1, 0) : value, access);
}

Strides stridesOf(const Context& context, const Object& pointer) {
    const bool isShared = pointer.type->storageClass == spv::StorageClassWorkgroup;
    return isShared && !context.program.hasSharedBlocks ? Strides::Natural : Strides::Decorated;
}

ir::Address addressIn(const Object& pointer) {
    if (pointer.type->isPhysicalPointer()) {
        const auto [base, displacement] = splitConstant(pointer.values[0]);
        return {base, {}, displacement};
    }
    const auto [offset, displacement] = splitConstant(pointer.values[1]);
    return {pointer.values[0], offset, displacement};
}

Value isInside(Context& context, const Object& pointer, uint64_t extentBytes) {
    if (extentBytes > INT32_MAX) {
        return context.builder.boolean(false);
    }
    const auto sizeBytes = static_cast<uint32_t>(extentBytes);
    const std::optional<Checks> checks = checksOf(context);
    if (pointer.type->isPhysicalPointer()) {
        context.info.followsAddresses = true;
        context.findings.resources.usesAddresses = true;
        return checks ? checks->allow(pointer.values[0], sizeBytes) : context.builder.boolean(true);
    }
    const Value inside = fitsInObject(pointer, sizeBytes);
    if (!checks) {
        return inside;
    }
    checkBounds(context, pointer, sizeBytes, inside);
    const DescriptorBinding* binding = pointer.place.binding;
    if (!isInBuffer(pointer) || binding == nullptr || binding->layout.isInBuffer == 0 ||
        binding->kind == HeapMapping::Kind::InlineData) {
        return inside;
    }
    // The descriptor came from the application's memory, and so its address may be anything.
    const ir::Variable isHeld = context.builder.variable(inside);
    context.builder.ifThen(inside, [&] {
        isHeld.set(checks->allow(pointer.values[0] + convert(pointer.values[1], ir::Type::I64), sizeBytes));
    });
    return isHeld.get();
}

Value mayWriteThrough(Context& context, const Object& pointer) {
    const uint32_t storageClass = pointer.type->storageClass;
    const bool isPayload = storageClass == spv::StorageClassTaskPayloadWorkgroupEXT;
    const bool isBlock = storageClass == spv::StorageClassUniform && pointer.place.flags == ir::kInvariant;
    require(!isPayload || context.program.stage == VK_SHADER_STAGE_TASK_BIT_EXT, "a mesh shader writes its payload");
    require(!isBlock && storageClass != spv::StorageClassPushConstant, "read-only memory is written");
    if (storageClass != spv::StorageClassWorkgroup && !isPayload) {
        context.info.hasSideEffects = true;
        noteWriteThrough(context, pointer);
    }
    return realInvocations(context);
}

Scalars load(Context& context, const Object& pointer, bool isVolatile, bool isAtomic) {
    if (pointer.place.space == Space::Local) {
        return loadLocal(context, pointer);
    }
    Scalars results;
    forEachAccess(context, pointer, isVolatile, [&](const Type& scalar, ir::Address address, ir::Access access) {
        if (pointer.type->storageClass == spv::StorageClassWorkgroup && !isAtomic) {
            checkForRace(context, address, access, {});
        }
        results.push_back(loadScalar(context.builder, scalar.irType(), address, access));
    });
    return results;
}

void store(Context& context, const Object& pointer, const Scalars& scalars, bool isVolatile, bool isAtomic) {
    requireShape(scalars, pointer.type->pointee());
    context.values.charge(scalars.size());
    if (pointer.place.space == Space::Local) {
        storeLocal(context, pointer, scalars);
        return;
    }
    const Value mayWrite = mayWriteThrough(context, pointer);
    auto next = scalars.begin();
    forEachAccess(context, pointer, isVolatile, [&](const Type& /*scalar*/, ir::Address address, ir::Access access) {
        const ir::Flags flags = access.flags == ir::kInvariant ? ir::kNoFlags : access.flags;
        if (pointer.type->storageClass == spv::StorageClassWorkgroup && !isAtomic) {
            checkForRace(context, address, access, *next);
        } else if (isInBuffer(pointer) && access.bytes == 0) {
            checkForPoison(context, {ShaderFault::Kind::StoresPoison}, *next, access.predicate & mayWrite);
        }
        storeScalar(context.builder, address, *next++, {access.predicate & mayWrite, flags, access.bytes});
    });
}

bool emitMemory(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const auto constant = [&](uint32_t index) { return context.module.scalarConstant(instruction[index]); };
    switch (instruction.opcode()) {
    case spv::OpVariable:
        require(values.resultType(instruction).storageClass == spv::StorageClassFunction,
                "a variable in a function has another storage class");
        if (!declareRayQueries(context, instruction.result(), values.resultType(instruction))) {
            declareLocal(context, instruction.result(), values.resultType(instruction),
                         instruction.size() > 3 ? instruction[3] : 0);
        }
        break;
    case spv::OpLoad: emitLoad(context, instruction); break;
    case spv::OpStore: {
        const Object pointer = viewedAs(context, values.object(instruction[0]), *values.object(instruction[1]).type);
        store(context, pointer, values.data(instruction[1], pointer.type->pointee()), asksForVolatile(instruction, 2));
        break;
    }
    case spv::OpCopyMemory: emitCopy(context, instruction, 2); break;
    case spv::OpCopyMemorySized: emitSizedCopy(context, instruction); break;
    // Fragments that overlap never share a batch, and one thread runs a tile's batches in order.
    case spv::OpBeginInvocationInterlockEXT:
    case spv::OpEndInvocationInterlockEXT: context.builder.fence(ir::Ordering::Relaxed); break;
    case spv::OpControlBarrier: emitBarrier(context, constant(0), constant(1), constant(2)); break;
    case spv::OpMemoryBarrier: emitBarrier(context, spv::ScopeInvocation, constant(0), constant(1)); break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
