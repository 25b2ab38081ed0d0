// The checks that a shader makes of itself, with a checker or in a strict run. With neither, these emit nothing.
#pragma once

#include "jit/shader/address_checker.hpp"
#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

/// As a constant, which ties the code to this process.
ir::Value hostAddress(Context& context, const void* object);

/// For the instruction that is being emitted. None if there is no checker.
std::optional<Checks> checksOf(Context& context);

/// Notes the lanes in which an access is outside the buffer or the shared variable that it points into.
void checkBounds(Context& context, const Object& pointer, uint32_t sizeBytes, ir::Value isInside);

/// For an index into an array of the invocation's own.
void checkIndex(Context& context, ir::Value index, uint32_t length);

/// Notes a word that is stored to a buffer, or is the first of a colour, if it is poison.
void checkForPoison(Context& context, ShaderFault known, ir::Value value, ir::Value predicate);

/// Comes before each access to shared memory that is not atomic. `stored` is unset for a load.
void checkForRace(Context& context, ir::Address address, ir::Access access, ir::Value stored);

/// Comes with each barrier of the workgroup.
void countBarrier(Context& context);

} // namespace scoria::jit::spirv
