#include "jit/image/level_of_detail.hpp"

#include "jit/math/transcendental.hpp"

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

/// NaN counts as zero, and so picks the finest level. Its bits would pick one that depends on the CPU.
Value longerOf(Value squareX, Value squareY) {
    return max(max(squareX, squareY), 0.0F);
}

/// The squared lengths of one sample's gradients, in texels times `scale`.
struct Gradients {
    Gradients(const ImageOperation& operation, const ImageMemory& image, const SamplePoint& point, Value scale) {
        const Vector3 alongX = point.face ? point.face->gradient(operation.gradientX) : operation.gradientX;
        const Vector3 alongY = point.face ? point.face->gradient(operation.gradientY) : operation.gradientY;
        for (uint32_t axis = 0; axis < point.axisCount; ++axis) {
            const Value size = toFloat(image.extent(axis)) * scale;
            const Value x = alongX[axis] * size;
            const Value y = alongY[axis] * size;
            squareX = axis == 0 ? x * x : fma(x, x, squareX);
            squareY = axis == 0 ? y * y : fma(y, y, squareY);
        }
    }

    [[nodiscard]] Value longerSquare() const { return longerOf(squareX, squareY); }

    Value squareX;
    Value squareY;
};

/// Gradients::longerSquare() for the coarse differences of two coordinates, with the same roundings. The lanes of a
/// quad would all do the same, so each takes one of the four differences.
Value longerSquareOfQuads(const ImageOperation& operation, const ImageMemory& image, Value scale) {
    const Value takesT = notEqual(image.builder().lane() & 2, 0);
    const auto ofBoth = [&](std::array<uint8_t, 4> lanes) {
        return select(takesT, quadSwizzle(operation.coordinate[1], lanes), quadSwizzle(operation.coordinate[0], lanes));
    };
    const Value size = select(takesT, toFloat(image.extent(1)) * scale, toFloat(image.extent(0)) * scale);
    const Value steps = (ofBoth({1, 2, 1, 2}) - ofBoth({0, 0, 0, 0})) * size;
    const Value ofT = quadSwizzle(steps, {2, 3, 2, 3});
    const Value squares = fma(ofT, ofT, steps * steps);
    return longerOf(quadSwizzle(squares, {0, 0, 0, 0}), quadSwizzle(squares, {1, 1, 1, 1}));
}

/// Sets the anisotropic part of `detail`, and gives the squared length that each of its samples covers.
Value spreadSamples(const ImageOperation& operation, const Gradients& gradients, const Sampler& sampler,
                    LevelOfDetail& detail) {
    const Value limit = sampler.data[&SamplerData::maxAnisotropy].load();
    // More than about one sample for each texel of the footprint's length adds nothing.
    const Value shorter = max(min(gradients.squareX, gradients.squareY), 1.0F);
    const Value squaredRatio = clamp(gradients.longerSquare() / shorter, 1.0F, limit * limit);
    detail.sampleCount = ceil(sqrt(squaredRatio) - 0x1p-4F);
    for (uint32_t axis = 0; axis < coordinateCount(operation.dimension); ++axis) {
        detail.span[axis] =
            select(gradients.squareX > gradients.squareY, operation.gradientX[axis], operation.gradientY[axis]);
    }
    return gradients.longerSquare() / squaredRatio;
}

Value roundHalvesDown(Value level) {
    return toInt(ceil(level - 0.5F));
}

/// Sets the rest of `detail` from `unclamped`. If that is log2OfRoot(square), the indices come straight from the
/// exponent of `square`, so that the loads of texels need not wait for the logarithm.
void selectLevels(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler, Value square,
                  LevelOfDetail& detail) {
    const Value samplerMin = sampler.data[&SamplerData::minLod].load();
    const Value minLod = operation.minLod.isSet() ? max(operation.minLod, samplerMin) : samplerMin;
    const Value maxLod = sampler.data[&SamplerData::maxLod].load();
    detail.isMagnified = clamp(detail.unclamped, minLod, maxLod) <= 0.0F;
    // The limits are clamped first, since they are uniform.
    const Value lastLevel = toFloat(image.levels() - 1);
    const Value low = clamp(minLod, image.minLod(), lastLevel);
    const Value high = clamp(maxLod, image.minLod(), lastLevel);
    detail.level = clamp(detail.unclamped, low, high);
    if (!square.isSet()) {
        detail.finerIndex = toInt(detail.level);
        detail.nearestIndex = roundHalvesDown(detail.level);
        return;
    }
    const auto halfExponent = [&](float from) {
        return shiftRightSigned(asInt(square) - std::bit_cast<int32_t>(from), 24);
    };
    detail.finerIndex = clamp(halfExponent(1.0F), toInt(low), toInt(high));
    detail.nearestIndex = clamp(halfExponent(0x1.000002p-1F), roundHalvesDown(low), roundHalvesDown(high));
}

} // namespace

LevelOfDetail levelOfDetail(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                            const SamplePoint& point, bool areOfQuads) {
    LevelOfDetail detail;
    const Value samplerBias = sampler.data[&SamplerData::lodBias].load();
    const bool isAnisotropic = sampler.key.isAnisotropic && point.axisCount == 2 && !image.format().isInteger();
    if (!operation.lod.isSet() && !operation.bias.isSet() && !isAnisotropic) {
        const Value scale = exp2(samplerBias);
        const bool sharesWork = areOfQuads && operation.dimension == ImageDimension::D2 && image.isUniform() &&
                                isPlainlyUniform(sampler.data.value());
        const Value square = sharesWork ? longerSquareOfQuads(operation, image, scale)
                                        : Gradients(operation, image, point, scale).longerSquare();
        detail.unclamped = log2OfRoot(square);
        selectLevels(operation, image, sampler, square, detail);
        return detail;
    }
    Value base = operation.lod;
    if (!base.isSet()) {
        const Gradients gradients(operation, image, point, image.builder().float32(1));
        base =
            log2OfRoot(isAnisotropic ? spreadSamples(operation, gradients, sampler, detail) : gradients.longerSquare());
    }
    detail.unclamped =
        base + (operation.bias.isSet() ? clamp(samplerBias + operation.bias, -kMaxSamplerLodBias, kMaxSamplerLodBias)
                                       : samplerBias);
    selectLevels(operation, image, sampler, {}, detail);
    return detail;
}

} // namespace scoria::jit
