#include "jit/image/image_operation.hpp"

#include "jit/image/image_routines.hpp"
#include "jit/image/sampling.hpp"
#include "jit/image/texel_access.hpp"
#include "jit/image/ycbcr.hpp"

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;
using ir::Vector4;

bool takesGradientsFromQuads(const ImageOperation& operation) {
    return (operation.action == ImageAction::Sample || operation.action == ImageAction::QueryLod) &&
           !operation.lod.isSet() && !operation.gradientX[0].isSet();
}

/// Coarse differences, so that a quad reads one level.
void addQuadGradients(ImageOperation& operation) {
    for (uint32_t axis = 0; axis < coordinateCount(operation.dimension); ++axis) {
        const Value coordinate = operation.coordinate[axis];
        const Value origin = quadSwizzle(coordinate, {0, 0, 0, 0});
        operation.gradientX[axis] = quadSwizzle(coordinate, {1, 1, 1, 1}) - origin;
        operation.gradientY[axis] = quadSwizzle(coordinate, {2, 2, 2, 2}) - origin;
    }
}

Value swizzled(const Vector4& texel, ImageKey key, uint32_t component) {
    const Swizzle source = key.swizzle(component);
    if (source <= Swizzle::A) {
        return texel[static_cast<size_t>(source)];
    }
    const Value zero = texel[0].builder().constant(texel[0].type(), 0);
    return source == Swizzle::One ? zero + 1 : zero;
}

Vector4 swizzled(const Vector4& texel, ImageKey key) {
    return {swizzled(texel, key, 0), swizzled(texel, key, 1), swizzled(texel, key, 2), swizzled(texel, key, 3)};
}

bool hasPlanes(const FormatInfo& format) {
    return format.kind == FormatKind::Planar || format.kind == FormatKind::Packed422;
}

/// A null descriptor, or one that the instruction may not be used with, is never read.
bool isUsable(const ImageOperation& operation, ImageKey image, SamplerKey sampler) {
    if (image.formatIndex == 0 || (image.isBuffer != 0) != (operation.dimension == ImageDimension::Buffer)) {
        return false;
    }
    if (hasPlanes(image.format())) {
        const bool touchesTexels = operation.action == ImageAction::Gather || operation.action == ImageAction::Read ||
                                   operation.action == ImageAction::Write;
        if (touchesTexels || !image.hasConversion) {
            return false;
        }
    }
    if (!usesSampler(operation.action)) {
        return true;
    }
    const bool isCube = operation.dimension == ImageDimension::Cube;
    const bool canGather = isCube || operation.dimension == ImageDimension::D2;
    return sampler.isPresent && !image.isBuffer && (!isCube || image.isCube) &&
           (canGather || operation.action != ImageAction::Gather);
}

Vector4 emitWithSampler(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                        bool isQuadSame) {
    const ImageKey key = image.key();
    if (operation.action == ImageAction::QueryLod) {
        return emitQueryLod(operation, image, sampler);
    }
    if (operation.action == ImageAction::Gather) {
        const std::array<Vector4, 4> texels = emitGather(operation, image, sampler);
        const auto pick = [&](size_t texel) { return swizzled(texels[texel], key, operation.gatherComponent & 3U); };
        return {pick(0), pick(1), pick(2), pick(3)};
    }
    const Vector4 texel = hasPlanes(image.format()) ? samplePlanes(operation, image, sampler)
                                                    : emitSample(operation, image, sampler, isQuadSame);
    return convertYcbcr(swizzled(texel, key), key);
}

