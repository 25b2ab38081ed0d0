#include "jit/image/level_of_detail.hpp"

namespace scoria::jit {
namespace {

using ir::Value;

/// log2 of the square root, within 1/2000 and exact at powers of two. A float's bits are already a straight-line
/// logarithm, and a cubic bends each octave.
Value log2OfRoot(Value square) {
    const Value straight = fma(toFloat(asInt(square)), 0x1p-23F, -127.0F);
    const Value fraction = straight - floor(straight);
    const Value bend = fma(fraction, -0.1592F, 0.4229F);
    return fma(fma(-fraction, fraction, fraction), bend, straight) * 0.5F;
}

Value squaredLengthInTexels(const Vector3& gradient, const ImageMemory& image, uint32_t axisCount) {
    Value sum;
    for (uint32_t axis = 0; axis < axisCount; ++axis) {
        const Value texels = gradient[axis] * toFloat(image.extent(axis));
        sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
    }
    return sum;
}

bool isAnisotropic(const ImageOperation& operation, const ImageMemory& image, SamplerKey sampler) {
    return sampler.isAnisotropic && operation.dimension == ImageDimension::D2 && !image.format().isInteger();
}

/// Sets the anisotropic part of `detail`, and gives the spec's lambda base.
Value fromGradients(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                    const SamplePoint& point, LevelOfDetail& detail) {
    const Vector3 alongX = point.face ? point.face->gradient(operation.gradientX) : operation.gradientX;
    const Vector3 alongY = point.face ? point.face->gradient(operation.gradientY) : operation.gradientY;
    const Value squareX = squaredLengthInTexels(alongX, image, point.axisCount);
    const Value squareY = squaredLengthInTexels(alongY, image, point.axisCount);
    const Value longer = max(squareX, squareY);
    if (!isAnisotropic(operation, image, sampler.key)) {
        return log2OfRoot(longer);
    }
    const Value limit = sampler.number(offsetof(SamplerData, maxAnisotropy));
    // More than about one sample for each texel of the footprint's length adds nothing.
    const Value squaredRatio = clamp(longer / max(min(squareX, squareY), 1.0F), 1.0F, limit * limit);
    detail.sampleCount = ceil(sqrt(squaredRatio) - 0x1p-4F);
    for (uint32_t axis = 0; axis < point.axisCount; ++axis) {
        detail.span[axis] = select(squareX > squareY, alongX[axis], alongY[axis]);
    }
    return log2OfRoot(longer / squaredRatio);
}

} // namespace

LevelOfDetail levelOfDetail(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                            const SamplePoint& point) {
    LevelOfDetail detail;
    const Value base = operation.lod.isSet() ? operation.lod : fromGradients(operation, image, sampler, point, detail);
    Value bias = sampler.number(offsetof(SamplerData, lodBias));
    if (operation.bias.isSet()) {
        bias = clamp(bias + operation.bias, -kMaxSamplerLodBias, kMaxSamplerLodBias);
    }
    detail.unclamped = base + bias;

    const Value samplerLow = sampler.number(offsetof(SamplerData, minLod));
    const Value low = operation.minLod.isSet() ? max(operation.minLod, samplerLow) : samplerLow;
    const Value high = sampler.number(offsetof(SamplerData, maxLod));
    detail.isMagnified = clamp(detail.unclamped, low, high) <= 0.0F;
    // The limits are clamped first, since they are uniform.
    const Value lastLevel = toFloat(image.levels() - 1);
    detail.level =
        clamp(detail.unclamped, clamp(low, image.minLod(), lastLevel), clamp(high, image.minLod(), lastLevel));
    return detail;
}

} // namespace scoria::jit
