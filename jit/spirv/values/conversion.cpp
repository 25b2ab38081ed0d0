// Conversions between numbers, and casts of their bits.
#include "jit/math/float_bits.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// `signedness` is that of whichever side is an integer.
void emitConvert(Values& values, const Instruction& instruction, As from, Kind toKind, As signedness) {
    const Type& to = values.resultType(instruction).scalar();
    require(to.kind == toKind, "a conversion has the wrong result type");
    const Decorations& decorations = values.module().decorations(instruction.result());
    const SmallFloatRounding rounding = {decorations.find(spv::DecorationFPRoundingMode) ==
                                             uint32_t{spv::FPRoundingModeRTZ},
                                         decorations.has(kDecorationSaturatedToLargestFloat8)};
    Scalars results = values.numbers(instruction[2], from);
    for (Value& result : results) {
        result = convertNumber(result, to, signedness, rounding);
    }
    values.define(instruction, std::move(results));
}

uint32_t bitWidth(const Type& scalar) {
    require(scalar.kind == Kind::Int || scalar.kind == Kind::Float || scalar.isPhysicalPointer(),
            "a cast needs numbers or device addresses");
    return scalar.sizeBytes * 8;
}

ir::Type integerType(uint32_t width) {
    return width == 64 ? ir::Type::I64 : ir::Type::I32;
}

/// Regroups the bits of integers, lowest first.
Scalars regroup(const Scalars& pieces, uint32_t fromWidth, uint32_t toWidth) {
    Scalars results;
    for (uint32_t bit = 0; bit < pieces.size() * fromWidth; bit += std::min(fromWidth, toWidth)) {
        const Value piece = resize(pieces[bit / fromWidth] >> (bit % fromWidth), integerType(toWidth), As::Unsigned);
        if (bit % toWidth == 0) {
            results.push_back(toWidth < 32 && toWidth < fromWidth ? piece & ((1U << toWidth) - 1) : piece);
        } else {
            results.back() = results.back() | (piece << (bit % toWidth));
        }
    }
    return results;
}

void emitBitcast(Values& values, const Instruction& instruction) {
    if (const Type& type = values.resultType(instruction); type.kind == Kind::Pointer && !type.isPhysicalPointer()) {
        const Object pointer = values.object(instruction[2]);
        require(pointer.type->kind == Kind::Pointer && pointer.type->storageClass == type.storageClass,
                "a pointer can be cast only to one of the same storage class");
        values.define(instruction, values.data(instruction[2]), pointer.place);
        return;
    }
    const uint32_t fromWidth = bitWidth(values.object(instruction[2]).type->scalar());
    const Type& to = values.resultType(instruction).scalar();
    Scalars pieces = values.data(instruction[2]);
    for (Value& piece : pieces) {
        piece = reinterpret(piece, integerType(fromWidth));
    }
    Scalars results = regroup(pieces, fromWidth, bitWidth(to));
    for (Value& result : results) {
        result = reinterpret(result, to.irType());
    }
    values.define(instruction, std::move(results));
}

void emitAddressToInteger(Values& values, const Instruction& instruction) {
    require(values.object(instruction[2]).type->isPhysicalPointer(), "only a device address converts to an integer");
    const ir::Type type = integerType(values.resultType(instruction).width);
    values.defineNumbers(instruction, {resize(values.data(instruction[2])[0], type, As::Unsigned)});
}

} // namespace

bool emitConversion(Values& values, const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpConvertFToU: emitConvert(values, instruction, As::Float, Kind::Int, As::Unsigned); break;
    case spv::OpConvertFToS: emitConvert(values, instruction, As::Float, Kind::Int, As::Signed); break;
    case spv::OpConvertSToF: emitConvert(values, instruction, As::Signed, Kind::Float, As::Signed); break;
    case spv::OpConvertUToF: emitConvert(values, instruction, As::Unsigned, Kind::Float, As::Unsigned); break;
    case spv::OpUConvert: emitConvert(values, instruction, As::Unsigned, Kind::Int, As::Unsigned); break;
    case spv::OpSConvert: emitConvert(values, instruction, As::Signed, Kind::Int, As::Signed); break;
    case spv::OpFConvert: emitConvert(values, instruction, As::Float, Kind::Float, As::Signed); break;
    case spv::OpBitcast: emitBitcast(values, instruction); break;
    case spv::OpConvertPtrToU: emitAddressToInteger(values, instruction); break;
    case spv::OpConvertUToPtr:
        values.define(instruction, {resize(values.number(instruction[2], As::Unsigned), ir::Type::I64, As::Unsigned)});
        break;
    default: return false;
    }
    return true;
}

} // namespace scoria::jit::spirv
