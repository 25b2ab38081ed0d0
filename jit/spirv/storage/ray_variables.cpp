#include "jit/spirv/storage/ray_variables.hpp"

#include "jit/spirv/storage/memory.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Pointer;
using ir::Value;

struct BuiltInRow {
    uint32_t number;
    HitPart part;
};

constexpr BuiltInRow kHitBuiltIns[] = {
    {spv::BuiltInPrimitiveId, HitPart::Primitive},
    {spv::BuiltInRayGeometryIndexKHR, HitPart::Geometry},
    {spv::BuiltInObjectRayOriginKHR, HitPart::Origin},
    {spv::BuiltInObjectRayDirectionKHR, HitPart::Direction},
    {kBuiltInHitTriangleVertexPositions, HitPart::Corners},
    {spv::BuiltInInstanceId, HitPart::InstanceId},
    {spv::BuiltInInstanceCustomIndexKHR, HitPart::CustomIndex},
    {spv::BuiltInObjectToWorldKHR, HitPart::ObjectToWorld},
    {spv::BuiltInWorldToObjectKHR, HitPart::WorldToObject},
};

uint32_t bytesOf(ir::Type type) {
    return type == ir::Type::I64 || type == ir::Type::F64 ? 8 : 4;
}

/// Whether the caller's payload is as large as this shader takes it to be.
Value payloadFits(Context& context, const Object& pointer) {
    return copiedBytes(pointer) <= ownInvocation(context)[&RayInvocation::payloadBytes].load();
}

void declareAttributes(Context& context, Id id) {
    const Object& pointer = context.values.object(id);
    require(copiedBytes(pointer) <= sizeof(HitAttributes), "the hit attributes are too large");
    context.hitAttributes = id;
    if (context.program.stage != VK_SHADER_STAGE_INTERSECTION_BIT_KHR) {
        const Value address = ownInvocation(context)[&RayInvocation::attributes].load();
        copyIn(context, pointer, {address}, notEqual(address, 0));
    }
}

} // namespace

Value shaderRecord(Context& context) {
    require((context.program.stage & kRayStages) != 0, "the stage has no shader record");
    return ownInvocation(context)[&RayInvocation::record].load();
}

bool declareRayQueries(Context& context, Id id, const Type& pointerType) {
    const Type* element = &pointerType.pointee();
    uint64_t count = 1;
    for (; element->kind == Kind::Array && count <= kMaxValueParts; element = element->element) {
        count *= element->count;
    }
    if (element->kind != Kind::RayQuery) {
        return false;
    }
    const uint64_t laneBytes = count * sizeof(RayQuery);
    context.scratchBytes += laneBytes * kLanes;
    require(context.scratchBytes <= kMaxPrivateBytes, "the shader has too many ray queries");
    context.info.followsAddresses = context.info.hasLoops = context.findings.resources.usesAddresses = true;
    ir::Builder& builder = context.builder;
    const Value scratch = builder.allocateScratch(static_cast<uint32_t>(laneBytes * kLanes));
    const Value own = builder.lane() * laneBytes;
    // One that the shader never starts is over, and has no hit.
    builder.forRange(0, builder.int32(static_cast<uint32_t>(count)), [&](Value index) {
        const Pointer<RayQuery> query(ir::Address{scratch, own + index * sizeof(RayQuery)}, ir::kNoFlags);
        query[&RayQuery::phase].store(builder.int32(RayQuery::kDone));
        query[&RayQuery::committed][&RayHit::kind].store(builder.int32(RayHit::kNone));
        query[&RayQuery::candidate][&RayHit::kind].store(builder.int32(RayHit::kNone));
    });
    context.values.define(id, {&pointerType, {scratch, own, own + laneBytes}, {}});
    return true;
}

void declareRayVariable(Context& context, Id id, const Type& pointerType) {
    const uint32_t storageClass = pointerType.storageClass;
    ir::Builder& builder = context.builder;
    if (storageClass == spv::StorageClassShaderRecordBufferKHR) {
        const Scalars pointer = {shaderRecord(context), builder.int32(0),
                                 builder.int32(kMaxShaderGroupStride - kGroupHandleBytes)};
        context.values.define(id, {&pointerType, pointer, {.flags = ir::kInvariant}});
        return;
    }
    if (storageClass != spv::StorageClassRayPayloadKHR && storageClass != spv::StorageClassCallableDataKHR &&
        !isIncoming(storageClass)) {
        return;
    }
    require(pointerType.pointee().isPlainData, "a payload or a hit attribute holds something that cannot be copied");
    declareLocal(context, id, pointerType, 0);
    if (storageClass == spv::StorageClassHitAttributeKHR) {
        declareAttributes(context, id);
    } else if (isIncoming(storageClass)) {
        const Object& pointer = context.values.object(id);
        copyIn(context, pointer, {ownInvocation(context)[&RayInvocation::payload].load()},
               payloadFits(context, pointer));
        context.incomingPayloads.push_back(id);
    }
}

void handBackPayloads(Context& context) {
    for (const Id id : context.incomingPayloads) {
        const Object& pointer = context.values.object(id);
        copyOut(context, pointer, {ownInvocation(context)[&RayInvocation::payload].load()},
                payloadFits(context, pointer));
    }
}

