#include "jit/image/level_filter.hpp"

#include "jit/math/compare.hpp"

namespace scoria::jit {

using ir::Type;
using ir::Value;
using ir::Vector4;

Vector4 LevelFilter::combine(const Vector4& first, const Vector4& second, Value fraction) const {
    Vector4 result = first;
    for (uint32_t component = 0; component < 4; ++component) {
        const Value a = first[component];
        const Value b = second[component];
        if (a.id() == b.id()) {
            continue;
        }
        switch (sampler_.key.reductionMode) {
        case VK_SAMPLER_REDUCTION_MODE_MIN: result[component] = select(fraction > 0.0F, min(a, b), a); break;
        case VK_SAMPLER_REDUCTION_MODE_MAX: result[component] = select(fraction > 0.0F, max(a, b), a); break;
        default: result[component] = fma(b - a, fraction, a); break;
        }
    }
    return result;
}

Value LevelFilter::borderComponent(uint32_t component, Type type) const {
    const ir::Pointer<float> border = sampler_.data[&SamplerData::borderColor][&VkClearColorValue::float32][component];
    const Value value = type == Type::F32 ? border.load() : border.loadWord();
    switch (image_.format().numeric) {
    case NumericFormat::Unorm:
    case NumericFormat::Srgb: return clamp(value, 0.0F, 1.0F);
    case NumericFormat::Snorm: return clamp(value, -1.0F, 1.0F);
    case NumericFormat::Ufloat: return max(value, 0.0F);
    default: return value.type() == type ? value : convert(value, type);
    }
}

Value LevelFilter::passes(Value depth) const {
    const Value reference = point_.depthReference;
    const Value limited = image_.format().numeric == NumericFormat::Unorm ? clamp(reference, 0.0F, 1.0F) : reference;
    return compare(sampler_.key.compareOp, limited, depth);
}

} // namespace scoria::jit
