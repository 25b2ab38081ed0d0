// The functions of GLSL.std.450 that pack vectors into integers and back.
#include "jit/spirv/values/families.hpp"

#include <spirv/unified1/GLSL.std.450.h>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

enum class Encoding : uint8_t { Unorm, Snorm, Half };

float scaleOf(Encoding encoding, uint32_t width) {
    return static_cast<float>((1U << (encoding == Encoding::Snorm ? width - 1 : width)) - 1);
}

Value encode(Value x, Encoding encoding, uint32_t width) {
    if (encoding == Encoding::Half) {
        return floatToHalf(x);
    }
    const Value clamped = clamp(x, encoding == Encoding::Snorm ? -1.0F : 0.0F, 1.0F);
    return toInt(roundEven(clamped * scaleOf(encoding, width))) & ((1U << width) - 1);
}

/// From the highest bits of `field`.
Value decode(Value field, Encoding encoding, uint32_t width) {
    if (encoding == Encoding::Snorm) {
        return max(toFloat(shiftRightSigned(field, 32 - width)) / scaleOf(encoding, width), -1.0F);
    }
    const Value bits = field >> (32 - width);
    return encoding == Encoding::Half ? halfToFloat(bits) : toFloat(bits) / scaleOf(encoding, width);
}

void emitPack(Values& values, const Instruction& instruction, Encoding encoding, uint32_t width) {
    const Scalars components = values.numbers(instruction[kFirstGlslOperand], As::Float, 32 / width, ir::Type::F32);
    Value packed = values.builder().int32(0);
    for (uint32_t i = 0; i < components.size(); ++i) {
        packed = packed | (encode(components[i], encoding, width) << (i * width));
    }
    values.define(instruction, {packed});
}

void emitUnpack(Values& values, const Instruction& instruction, Encoding encoding, uint32_t width) {
    const Value packed = values.integer(instruction[kFirstGlslOperand]);
    Scalars components;
    for (uint32_t end = width; end <= 32; end += width) {
        components.push_back(decode(packed << (32 - end), encoding, width));
    }
    values.define(instruction, std::move(components));
}

} // namespace

bool emitGlslPacking(Values& values, const Instruction& instruction) {
    switch (instruction[3]) {
    case GLSLstd450PackUnorm4x8: emitPack(values, instruction, Encoding::Unorm, 8); break;
    case GLSLstd450PackSnorm4x8: emitPack(values, instruction, Encoding::Snorm, 8); break;
    case GLSLstd450PackUnorm2x16: emitPack(values, instruction, Encoding::Unorm, 16); break;
    case GLSLstd450PackSnorm2x16: emitPack(values, instruction, Encoding::Snorm, 16); break;
    case GLSLstd450PackHalf2x16: emitPack(values, instruction, Encoding::Half, 16); break;
    case GLSLstd450UnpackUnorm4x8: emitUnpack(values, instruction, Encoding::Unorm, 8); break;
    case GLSLstd450UnpackSnorm4x8: emitUnpack(values, instruction, Encoding::Snorm, 8); break;
    case GLSLstd450UnpackUnorm2x16: emitUnpack(values, instruction, Encoding::Unorm, 16); break;
    case GLSLstd450UnpackSnorm2x16: emitUnpack(values, instruction, Encoding::Snorm, 16); break;
    case GLSLstd450UnpackHalf2x16: emitUnpack(values, instruction, Encoding::Half, 16); break;
    case GLSLstd450PackDouble2x32:
    case GLSLstd450UnpackDouble2x32: {
        const std::array operands = {instruction.resultType(), instruction.result(), instruction[kFirstGlslOperand]};
        return emitConversion(values, {spv::OpBitcast, operands});
    }
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
