// The variables of shaders that trace rays. A ray query lies in scratch memory. Payloads and hit attributes are local
// variables, which are copied in and out scalar by scalar.
#pragma once

#include "jit/ir/pointer.hpp"
#include "jit/spirv/storage/context.hpp"
#include "scoria/ray_abi.hpp"

namespace scoria::jit::spirv {

/// False, with nothing done, unless the variable is a ray query or an array of them.
bool declareRayQueries(Context& context, Id id, const Type& pointerType);
/// Does nothing for a storage class that is not one of ray tracing's.
void declareRayVariable(Context& context, Id id, const Type& pointerType);
void handBackPayloads(Context& context);

ir::Pointer<RayInvocation> ownInvocation(Context& context);
ir::Value readRayBuiltIn(Context& context, uint32_t number, uint32_t element);

/// What the value of a variable takes when it is copied.
uint32_t copiedBytes(const Object& pointer);
void copyOut(Context& context, const Object& pointer, ir::Address to, ir::Value predicate = {});
void copyIn(Context& context, const Object& pointer, ir::Address from, ir::Value predicate = {});

/// The operands of a trace from `first` on: origin, least distance, direction and greatest distance.
void storeRay(Context& context, const Instruction& instruction, uint32_t first, ir::Pointer<Ray> ray);
/// The structure, the flags and the cull mask, from `first` on.
void storeRayTarget(Context& context, const Instruction& instruction, uint32_t first, ir::Pointer<Ray> ray);

/// One scalar of a hit, which both a built-in variable and an instruction on a query can ask for.
enum class HitPart : uint8_t {
    Primitive,
    Geometry,
    Origin,
    Direction,
    Corners,
    InstanceId,
    CustomIndex,
    RecordOffset,
    ObjectToWorld,
    WorldToObject,
};

/// `element` counts the scalars of the SPIR-V value. What the hit lacks is zero.
ir::Value readHit(ir::Pointer<RayHit> hit, HitPart part, uint32_t element);

/// The address of the data in the shader's own record.
ir::Value shaderRecord(Context& context);

} // namespace scoria::jit::spirv
