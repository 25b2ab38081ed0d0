// Loads and stores through any pointer. A pointer to a buffer or to shared memory is a base, an offset and the size
// of the object; an access that does not lie inside it reads zero or writes nothing.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

Scalars load(Context& context, const Object& pointer, bool isVolatile = false, bool isAtomic = false);
void store(Context& context, const Object& pointer, const Scalars& scalars, bool isVolatile = false,
           bool isAtomic = false);

/// An untyped pointer as one to `pointee`. A typed one stays as it is.
Object viewedAs(Context& context, Object pointer, const Type& pointee);
/// Any pointer, typed or not, as one to `pointee`.
Object reinterpreted(Context& context, Object pointer, const Type& pointee);

/// The value that moves a pointer to memory: a physical pointer's address, or any other's offset from its base.
template <typename MaybeConstObject>
auto& positionIn(MaybeConstObject& pointer) {
    return pointer.values[pointer.type->isPhysicalPointer() ? 0 : 1];
}

/// The lanes that are not helpers.
ir::Value realInvocations(Context& context);

/// Whether it leads into a uniform or storage buffer, by a descriptor or by an address.
bool isInBuffer(const Object& pointer);
/// Where a pointer to memory leads.
ir::Address addressIn(const Object& pointer);
/// The lanes in which the first `extentBytes` there lie inside the object.
ir::Value isInside(Context& context, const Object& pointer, uint64_t extentBytes);
/// The lanes that may write through the pointer, bounds aside. It notes the side effect.
ir::Value mayWriteThrough(Context& context, const Object& pointer);

/// Whose strides the arrays and matrices behind a pointer have.
Strides stridesOf(const Context& context, const Object& pointer);

struct SplitOffset {
    ir::Value varying;
    int64_t constant = 0; ///< Never negative.
};

/// An offset or address as a sum, so that the constant can go into an ir::Address's displacement.
SplitOffset splitConstant(ir::Value sum);
/// offset + step, with the constants kept where splitConstant() finds them.
ir::Value advance(ir::Value offset, ir::Value step);

/// Like the builder's, but a Bool is an I32 in memory.
ir::Value loadScalar(ir::Builder& builder, ir::Type type, ir::Address address, ir::Access access);
void storeScalar(ir::Builder& builder, ir::Address address, ir::Value value, ir::Access access);

ir::Ordering orderingOfSemantics(uint64_t semantics);

} // namespace scoria::jit::spirv
