// Derivatives, and the helper invocations and interpolation functions that only fragment shaders have.
#include "jit/spirv/storage/derivative_groups.hpp"
#include "jit/spirv/values/families.hpp"

#include <spirv/unified1/GLSL.std.450.h>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

void requireFragment(const Context& context) {
    require(context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT, "an instruction needs the fragment stage");
}

Value difference(Value value, std::array<uint8_t, 4> to, std::array<uint8_t, 4> from) {
    const Value end = quadSwizzle(value, to);
    return end - quadSwizzle(value, from);
}

Value acrossX(Value value, bool isCoarse) {
    return isCoarse ? difference(value, {1, 1, 1, 1}, {0, 0, 0, 0}) : difference(value, {1, 1, 3, 3}, {0, 0, 2, 2});
}

Value acrossY(Value value, bool isCoarse) {
    return isCoarse ? difference(value, {2, 2, 2, 2}, {0, 0, 0, 0}) : difference(value, {2, 3, 2, 3}, {0, 1, 0, 1});
}

Value width(Value value, bool isCoarse) {
    const Value x = abs(acrossX(value, isCoarse));
    return x + abs(acrossY(value, isCoarse));
}

void emitDerivative(Context& context, const Instruction& instruction, Value (*derive)(Value, bool)) {
    requireDerivatives(context);
    Scalars results = context.values.numbers(instruction[2], As::Float);
    for (Value& result : results) {
        result = derive(result, instruction.opcode() >= spv::OpDPdxCoarse);
    }
    context.values.defineNumbers(instruction, std::move(results));
}

Value interpolate(Context& context, const Instruction& instruction, InterfaceSlot slot) {
    if (slot.interpolation == Interpolation::Flat) {
        return context.stage.input(slot);
    }
    if (instruction[3] == GLSLstd450InterpolateAtCentroid) {
        slot.sampling = Sampling::Centroid;
        context.info.usesCentroid = true;
        return context.stage.input(slot);
    }
    const Id operand = instruction[kFirstGlslOperand + 1];
    if (instruction[3] == GLSLstd450InterpolateAtSample) {
        return context.stage.inputAtSample(slot, context.values.integer(operand));
    }
    const Scalars offset = context.values.numbers(operand, As::Float, 2, ir::Type::F32);
    return context.stage.inputAtOffset(slot, offset[0], offset[1]);
}

} // namespace

void emitDemotion(Context& context) {
    requireFragment(context);
    context.info.discards = true;
    context.stage.demote();
}

bool emitFragment(Context& context, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpDPdx:
    case spv::OpDPdxFine:
    case spv::OpDPdxCoarse: emitDerivative(context, instruction, acrossX); break;
    case spv::OpDPdy:
    case spv::OpDPdyFine:
    case spv::OpDPdyCoarse: emitDerivative(context, instruction, acrossY); break;
    case spv::OpFwidth:
    case spv::OpFwidthFine:
    case spv::OpFwidthCoarse: emitDerivative(context, instruction, width); break;
    case spv::OpDemoteToHelperInvocation:
        emitDemotion(context);
        // Nothing could see them go on, except by a fault or an endless loop ("Helper Invocations").
        if (!context.info.needsQuads) {
            context.stage.dismissHelpers();
        }
        break;
    case spv::OpIsHelperInvocationEXT:
        context.values.define(instruction, {readInput(context, {&context.values.resultType(instruction),
                                                                uint32_t{spv::BuiltInHelperInvocation}})});
        break;
    default: return false;
    }
    return true;
}

bool emitGlslInterpolation(Context& context, const Instruction& instruction) {
    if (instruction[3] < GLSLstd450InterpolateAtCentroid || instruction[3] > GLSLstd450InterpolateAtOffset) {
        return false;
    }
    requireFragment(context);
    const Object& pointer = context.values.object(instruction[kFirstGlslOperand]);
    const LocalVariable* variable = pointer.place.variable;
    require(variable != nullptr && variable->home == Home::Input, "only an input can be interpolated");
    const auto readSlot = [&](const InterfaceSlot& slot) { return interpolate(context, instruction, slot); };
    const auto readScalar = [&](uint32_t index) { return readSlots(context, variable->interface[index], readSlot); };
    context.values.define(instruction, selectLocal(context, pointer, readScalar));
    return true;
}

} // namespace scoria::jit::spirv