/// Runs the operation on the view's residency plane, and takes the least of the texels that it reads there.
Value emitResidency(ImageOperation operation, const ImageBinding& binding, ImageKey key, SamplerKey samplerKey,
                    bool isQuadSame) {
    if (!key.tellsResidency) {
        return binding.image.builder().float32(1);
    }
    const ir::Pointer<ImageData> planes = ir::Pointer<ImageDescriptor>(binding.image)[&ImageDescriptor::image].follow();
    const ImageMemory image(ir::Pointer<ImageData>((planes + kResidencyPlane).value()),
                            {.formatIndex = formatIndex(VK_FORMAT_R8_UNORM),
                             .isCube = key.isCube,
                             .hasMipmaps = key.hasMipmaps,
                             .hasMinLod = key.hasMinLod,
                             .isLarge = key.isLarge});
    if (operation.action == ImageAction::Read) {
        return emitRead(operation, image)[0];
    }
    samplerKey.reductionMode = VK_SAMPLER_REDUCTION_MODE_MIN;
    samplerKey.hasFixedWeights = 0;
    for (uint32_t axis = 0; axis < 3; ++axis) {
        // A border is always there.
        if (samplerKey.addressMode(axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) {
            samplerKey.addressModes ^= (VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER ^ VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)
                                       << 3 * axis;
        }
    }
    operation.gatherComponent = 0;
    const Sampler sampler = {ir::Pointer<ImageDescriptor>(binding.sampler)[&ImageDescriptor::sampler].follow(),
                             samplerKey};
    const Vector4 read = emitWithSampler(operation, image, sampler, isQuadSame);
    const Value least =
        operation.action == ImageAction::Gather ? min(min(read[0], read[1]), min(read[2], read[3])) : read[0];
    // An anisotropic sample is a mean of up to 16.
    return select(least > 0.99F, 1.0F, 0.0F);
}

Vector4 emitInline(const ImageOperation& operation, const ImageBinding& binding, bool isQuadSame) {
    const auto imageKey = std::bit_cast<ImageKey>(binding.keys->image);
    const auto samplerKey = std::bit_cast<SamplerKey>(binding.sampler.isSet() ? binding.keys->sampler : 0);
    if (operation.asksResidency) {
        const ImageKey usable = isUsable(operation, imageKey, samplerKey) ? imageKey : ImageKey{};
        return {emitResidency(operation, binding, usable, samplerKey, isQuadSame)};
    }
    if (!isUsable(operation, imageKey, samplerKey)) {
        return {};
    }
    const ImageMemory image(ir::Pointer<ImageDescriptor>(binding.image)[&ImageDescriptor::image].follow(), imageKey);
    switch (operation.action) {
    case ImageAction::Read: return swizzled(emitRead(operation, image), imageKey);
    case ImageAction::Write: emitWrite(operation, image); return {};
    case ImageAction::TexelAddress: return emitTexelAddress(operation, image);
    case ImageAction::QuerySize: return emitQuerySize(operation, image);
    case ImageAction::QueryLevels: return {image.levels()};
    case ImageAction::QuerySamples: return {image.samples()};
    default: break;
    }
    const Sampler sampler = {ir::Pointer<ImageDescriptor>(binding.sampler)[&ImageDescriptor::sampler].follow(),
                             samplerKey};
    return emitWithSampler(operation, image, sampler, isQuadSame);
}

} // namespace

std::array<Type, 4> resultTypes(const ImageOperation& operation) {
    switch (operation.action) {
    case ImageAction::QueryLod: return {Type::F32, Type::F32};
    case ImageAction::Write: return {};
    case ImageAction::TexelAddress: return {Type::I64, Type::Bool, Type::I64};
    case ImageAction::QuerySize: return {Type::I32, Type::I32, Type::I32};
    case ImageAction::QueryLevels:
    case ImageAction::QuerySamples: return {Type::I32};
    default: return {operation.texelType, operation.texelType, operation.texelType, operation.texelType};
    }
}

Vector4 emitImageOperation(ir::Builder& builder, const ImageOperation& operation, const ImageBinding& binding) {
    builder.setMayFuse(false);
    ImageOperation complete = operation;
    const bool isQuadSame = takesGradientsFromQuads(operation);
    if (isQuadSame) {
        addQuadGradients(complete);
    }
    if (!binding.keys) {
        return ImageRoutines::emitCall(builder, complete, binding, isQuadSame);
    }
    const Vector4 values = emitInline(complete, binding, isQuadSame);
    const std::array<Type, 4> types = resultTypes(operation);
    Vector4 result;
    for (uint32_t component = 0; component < 4 && types[component] != Type::Void; ++component) {
        const Value value = values[component];
        result[component] =
            value.isSet() ? asTexelType(value, types[component]) : builder.constant(types[component], 0);
    }
    return result;
}

} // namespace scoria::jit
