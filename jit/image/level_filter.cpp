#include "jit/image/level_filter.hpp"

#include "jit/math/compare.hpp"

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;
using ir::Vector4;

/// Wrapping keeps every lane inside the image, active or not.
constexpr ir::Access kTexelAccess = {.flags = ir::kSafe | ir::kInvariant};

/// A point this many texels from the centre of a row counts as on it. Interpolated coordinates are never exact.
constexpr float kRowTolerance = 0x1p-11F;

Value isOffFace(const AxisTexels& axis) {
    return axis.isBorder[0] | axis.isBorder[1];
}

Value isCorner(const AxisTexels& x, const AxisTexels& y, uint32_t tap) {
    return x.isBorder[tap & 1] & y.isBorder[tap >> 1];
}

/// Only three faces meet at a corner of a cube, so the fourth texel is the mean of the other three. It was loaded as
/// the texel diagonally across, and so is one of them.
void averageCorners(std::vector<Vector4>& texels, const AxisTexels& x, const AxisTexels& y) {
    const std::vector<Vector4> loaded = texels;
    for (uint32_t tap = 0; tap < 4; ++tap) {
        for (uint32_t component = 0; component < 4; ++component) {
            const Value own = loaded[tap][component];
            const Value differences = (loaded[tap ^ 1][component] - own) + (loaded[tap ^ 2][component] - own);
            texels[tap][component] = select(isCorner(x, y, tap), fma(differences, 1.0F / 3, own), own);
        }
    }
}

} // namespace

void replaceWhere(Value condition, std::span<Vector4> values, FunctionRef<void()> replacement) {
    ir::Builder& builder = condition.builder();
    std::vector<std::pair<Value*, ir::Variable>> variables;
    for (Vector4& vector : values) {
        for (Value& value : vector) {
            if (value.isSet()) {
                variables.emplace_back(&value, builder.variable(value));
            }
        }
    }
    std::vector<Value> before;
    for (const auto& [value, variable] : variables) {
        before.push_back(*value);
    }
    builder.ifThen(condition, [&] {
        replacement();
        for (const auto& [value, variable] : variables) {
            variable.set(*value);
        }
    });
    for (size_t index = 0; index < variables.size(); ++index) {
        const auto& [value, variable] = variables[index];
        *value = value->id() == before[index].id() ? *value : variable.get();
    }
}

