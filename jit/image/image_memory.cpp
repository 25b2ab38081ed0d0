#include "jit/image/image_memory.hpp"

#include "jit/ir/shortcuts.hpp"
#include "jit/math/integer.hpp"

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
    return {ir::Pointer<ImageData>((data_ + index).value()),
            {.formatIndex = formatIndex(format), .isLarge = key_.isLarge}};
}

bool ImageMemory::isUniform() const {
    return isPlainlyUniform(data_.value());
}

Value ImageMemory::loadOffset(ir::Pointer<uint64_t> offset) const {
    return key_.isLarge ? offset.load() : offset.loadWord();
}

Value ImageMemory::extent(uint32_t axis) const {
    return data_[&ImageData::extent][axis].load();
}

Value ImageMemory::layers() const {
    return data_[&ImageData::layers].load();
}

Value ImageMemory::levels() const {
    return key_.hasMipmaps ? data_[&ImageData::levels].load() : builder().int32(1);
}

Value ImageMemory::samples() const {
    return data_[&ImageData::samples].load();
}

Value ImageMemory::minLod() const {
    return key_.hasMinLod ? data_[&ImageData::minLod].load() : builder().float32(0);
}

MipLevel ImageMemory::levelOfSize(const std::array<Value, 3>& size, Value offset) const {
    return {size, offset, columnOffset(size[0]) + widen(data_[&ImageData::rowPaddingBytes].load(), offsetType())};
}

MipLevel ImageMemory::firstLevel() const {
    return levelOfSize({extent(0), extent(1), extent(2)}, builder().constant(offsetType(), 0));
}

MipLevel ImageMemory::level(Value index, uint32_t step, ir::Flags indexFlags) const {
    const ir::Flags flags = ir::kSafe | ir::kInvariant | indexFlags;
    const auto size = [&](uint32_t axis) { return max((extent(axis) >> step) >> index, 1); };
    if (key_.isLarge || !key_.hasMipmaps) {
        const Value offset = loadOffset((data_[&ImageData::levelOffsetBytes][index] + step).with(flags));
        return levelOfSize({size(0), size(1), size(2)}, offset);
    }
    const ir::Pointer<LevelData> entry = (data_[&ImageData::levelData][index] + step).with(flags);
    return {{entry[&LevelData::width].load(), entry[&LevelData::height].load(), size(2)},
            entry[&LevelData::offsetBytes].load(),
            entry[&LevelData::rowPitchBytes].load()};
}

Value ImageMemory::layerOffset(Value layer) const {
    return widen(layer, offsetType()) * loadOffset(data_[&ImageData::layerPitchBytes]);
}

Value ImageMemory::columnOffset(Value x) const {
    return widen(x, offsetType()) * format().blockBytes;
}

void ImageMemory::markWritten() const {
    if (key_.showsBlocks) {
        data_[&ImageData::writtenMark].follow().with(ir::kVolatile).store(builder().int32(1));
    }
}

Value ImageMemory::markAddress() const {
    return key_.showsBlocks ? data_[&ImageData::writtenMark].load() : builder().int64(0);
}

Value ImageMemory::decodedBase(Value offset) const {
    ir::Builder& b = builder();
    const ir::Pointer<PendingBands> pending = data_[&ImageData::pending];
    const Value band =
        (offset + pending[&PendingBands::viewOffsetBytes].load()) >> pending[&PendingBands::bandShift].load();
    const auto waits = [&] {
        return notEqual(pending[&PendingBands::bits].follow().with(ir::kVolatile | ir::kSafe).load() >> band & 1, 0);
    };
    ir::Vector4 base = {data_[&ImageData::address].load()};
    const auto decode = [&] {
        const ir::Region loop = b.beginLoop();
        const Value lanes = ballot(waits());
        b.breakIf(loop, equal(lanes, 0));
        const auto ofFirst = [&](Value value) { return shuffle(value, lowestBit(lanes)); };
        b.call(ofFirst(pending[&PendingBands::decode].load()), ofFirst(pending[&PendingBands::owner].load()),
               convertUnsigned(ofFirst(band), Type::I64), b.int64(0));
        b.end(loop);
        // Texels count as invariant, so only an address that is found afterwards keeps their loads from moving up.
        base[0] = data_[&ImageData::address].with(ir::kSafe).load();
    };
    updateIfAny(waits(), {&base, 1}, decode, ir::Need::Rare);
    return base[0];
}

ir::Address ImageMemory::address(Value offset) const {
    const Value base = key_.decodesOnDemand ? decodedBase(offset) : data_[&ImageData::address].load();
    return key_.isLarge ? ir::Address{base + offset} : ir::Address{base, offset};
}

} // namespace scoria::jit
