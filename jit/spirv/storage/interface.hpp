// Maps each scalar of an input or output variable to a location or a built-in of the stage.
#pragma once

#include "jit/spirv/values/values.hpp"

namespace scoria::jit::spirv {

struct Context;

struct InterfaceScalar {
    const Type* type = nullptr;
    std::optional<uint32_t> builtIn; ///< SPIR-V's number for it.
    uint32_t element = 0;            ///< Within the built-in.
    uint32_t elementCount = 0;
    InterfaceSlot slot; ///< Of the low word, for a 64-bit number.
    // Transform feedback captures it if it has an offset.
    std::optional<uint32_t> feedbackOffsetBytes;
    uint32_t feedbackBuffer = 0;
    uint32_t feedbackStrideBytes = 0;
    uint32_t stream = 0;
};

std::vector<InterfaceScalar> describeInterface(const Module& module, Id variable, const Type& type);

/// Reads an input that has a location by way of `read`, and notes its slots in the shader's info.
ir::Value readSlots(Context& context, const InterfaceScalar& scalar, FunctionRef<ir::Value(const InterfaceSlot&)> read);
ir::Value readInput(Context& context, const InterfaceScalar& scalar);

/// Notes in the shader's info that one scalar of an output variable is written.
void noteOutput(Context& context, std::span<const InterfaceScalar> variable, uint32_t index);
/// Hands a scalar to the stage, if the shader's info has it as written.
void handOver(Context& context, const InterfaceScalar& scalar, ir::Value value);

} // namespace scoria::jit::spirv
