// The instructions on ray queries. They write and read a RayQuery, which the engine's traversal moves on.
#include "jit/spirv/storage/ray_variables.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Pointer;
using ir::Value;

struct HitRow {
    uint32_t opcode;
    HitPart part;
};

constexpr HitRow kHitRows[] = {
    {spv::OpRayQueryGetIntersectionPrimitiveIndexKHR, HitPart::Primitive},
    {spv::OpRayQueryGetIntersectionGeometryIndexKHR, HitPart::Geometry},
    {spv::OpRayQueryGetIntersectionObjectRayOriginKHR, HitPart::Origin},
    {spv::OpRayQueryGetIntersectionObjectRayDirectionKHR, HitPart::Direction},
    {kOpRayQueryGetIntersectionTriangleVertexPositions, HitPart::Corners},
    {spv::OpRayQueryGetIntersectionInstanceIdKHR, HitPart::InstanceId},
    {spv::OpRayQueryGetIntersectionInstanceCustomIndexKHR, HitPart::CustomIndex},
    {spv::OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR, HitPart::RecordOffset},
    {spv::OpRayQueryGetIntersectionObjectToWorldKHR, HitPart::ObjectToWorld},
    {spv::OpRayQueryGetIntersectionWorldToObjectKHR, HitPart::WorldToObject},
};

/// An index past an array gives the lane's last query.
Pointer<RayQuery> queryAt(Context& context, Id id) {
    const Object& pointer = context.values.object(id);
    const uint32_t storageClass = pointer.type->storageClass;
    require(pointer.type->pointee().kind == Kind::RayQuery && pointer.place.space == Space::Memory &&
                pointer.values.size() == 3 &&
                (storageClass == spv::StorageClassFunction || storageClass == spv::StorageClassPrivate),
            "a pointer to a ray query is needed");
    const Value last = pointer.values[2] - sizeof(RayQuery);
    const Value own = context.builder.lane() * sizeof(RayQuery);
    const bool isAlone = pointer.values[1].id() == own.id();
    return Pointer<RayQuery>(ir::Address{pointer.values[0], isAlone ? own : minUnsigned(pointer.values[1], last)},
                             ir::kSafe);
}

Value wholeAddress(Pointer<RayQuery> query) {
    return query.address().base + convertUnsigned(query.address().offset, ir::Type::I64);
}

void traverse(Context& context, Pointer<RayQuery> query, RayQuery::Action action) {
    ir::Builder& builder = context.builder;
    const Value list = builder.allocateScratch(kLanes * sizeof(uint64_t));
    builder.store({list, builder.lane() * sizeof(uint64_t)}, wholeAddress(query), {.flags = ir::kSafe | ir::kOwned});
    builder.call(context.resources.traverse, list, convertUnsigned(ballot(builder.boolean(true)), ir::Type::I64),
                 builder.int64(static_cast<uint64_t>(action)));
}

bool emitAction(Context& context, const Instruction& instruction) {
    ir::Builder& builder = context.builder;
    const auto query = [&] { return queryAt(context, instruction[0]); };
    switch (instruction.opcode()) {
    case spv::OpRayQueryInitializeKHR:
        storeRay(context, instruction, 4, query()[&RayQuery::ray]);
        storeRayTarget(context, instruction, 1, query()[&RayQuery::ray]);
        query()[&RayQuery::phase].store(builder.int32(RayQuery::kFresh));
        query()[&RayQuery::committed][&RayHit::kind].store(builder.int32(RayHit::kNone));
        break;
    case spv::OpRayQueryTerminateKHR: query()[&RayQuery::phase].store(builder.int32(RayQuery::kDone)); break;
    case spv::OpRayQueryGenerateIntersectionKHR:
        query()[&RayQuery::candidate][&RayHit::t].store(
            context.values.numbers(instruction[1], As::Float, 1, ir::Type::F32)[0]);
        [[fallthrough]];
    case spv::OpRayQueryConfirmIntersectionKHR: traverse(context, query(), RayQuery::Action::Commit); break;
    default: return false;
    }
    return true;
}

