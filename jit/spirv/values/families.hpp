// The families of instructions, one file each. Each function emits an instruction of its family and returns true,
// or does nothing and returns false.
#pragma once

#include "jit/spirv/values/values.hpp"

namespace scoria::jit::spirv {

struct Context;

// Those that depend on their operands alone.
bool emitArithmetic(Values& values, const Instruction& instruction);
bool emitInteger(Values& values, const Instruction& instruction);
bool emitConversion(Values& values, const Instruction& instruction);
bool emitComposite(Values& values, const Instruction& instruction);
bool emitLinearAlgebra(Values& values, const Instruction& instruction);

inline bool emitPure(Values& values, const Instruction& instruction) {
    return emitComposite(values, instruction) || emitArithmetic(values, instruction) ||
           emitConversion(values, instruction) || emitLinearAlgebra(values, instruction) ||
           emitInteger(values, instruction);
}

bool emitPointer(Context& context, const Instruction& instruction);
bool emitMemory(Context& context, const Instruction& instruction);
bool emitAtomic(Context& context, const Instruction& instruction);
bool emitImage(Context& context, const Instruction& instruction);
bool emitSubgroup(Context& context, const Instruction& instruction);
bool emitGeometry(Context& context, const Instruction& instruction);
bool emitMesh(Context& context, const Instruction& instruction);
bool emitRayQuery(Context& context, const Instruction& instruction);
/// Older revisions of SPV_KHR_ray_query let a query be loaded and stored. Its value stands for its address.
bool emitRayQueryCopy(Context& context, const Instruction& instruction);
bool emitRayCall(Context& context, const Instruction& instruction);
bool emitCooperativeMatrix(Context& context, const Instruction& instruction);
bool emitFragment(Context& context, const Instruction& instruction);
/// Makes helpers of the active lanes, which is how every kind of discard begins.
void emitDemotion(Context& context);

// These take an OpExtInst of GLSL.std.450, whose own operands start at kFirstGlslOperand.
inline constexpr uint32_t kFirstGlslOperand = 4;
bool emitGlslComponentwise(Context& context, const Instruction& instruction);
bool emitGlslGeometry(Values& values, const Instruction& instruction);
bool emitGlslPacking(Values& values, const Instruction& instruction);
bool emitGlslInterpolation(Context& context, const Instruction& instruction);

} // namespace scoria::jit::spirv