LevelFilter::LevelFilter(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point)
    : image_(image), sampler_(sampler), point_(point), scalesEachTexel_(point.depthReference.isSet()) {
    for (uint32_t axis = 0; axis < point.axisCount && !crossesFaces(); ++axis) {
        scalesEachTexel_ |= addressMode(axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    }
}

bool LevelFilter::crossesFaces() const {
    return point_.face && point_.isLinear && !sampler_.key.hasCubeSeams;
}

VkSamplerAddressMode LevelFilter::addressMode(uint32_t axis) const {
    if (!point_.face || sampler_.key.hasCubeSeams) {
        return sampler_.key.addressMode(axis);
    }
    // The neighbouring faces take the place of the border.
    return point_.isLinear ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
}

LevelFilter::Axes LevelFilter::wrap(const MipLevel& level, float rowTolerance) const {
    Axes axes;
    for (uint32_t axis = 0; axis < point_.axisCount; ++axis) {
        axes[axis] = wrapAxis({point_.coordinate[axis], level.size[axis], point_.offset[axis], addressMode(axis),
                               sampler_.key.isUnnormalized != 0, point_.isLinear, point_.nearestLanes,
                               axis == 1 ? rowTolerance : 0});
    }
    return axes;
}

Value LevelFilter::faceOffset(const MipLevel& level, Value face) const {
    return level.offset + image_.layerOffset(point_.layer.isSet() ? point_.layer + face : face);
}

/// Bit 0 of `row` picks the y of `axes`, and bit 1 the z.
Value LevelFilter::rowOffset(const MipLevel& level, const Axes& axes, uint32_t row) const {
    Value offset = faceOffset(level, point_.face ? point_.face->index() : image_.builder().int32(0));
    if (point_.axisCount > 2) {
        offset = offset + level.sliceOffset(axes[2].index[row >> 1]);
    }
    return point_.axisCount > 1 ? offset + level.rowOffset(axes[1].index[row & 1]) : offset;
}

TexelWords LevelFilter::loadTexel(Value offset) const {
    return loadTexelWords(image_.builder(), image_.format().format, image_.address(offset), kTexelAccess);
}

std::array<TexelWords, 2> LevelFilter::loadPair(Value offset) const {
    ir::Builder& builder = image_.builder();
    const FormatInfo& format = image_.format();
    const ir::Address address = image_.address(offset);
    if (format.blockBytes <= 2) {
        const Value both = builder.load(Type::I32, address, kTexelAccess);
        return {TexelWords{both}, TexelWords{both >> format.blockBytes * 8}};
    }
    return {loadTexel(offset), loadTexelWords(builder, format.format, address.plus(format.blockBytes), kTexelAccess)};
}

std::vector<TexelWords> LevelFilter::loadRows(const MipLevel& level, const Axes& axes, uint32_t firstRow,
                                              uint32_t rowCount) const {
    const AxisTexels& x = axes[0];
    const bool loadsPairs = x.neighbor != Neighbor::Anywhere && image_.format().blockBytes <= 8;
    std::vector<TexelWords> texels;
    for (uint32_t row = 0; row < rowCount; ++row) {
        const Value start = rowOffset(level, axes, firstRow + row);
        const Value firstOffset = start + image_.columnOffset(x.index[0]);
        auto [first, second] =
            loadsPairs ? loadPair(firstOffset)
                       : std::array{loadTexel(firstOffset), loadTexel(start + image_.columnOffset(x.index[1]))};
        for (uint32_t word = 0; word < 4; ++word) {
            if (loadsPairs && x.neighbor == Neighbor::NextOrSame && first[word].isSet()) {
                second[word] = select(x.isNotNext, first[word], second[word]);
            }
        }
        texels.insert(texels.end(), {first, second});
    }
    if (loadsPairs && x.neighbor == Neighbor::NextOrStart) {
        replaceWhere(x.isNotNext, texels, [&] {
            for (uint32_t row = 0; row < rowCount; ++row) {
                texels[2 * row + 1] = loadTexel(rowOffset(level, axes, firstRow + row));
            }
        });
    }
    return texels;
}

LevelFilter::Footprint LevelFilter::load(const MipLevel& level) const {
    const Axes axes = wrap(level);
    if (!point_.isLinear) {
        return {axes, {loadTexel(rowOffset(level, axes, 0) + image_.columnOffset(axes[0].index[0]))}};
    }
    std::vector<TexelWords> texels = loadRows(level, axes, 0, 1U << (point_.axisCount - 1));
    if (crossesFaces()) {
        replaceWhere(isOffFace(axes[0]) | isOffFace(axes[1]), texels, [&] { loadAcrossEdges(level, axes, texels); });
    }
    return {axes, texels};
}

void LevelFilter::loadAcrossEdges(const MipLevel& level, const Axes& axes, std::vector<TexelWords>& texels) const {
    const AxisTexels& x = axes[0];
    const AxisTexels& y = axes[1];
    for (uint32_t tap = 0; tap < 4; ++tap) {
        const Value corner = isCorner(x, y, tap);
        const CubeFace::Texel texel =
            point_.face->texelAt(select(corner, x.index[tap & 1], x.unwrapped + (tap & 1)),
                                 select(corner, y.index[tap >> 1], y.unwrapped + (tap >> 1)), level.size[0]);
        texels[tap] =
            loadTexel(faceOffset(level, texel.face) + level.rowOffset(texel.y) + image_.columnOffset(texel.x));
    }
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

Vector4 LevelFilter::decodeTap(const TexelWords& words, const Axes& axes, uint32_t tap) const {
    const FormatInfo& format = image_.format();
    const Vector4 unscaled = decodeUnscaled(image_.builder(), format.format, words);
    Vector4 texel = scalesEachTexel_ ? scaleDecoded(format.format, unscaled) : unscaled;
    Value isBorder;
    for (uint32_t axis = 0; axis < point_.axisCount && !crossesFaces(); ++axis) {
        if (const Value beyond = axes[axis].isBorder[tap >> axis & 1]; beyond.isSet()) {
            isBorder = isBorder.isSet() ? isBorder | beyond : beyond;
        }
    }
    for (uint32_t component = 0; component < 4 && isBorder.isSet(); ++component) {
        if (format.components[component].count != 0) {
            texel[component] = select(isBorder, borderComponent(component, texel[component].type()), texel[component]);
        }
    }
    if (const Value reference = point_.depthReference; reference.isSet()) {
        const Value limited = format.numeric == NumericFormat::Unorm ? clamp(reference, 0.0F, 1.0F) : reference;
        texel[0] = select(compare(sampler_.key.compareOp, limited, texel[0]), 1.0F, 0.0F);
    }
    return texel;
}

std::vector<Vector4> LevelFilter::decode(const Footprint& footprint, uint32_t firstTap) const {
    std::vector<Vector4> texels;
    for (uint32_t tap = 0; tap < footprint.texels.size(); ++tap) {
        texels.push_back(decodeTap(footprint.texels[tap], footprint.axes, firstTap + tap));
    }
    return texels;
}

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

Vector4 LevelFilter::reduce(std::vector<Vector4> texels, const Axes& axes) const {
    for (size_t axis = 0, count = texels.size(); count > 1; ++axis, count /= 2) {
        for (size_t pair = 0; pair < count / 2; ++pair) {
            texels[pair] = combine(texels[2 * pair], texels[2 * pair + 1], axes[axis].fraction);
        }
    }
    return texels[0];
}

Vector4 LevelFilter::filter(const MipLevel& level) const {
    const Footprint footprint = load(level);
    const Axes& axes = footprint.axes;
    std::vector<Vector4> texels = decode(footprint);
    Vector4 result = reduce(texels, axes);
    if (crossesFaces()) {
        replaceWhere(isOffFace(axes[0]) & isOffFace(axes[1]), {&result, 1}, [&] {
            averageCorners(texels, axes[0], axes[1]);
            result = reduce(texels, axes);
        });
    }
    return result;
}

Vector4 LevelFilter::filterAlone(const MipLevel& level) const {
    if (!point_.isLinear || point_.axisCount != 2 || point_.face || point_.depthReference.isSet()) {
        return filter(level);
    }
    const Axes axes = wrap(level, kRowTolerance);
    const auto filterRow = [&](uint32_t row) {
        return reduce(decode({axes, loadRows(level, axes, row, 1)}, 2 * row), axes);
    };
    Vector4 result = filterRow(0);
    replaceWhere(axes[1].fraction > 2 * kRowTolerance, {&result, 1},
                 [&] { result = combine(result, filterRow(1), axes[1].fraction - kRowTolerance); });
    return result;
}

std::array<Vector4, 4> LevelFilter::gather(const MipLevel& level) const {
    const Footprint footprint = load(level);
    const Axes& axes = footprint.axes;
    std::vector<Vector4> texels = decode(footprint);
    if (crossesFaces() && !image_.format().isInteger() && !point_.depthReference.isSet()) {
        averageCorners(texels, axes[0], axes[1]);
    }
    return {texels[0], texels[1], texels[2], texels[3]};
}

Vector4 LevelFilter::finish(const Vector4& unscaled) const {
    return scalesEachTexel_ ? unscaled : scaleDecoded(image_.format().format, unscaled);
}

} // namespace scoria::jit
