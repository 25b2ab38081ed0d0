#include "jit/image/sampling.hpp"

#include "jit/image/fixed_filter.hpp"
#include "jit/image/float_filter.hpp"
#include "jit/image/level_of_detail.hpp"
#include "jit/ir/shortcuts.hpp"

namespace scoria::jit {
namespace {

using ir::Value;
using ir::Vector4;

/// The coordinate of a cube is a direction, which picks the face.
void moveTo(SamplePoint& point, const Vector3& coordinate, ImageDimension dimension) {
    point.coordinate = dimension == ImageDimension::Cube ? point.face.emplace(coordinate).coordinate() : coordinate;
}

SamplePoint samplePoint(const ImageOperation& operation, const ImageMemory& image) {
    const Vector4& coordinate = operation.coordinate;
    const bool isCube = operation.dimension == ImageDimension::Cube;
    const uint32_t count = coordinateCount(operation.dimension);
    SamplePoint point = {.axisCount = isCube ? 2 : count, .offset = operation.offset};
    if (operation.arrayed) {
        const Value elements = isCube ? image.layers() / 6 : image.layers();
        const Value element = toInt(roundEven(clamp(coordinate[count], 0.0F, toFloat(elements - 1))));
        point.layer = isCube ? element * 6 : element;
    }
    moveTo(point, {coordinate[0], coordinate[1], coordinate[2]}, operation.dimension);
    if (!image.format().isInteger()) {
        point.depthReference = operation.depthReference;
    }
    return point;
}

/// Where no lane is past the first level, a predicted branch frees the addresses from waiting for `index`.
MipLevel likelyFirstLevel(const ImageMemory& image, Value index, ir::Flags indexFlags) {
    const auto parts = [](const MipLevel& level) {
        return std::array{Vector4{level.size[0], level.size[1], level.size[2]}, Vector4{level.offset, level.rowPitch}};
    };
    std::array<Vector4, 2> values = parts(image.firstLevel());
    updateIfAny(index > 0, values, [&] { values = parts(image.level(index, 0, indexFlags)); });
    return {{values[0][0], values[0][1], values[0][2]}, values[1][0], values[1][1]};
}

Vector4 filterLevels(const LevelFilter& filter, const ImageMemory& image, SamplerKey sampler,
                     const LevelOfDetail& detail, ir::Flags indexFlags) {
    if (!image.key().hasMipmaps || (sampler.staysOnFirstLevel && !image.key().hasMinLod)) {
        return filter.filterAlone(image.firstLevel());
    }
    if (!sampler.blendsLevels || image.format().isInteger()) {
        return filter.filterAlone(likelyFirstLevel(image, detail.nearestIndex, indexFlags));
    }
    Vector4 result = filter.filter(likelyFirstLevel(image, detail.finerIndex, indexFlags));
    const Value fraction = detail.level - toFloat(detail.finerIndex);
    replaceWhere(fraction > 0.0F, {&result, 1}, [&] {
        result = filter.combine(result, filter.filter(image.level(detail.finerIndex, 1, indexFlags)), fraction);
    });
    return result;
}

/// The mean of samples along the footprint: in fixed point their sum over their count, and otherwise a running mean.
/// `filter` samples at `point`.
Vector4 filterAnisotropically(const ImageOperation& operation, const LevelOfDetail& detail, SamplePoint& point,
                              FunctionRef<Vector4()> filter) {
    ir::Builder& builder = detail.level.builder();
    std::array<ir::Variable, 4> means;
    for (ir::Variable& mean : means) {
        mean = builder.variable(builder.float32(0));
    }
    const Value step = 1.0F / detail.sampleCount;
    builder.forRange(0, toInt(detail.sampleCount), [&](Value index) {
        const Value along = fma(toFloat(index) + 0.5F, step, -0.5F);
        Vector3 coordinate;
        for (uint32_t axis = 0; axis < coordinateCount(operation.dimension); ++axis) {
            coordinate[axis] = fma(detail.span[axis], along, operation.coordinate[axis]);
        }
        moveTo(point, coordinate, operation.dimension);
        const Vector4 sample = filter();
        const Value weight = 1.0F / toFloat(index + 1);
        for (uint32_t component = 0; component < 4; ++component) {
            const Value mean = means[component].get();
            means[component].set(point.isFixedPoint ? mean + sample[component]
                                                    : fma(sample[component] - mean, weight, mean));
        }
    });
    Vector4 result;
    for (uint32_t component = 0; component < 4; ++component) {
        result[component] = point.isFixedPoint ? means[component].get() / detail.sampleCount : means[component].get();
    }
    return result;
}

} // namespace

Vector4 emitSample(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler, bool isQuadSame) {
    SamplePoint point = samplePoint(operation, image);
    const LevelOfDetail detail = levelOfDetail(operation, image, sampler, point, isQuadSame);
    const SamplerKey key = sampler.key;
    point.isLinear = (key.magnifiesLinearly || key.minifiesLinearly) && !image.format().isInteger();
    point.isFixedPoint = point.isLinear && key.hasFixedWeights;
    if (point.isLinear && key.magnifiesLinearly != key.minifiesLinearly) {
        point.nearestLanes = key.minifiesLinearly ? detail.isMagnified : !detail.isMagnified;
    }
    const bool isLevelQuadSame = isQuadSame && !point.face && image.isUniform() &&
                                 isPlainlyUniform(sampler.data.value()) && isPlainlyUniform(operation.bias) &&
                                 isPlainlyUniform(operation.minLod);
    const FloatFilter floatFilter(image, sampler, point);
    const FixedFilter fixedFilter(image, sampler, point);
    const LevelFilter& filter = point.isFixedPoint ? static_cast<const LevelFilter&>(fixedFilter) : floatFilter;
    const auto filterPoint = [&] {
        return filterLevels(filter, image, key, detail, isLevelQuadSame ? ir::kQuadSame : ir::kNoFlags);
    };
    return filter.finish(detail.sampleCount.isSet() ? filterAnisotropically(operation, detail, point, filterPoint)
                                                    : filterPoint());
}

std::array<Vector4, 4> emitGather(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler) {
    SamplePoint point = samplePoint(operation, image);
    point.isLinear = true;
    const FloatFilter filter(image, sampler, point);
    std::array<Vector4, 4> texels = filter.gather(image.firstLevel());
    for (Vector4& texel : texels) {
        texel = filter.finish(texel);
        for (Value& component : texel) {
            component = select(image.minLod() < 1.0F, component, 0);
        }
    }
    return {texels[2], texels[3], texels[1], texels[0]};
}

Vector4 emitQueryLod(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler) {
    ImageOperation unlayered = operation;
    unlayered.arrayed = false;
    const LevelOfDetail detail = levelOfDetail(operation, image, sampler, samplePoint(unlayered, image), false);
    return {sampler.key.blendsLevels ? detail.level : toFloat(detail.nearestIndex), detail.unclamped};
}

} // namespace scoria::jit