/// One scalar of the result. Unset for an instruction of another family.
Value read(Context& context, const Instruction& instruction, uint32_t element) {
    const auto query = [&] { return queryAt(context, instruction[2]); };
    const auto isCommitted = [&] { return context.module.scalarConstant(instruction[3]) != 0; };
    const auto hit = [&] { return query()[isCommitted() ? &RayQuery::committed : &RayQuery::candidate]; };
    const auto ofHit = [&](Value value) -> Value {
        return select(notEqual(hit()[&RayHit::kind].load(), uint32_t{RayHit::kNone}), value, 0);
    };
    for (const HitRow& row : kHitRows) {
        if (row.opcode == instruction.opcode()) {
            return readHit(hit(), row.part, element);
        }
    }
    switch (instruction.opcode()) {
    case spv::OpRayQueryProceedKHR:
        traverse(context, query(), RayQuery::Action::Proceed);
        return equal(query()[&RayQuery::phase].load(), uint32_t{RayQuery::kUnderWay});
    case spv::OpRayQueryGetRayTMinKHR: return query()[&RayQuery::ray][&Ray::tMin].load();
    case spv::OpRayQueryGetRayFlagsKHR: return query()[&RayQuery::ray][&Ray::flags].load();
    case spv::OpRayQueryGetWorldRayOriginKHR: return query()[&RayQuery::ray][&Ray::origin][element % 3].load();
    case spv::OpRayQueryGetWorldRayDirectionKHR: return query()[&RayQuery::ray][&Ray::direction][element % 3].load();
    case spv::OpRayQueryGetIntersectionTypeKHR: return hit()[&RayHit::kind].load() - (isCommitted() ? 0 : 1);
    case spv::OpRayQueryGetIntersectionTKHR: return hit()[&RayHit::t].load();
    case spv::OpRayQueryGetIntersectionBarycentricsKHR: return ofHit(hit()[&RayHit::barycentrics][element % 2].load());
    case spv::OpRayQueryGetIntersectionFrontFaceKHR: return notEqual(ofHit(hit()[&RayHit::isFrontFace].load()), 0);
    case spv::OpRayQueryGetIntersectionCandidateAABBOpaqueKHR:
        return notEqual(query()[&RayQuery::candidate][&RayHit::isOpaque].load(), 0);
    default: return {};
    }
}

void convertAddress(Values& values, const Instruction& instruction) {
    const Scalars numbers = values.numbers(instruction[2], As::Unsigned);
    require(numbers.size() <= 2, "an address has too many components");
    const auto wide = [&](size_t i) { return resize(numbers[i], ir::Type::I64, As::Unsigned); };
    values.define(instruction, {numbers.size() == 1 ? wide(0) : wide(0) | wide(1) << 32});
}

} // namespace

bool emitRayQueryCopy(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    if (instruction.opcode() == spv::OpLoad && values.resultType(instruction).kind == Kind::RayQuery) {
        values.define(instruction.result(),
                      Object{&values.resultType(instruction), {wholeAddress(queryAt(context, instruction[2]))}});
        return true;
    }
    if (instruction.opcode() != spv::OpStore || values.object(instruction[1]).type->kind != Kind::RayQuery) {
        return false;
    }
    const Value from = values.object(instruction[1]).values[0];
    const Value to = wholeAddress(queryAt(context, instruction[0]));
    require(from.type() == ir::Type::I64, "a ray query that has been loaded is needed");
    ir::Builder& builder = context.builder;
    builder.forRange(0, builder.int32(sizeof(RayQuery) / sizeof(uint64_t)), [&](Value word) {
        const Value offset = word * sizeof(uint64_t);
        builder.store({to, offset}, builder.load(ir::Type::I64, {from, offset}, {notEqual(from, 0)}));
    });
    return true;
}

bool emitRayQuery(Context& context, const Instruction& instruction) {
    if (instruction.opcode() == spv::OpConvertUToAccelerationStructureKHR) {
        convertAddress(context.values, instruction);
        return true;
    }
    if (emitAction(context, instruction)) {
        return true;
    }
    Scalars results = {read(context, instruction, 0)};
    if (!results[0].isSet()) {
        return false;
    }
    constexpr uint32_t kMostScalars = 12;
    while (results.size() < std::min(context.values.resultType(instruction).scalarCount, kMostScalars)) {
        results.push_back(read(context, instruction, static_cast<uint32_t>(results.size())));
    }
    context.values.define(instruction, std::move(results));
    return true;
}

} // namespace scoria::jit::spirv
