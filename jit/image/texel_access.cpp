#include "jit/image/texel_access.hpp"

#include "jit/format/texel_codec.hpp"

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;
using ir::Vector4;

struct TexelPlace {
    ir::Address address;
    Value isInside;
};

/// The faces of a cube are addressed as layers.
uint32_t axisCount(const ImageOperation& operation) {
    return operation.dimension == ImageDimension::Cube ? 2 : coordinateCount(operation.dimension);
}

MipLevel levelOf(const ImageOperation& operation, const ImageMemory& image) {
    const bool hasLevel = operation.lod.isSet() && image.key().hasMipmaps;
    return hasLevel ? image.level(minUnsigned(operation.lod, image.levels() - 1)) : image.firstLevel();
}

TexelPlace locate(const ImageOperation& operation, const ImageMemory& image) {
    const MipLevel level = levelOf(operation, image);
    Value isInside = image.builder().boolean(true);
    const auto checked = [&](Value index, Value count) {
        isInside = isInside & lessUnsigned(index, count);
        return index;
    };
    if (operation.lod.isSet()) {
        checked(operation.lod, image.levels());
        isInside = image.key().hasMinLod ? isInside & (operation.lod >= toInt(image.minLod())) : isInside;
    }
    const auto along = [&](uint32_t axis) {
        const Value index = operation.coordinate[axis];
        return checked(operation.offset[axis].isSet() ? index + operation.offset[axis] : index, level.size[axis]);
    };
    const uint32_t axes = axisCount(operation);
    Value offset = level.offset;
    if (operation.arrayed || operation.dimension == ImageDimension::Cube) {
        offset = offset + image.layerOffset(checked(operation.coordinate[axes], image.layers()));
    }
    if (axes > 2) {
        offset = offset + level.sliceOffset(along(2));
    } else if (operation.sample.isSet()) {
        offset = offset + level.sliceOffset(checked(operation.sample, image.samples()));
    }
    if (axes > 1) {
        offset = offset + level.rowOffset(along(1));
    }
    offset = offset + image.columnOffset(along(0));
    return {image.address(offset), isInside};
}

ir::Flags flagsOf(const ImageOperation& operation) {
    return operation.isVolatile ? ir::kVolatile : ir::kNoFlags;
}

/// A shader's 64-bit texel is all of any texel of that size, such as that of an R32G32 view.
const FormatInfo& accessFormat(const ImageOperation& operation, const ImageMemory& image) {
    const FormatInfo& format = image.format();
    const bool isWhole = operation.texelType == Type::I64 && format.blockBytes == 8 && !format.is64Bit();
    return isWhole ? formatInfo(VK_FORMAT_R64_UINT) : format;
}

} // namespace

Value asTexelType(Value value, Type type) {
    const auto isNarrow = [](Type which) { return which == Type::I32 || which == Type::F32; };
    if (value.type() == type) {
        return value;
    }
    return isNarrow(type) && isNarrow(value.type()) ? bitcast(value, type) : convert(value, type);
}

Vector4 emitRead(const ImageOperation& operation, const ImageMemory& image) {
    const auto [address, isInside] = locate(operation, image);
    const VkFormat format = accessFormat(operation, image).format;
    return decodeTexel(image.builder(), format,
                       loadTexelWords(image.builder(), format, address, {isInside, flagsOf(operation)}));
}

void emitWrite(const ImageOperation& operation, const ImageMemory& image) {
    ir::Builder& builder = image.builder();
    const FormatInfo& format = accessFormat(operation, image);
    const Type type = format.is64Bit() ? Type::I64 : format.isInteger() ? Type::I32 : Type::F32;
    Vector4 texel;
    for (uint32_t component = 0; component < 4; ++component) {
        const Value given = operation.texel[component];
        texel[component] = given.isSet() ? asTexelType(given, type) : builder.constant(type, 0);
    }
    const auto [address, isInside] = locate(operation, image);
    const Value predicate = operation.predicate.isSet() ? isInside & operation.predicate : isInside;
    storeTexelWords(builder, format.format, address, encodeTexel(format.format, texel),
                    {predicate, flagsOf(operation)});
    image.markWritten();
}

Vector4 emitTexelAddress(const ImageOperation& operation, const ImageMemory& image) {
    const auto [address, isInside] = locate(operation, image);
    const bool holdsAtomic = image.format().blockBytes >= (operation.texelType == Type::I64 ? 8 : 4);
    return {address.offset.isSet() ? address.base + convert(address.offset, Type::I64) : address.base,
            holdsAtomic ? isInside : image.builder().boolean(false), image.markAddress()};
}

Vector4 emitQuerySize(const ImageOperation& operation, const ImageMemory& image) {
    const MipLevel level = levelOf(operation, image);
    Vector4 size = {level.size[0], level.size[1], level.size[2]};
    if (operation.arrayed) {
        size[axisCount(operation)] = operation.dimension == ImageDimension::Cube ? image.layers() / 6 : image.layers();
    }
    return size;
}

} // namespace scoria::jit