Pointer<RayInvocation> ownInvocation(Context& context) {
    return Pointer<RayInvocation>(context.stage.rayInvocation());
}

Value readRayBuiltIn(Context& context, uint32_t number, uint32_t element) {
    const Pointer<RayInvocation> own = ownInvocation(context);
    const Pointer<Ray> ray = own[&RayInvocation::ray];
    for (const BuiltInRow& row : kHitBuiltIns) {
        if (row.number == number) {
            return readHit(own[&RayInvocation::hit], row.part, element);
        }
    }
    switch (number) {
    case spv::BuiltInLaunchIdKHR: return own[&RayInvocation::launchId][element % 3].load();
    case spv::BuiltInLaunchSizeKHR: return context.stage.launchSize(element % 3);
    case spv::BuiltInWorldRayOriginKHR: return ray[&Ray::origin][element % 3].load();
    case spv::BuiltInWorldRayDirectionKHR: return ray[&Ray::direction][element % 3].load();
    case spv::BuiltInRayTminKHR: return ray[&Ray::tMin].load();
    // It changes when a report is accepted.
    case spv::BuiltInRayTmaxKHR: return ray[&Ray::tMax].with(ir::kSafe).load();
    case spv::BuiltInIncomingRayFlagsKHR: return ray[&Ray::flags].load();
    case spv::BuiltInCullMaskKHR: return ray[&Ray::cullMask].load();
    case spv::BuiltInHitKindKHR: return own[&RayInvocation::hitKind].load();
    default: refuse("built-in " + std::to_string(number) + " cannot be used so in this stage");
    }
}

uint32_t copiedBytes(const Object& pointer) {
    uint32_t bytes = 0;
    for (const ir::Type type : pointer.type->pointee().scalarTypes()) {
        bytes += bytesOf(type);
    }
    return bytes;
}

void copyOut(Context& context, const Object& pointer, ir::Address to, Value predicate) {
    for (const Value scalar : load(context, pointer)) {
        storeScalar(context.builder, to, scalar, {predicate});
        to = to.plus(bytesOf(scalar.type()));
    }
}

void copyIn(Context& context, const Object& pointer, ir::Address from, Value predicate) {
    Scalars scalars;
    for (const ir::Type type : pointer.type->pointee().scalarTypes()) {
        scalars.push_back(loadScalar(context.builder, type, from, {predicate}));
        from = from.plus(bytesOf(type));
    }
    store(context, pointer, scalars);
}

void storeRay(Context& context, const Instruction& instruction, uint32_t first, Pointer<Ray> ray) {
    Scalars numbers;
    for (uint32_t i = 0; i < 4; ++i) {
        const Scalars part =
            context.values.numbers(instruction[first + i], As::Float, i % 2 == 0 ? 3 : 1, ir::Type::F32);
        numbers.insert(numbers.end(), part.begin(), part.end());
    }
    for (size_t i = 0; i < numbers.size(); ++i) {
        (ray[&Ray::origin][size_t{0}] + i).store(numbers[i]);
    }
}

void storeRayTarget(Context& context, const Instruction& instruction, uint32_t first, Pointer<Ray> ray) {
    const Object& structure = context.values.object(instruction[first]);
    require(structure.type->kind == Kind::AccelerationStructure, "an acceleration structure is needed");
    const Value address = structure.values[0];
    const Value words[] = {toInt(address), toInt(address >> 32), context.values.integer(instruction[first + 1]),
                           context.values.integer(instruction[first + 2]) & 0xff};
    for (int64_t i = 0; i < 4; ++i) {
        context.builder.store(ray[&Ray::structure].address().plus(4 * i), words[i]);
    }
}

Value readHit(Pointer<RayHit> hit, HitPart part, uint32_t element) {
    const Value kind = hit[&RayHit::kind].load();
    const Value exists = notEqual(kind, uint32_t{RayHit::kNone});
    const Pointer<InstanceRecord> instance = hit[&RayHit::instance].follow().with(ir::kInvariant);
    // SPIR-V has four columns of three.
    const uint32_t row = element % 3;
    const uint32_t column = element / 3 % 4;
    switch (part) {
    case HitPart::Primitive: return select(exists, hit[&RayHit::primitive].load(), 0);
    case HitPart::Geometry: return select(exists, hit[&RayHit::geometry].load(), 0);
    case HitPart::Origin: return select(exists, hit[&RayHit::origin][element % 3].load(), 0.0F);
    case HitPart::Direction: return select(exists, hit[&RayHit::direction][element % 3].load(), 0.0F);
    case HitPart::Corners:
        return (hit[&RayHit::corners].follow().with(ir::kInvariant) + hit[&RayHit::cornerStride].load() * (element % 9))
            .load(equal(kind, uint32_t{RayHit::kTriangle}));
    case HitPart::InstanceId: return instance[&InstanceRecord::id].load(exists);
    case HitPart::CustomIndex: return instance[&InstanceRecord::customIndex].load(exists);
    case HitPart::RecordOffset: return instance[&InstanceRecord::recordOffset].load(exists);
    case HitPart::ObjectToWorld: return instance[&InstanceRecord::objectToWorld][4 * row + column].load(exists);
    case HitPart::WorldToObject: break;
    }
    return instance[&InstanceRecord::worldToObject][column][row].load(exists);
}

} // namespace scoria::jit::spirv
