#include "jit/image/image_memory.hpp"

namespace scoria::jit {
namespace {

using ir::Op;
using ir::Type;
using ir::Value;

Value widen(Value index, Type type) {
    return type == Type::I64 ? convertUnsigned(index, type) : index;
}

bool isUniformWithin(const ir::Builder& builder, ir::Id id, int& budget) {
    if (id == ir::kNone) {
        return true;
    }
    const ir::Instruction& instruction = builder.instruction(id);
    if (--budget < 0 || instruction.op == Op::Lane || instruction.op == Op::Get || instruction.op == Op::Atomic) {
        return false;
    }
    return isUniformWithin(builder, instruction.a, budget) && isUniformWithin(builder, instruction.b, budget) &&
           isUniformWithin(builder, instruction.c, budget);
}

} // namespace

bool isPlainlyUniform(Value value) {
    int budget = 64;
    return !value.isSet() || isUniformWithin(value.builder(), value.id(), budget);
}

Value MipLevel::rowOffset(Value y) const {
    return widen(y, rowPitch.type()) * rowPitch;
}

Value MipLevel::sliceOffset(Value z) const {
    return widen(z, rowPitch.type()) * rowOffset(size[1]);
}

ImageMemory ImageMemory::plane(uint32_t index, VkFormat format) const {
    return {data_ + index * sizeof(ImageData), {.formatIndex = formatIndex(format), .isLarge = key_.isLarge}};
}

bool ImageMemory::isUniform() const {
    return isPlainlyUniform(data_);
}

Value ImageMemory::word(size_t offsetBytes) const {
    return builder().field(Type::I32, data_, offsetBytes);
}

Value ImageMemory::extent(uint32_t axis) const {
    return word(offsetof(ImageData, extent) + axis * sizeof(uint32_t));
}

Value ImageMemory::layers() const {
    return word(offsetof(ImageData, layers));
}

Value ImageMemory::levels() const {
    return key_.hasMipmaps ? word(offsetof(ImageData, levels)) : builder().int32(1);
}

Value ImageMemory::samples() const {
    return word(offsetof(ImageData, samples));
}

Value ImageMemory::minLod() const {
    return key_.hasMinLod ? builder().field(Type::F32, data_, offsetof(ImageData, minLod)) : builder().float32(0);
}

MipLevel ImageMemory::levelOfSize(const std::array<Value, 3>& size, Value offset) const {
    return {size, offset, columnOffset(size[0]) + widen(word(offsetof(ImageData, rowPaddingBytes)), offsetType())};
}

MipLevel ImageMemory::firstLevel() const {
    return levelOfSize({extent(0), extent(1), extent(2)}, builder().constant(offsetType(), 0));
}

MipLevel ImageMemory::level(Value index, uint32_t step, ir::Flags indexFlags) const {
    const ir::Address entry = {data_, index << 3, offsetof(ImageData, levelOffsetBytes)};
    const Value offset = builder().load(offsetType(), entry.plus(step * int64_t{sizeof(uint64_t)}),
                                        {.flags = ir::kSafe | ir::kInvariant | indexFlags});
    const auto size = [&](uint32_t axis) { return max((extent(axis) >> step) >> index, 1); };
    return levelOfSize({size(0), size(1), size(2)}, offset);
}

Value ImageMemory::layerOffset(Value layer) const {
    return widen(layer, offsetType()) * builder().field(offsetType(), data_, offsetof(ImageData, layerPitchBytes));
}

Value ImageMemory::columnOffset(Value x) const {
    return widen(x, offsetType()) * format().blockBytes;
}

void ImageMemory::markWritten() const {
    if (key_.showsBlocks) {
        builder().store({data_, {}, offsetof(ImageData, isWritten)}, builder().int32(1), {.flags = ir::kVolatile});
    }
}

Value ImageMemory::markAddress() const {
    return key_.showsBlocks ? data_ + builder().int64(offsetof(ImageData, isWritten)) : builder().int64(0);
}

ir::Address ImageMemory::address(Value offset) const {
    const Value base = builder().field(Type::I64, data_, offsetof(ImageData, address));
    return key_.isLarge ? ir::Address{base + offset} : ir::Address{base, offset};
}

} // namespace scoria::jit
