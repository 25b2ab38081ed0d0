#include "jit/image/ycbcr.hpp"

#include "jit/image/sampling.hpp"

namespace scoria::jit {
namespace {

using ir::Value;
using ir::Vector4;

/// A cosited chroma sample lies on the first of its two luma texels, and not between them.
ImageOperation atChromaSites(ImageOperation operation, const ImageMemory& image, SamplerKey sampler) {
    const ImageKey key = image.key();
    const bool isShifted[] = {key.isCositedX && image.format().chromaShiftX != 0,
                              key.isCositedY && image.format().chromaShiftY != 0};
    for (uint32_t axis = 0; axis < 2; ++axis) {
        if (isShifted[axis] && sampler.magnifiesLinearly && operation.coordinate[axis].isSet()) {
            operation.coordinate[axis] = operation.coordinate[axis] + 0.5F / toFloat(image.extent(axis));
        }
    }
    return operation;
}

uint32_t componentBits(ImageKey key, uint32_t component) {
    const FormatInfo& plane = formatInfo(key.format().planes[0]);
    const auto source = static_cast<uint32_t>(key.swizzle(component));
    const uint32_t bits = source < 4 ? plane.components[source].count : 0;
    if (bits != 0) {
        return bits;
    }
    return key.format().kind == FormatKind::Planar ? plane.components[0].count : 8;
}

/// See "Sampler Y'CbCr Range Expansion" in the spec.
Value expandRange(Value value, ImageKey key, uint32_t component) {
    const bool isLuma = component == 1;
    const auto codes = static_cast<double>(uint64_t{1} << componentBits(key, component));
    if (!key.isNarrowRange) {
        return isLuma ? value : value - codes / 2 / (codes - 1);
    }
    const double range = isLuma ? 219 : 224;
    return fma(value, (codes - 1) * 256 / (codes * range), (isLuma ? -16 : -128) / range);
}

struct LumaWeights {
    double red;
    double blue;
};

LumaWeights lumaWeights(ImageKey key) {
    switch (key.ycbcrModel) {
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601: return {0.299, 0.114};
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709: return {0.2126, 0.0722};
    default: return {0.2627, 0.0593};
    }
}

} // namespace

Vector4 samplePlanes(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler) {
    const FormatInfo& format = image.format();
    const ImageOperation chroma = atChromaSites(operation, image, sampler.key);
    const auto sample = [&](uint32_t plane, VkFormat as) {
        return emitSample(plane == 0 ? operation : chroma, image.plane(plane, as), sampler, false);
    };
    if (format.kind == FormatKind::Packed422) {
        const bool isLumaFirst = format.components[1].offset < format.components[2].offset;
        Vector4 texel = sample(1, format.format);
        texel[1] = sample(0, format.decoded)[isLumaFirst ? 0 : 1];
        return texel;
    }
    const Vector4 luma = sample(0, format.planes[0]);
    const Vector4 second = sample(1, format.planes[1]);
    return {format.planeCount == 3 ? sample(2, format.planes[2])[0] : second[1], luma[0], second[0], luma[3]};
}

Vector4 convertYcbcr(const Vector4& texel, ImageKey key) {
    if (key.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY || key.format().isInteger()) {
        return texel;
    }
    const Value cr = expandRange(texel[0], key, 0);
    const Value y = expandRange(texel[1], key, 1);
    const Value cb = expandRange(texel[2], key, 2);
    if (key.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) {
        return {cr, y, cb, texel[3]};
    }
    const auto [red, blue] = lumaWeights(key);
    const double green = 1 - red - blue;
    const double redRange = 2 - 2 * red;
    const double blueRange = 2 - 2 * blue;
    return {fma(cr, redRange, y), fma(cr, -red * redRange / green, fma(cb, -blue * blueRange / green, y)),
            fma(cb, blueRange, y), texel[3]};
}

} // namespace scoria::jit
