// The inputs and outputs that lie in records: arrays with an element for each vertex or each primitive of a mesh, and
// the variables of a patch.
#pragma once

#include "jit/spirv/storage/locals.hpp"

namespace scoria::jit::spirv {

/// Describes an input or output variable, and gives it Home::Record if it lies in records.
void placeInterface(const Context& context, LocalVariable& variable, Id id, const Type& pointerType);

Scalars loadRecord(Context& context, const Object& pointer);
void storeRecord(Context& context, const Object& pointer, const Scalars& scalars);

/// Notes in the shader's info what transform feedback captures of an output variable.
void noteCaptures(Context& context, const LocalVariable& variable);

} // namespace scoria::jit::spirv
