#include "jit/image/footprint.hpp"

#include "jit/ir/shortcuts.hpp"

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;

/// Wrapping keeps every lane inside the image, active or not.
constexpr ir::Access kTexelAccess = {.flags = ir::kSafe | ir::kInvariant};

Value isOffFace(const AxisTexels& axis) {
    return axis.isBorder[0] | axis.isBorder[1];
}

VkSamplerAddressMode addressMode(const Sampler& sampler, const SamplePoint& point, uint32_t axis) {
    if (!point.face || sampler.key.hasCubeSeams) {
        return sampler.key.addressMode(axis);
    }
    // The neighbouring faces take the place of the border.
    return point.isLinear ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER : VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
}

} // namespace

Footprint::Footprint(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point, const MipLevel& level,
                     float rowLead)
    : image_(image), point_(point), level_(level), crossesFaces_(crossesFaces(sampler, point)) {
    for (uint32_t axis = 0; axis < point.axisCount; ++axis) {
        axes[axis] = wrapAxis({point.coordinate[axis], level.size[axis], point.offset[axis],
                               addressMode(sampler, point, axis), sampler.key.isUnnormalized != 0, point.isLinear,
                               point.nearestLanes, axis == 1 ? rowLead : 0, point.isFixedPoint});
    }
}

bool Footprint::hasBorder(const Sampler& sampler, const SamplePoint& point) {
    bool found = false;
    for (uint32_t axis = 0; axis < point.axisCount; ++axis) {
        found |= addressMode(sampler, point, axis) == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    }
    return found && !crossesFaces(sampler, point);
}

bool Footprint::crossesFaces(const Sampler& sampler, const SamplePoint& point) {
    return point.face && point.isLinear && !sampler.key.hasCubeSeams;
}

Value Footprint::isCorner(uint32_t tap) const {
    return axes[0].isBorder[tap & 1] & axes[1].isBorder[tap >> 1];
}

Value Footprint::hasCorner() const {
    return isOffFace(axes[0]) & isOffFace(axes[1]);
}

Value Footprint::faceOffset(Value face) const {
    return level_.offset + image_.layerOffset(point_.layer.isSet() ? point_.layer + face : face);
}

Value Footprint::rowOffset(uint32_t row) const {
    Value offset = faceOffset(point_.face ? point_.face->index() : image_.builder().int32(0));
    if (point_.axisCount > 2) {
        offset = offset + level_.sliceOffset(axes[2].index[row >> 1]);
    }
    return point_.axisCount > 1 ? offset + level_.rowOffset(axes[1].index[row & 1]) : offset;
}

TexelWords Footprint::loadTexel(Value offset) const {
    return loadTexelWords(image_.builder(), image_.format().format, image_.address(offset), kTexelAccess);
}

std::array<TexelWords, 2> Footprint::loadPair(Value offset) const {
    ir::Builder& builder = image_.builder();
    const FormatInfo& format = image_.format();
    const ir::Address address = image_.address(offset);
    if (format.blockBytes <= 2) {
        const Value both = builder.load(Type::I32, address, kTexelAccess);
        return {TexelWords{both}, TexelWords{both >> format.blockBytes * 8}};
    }
    return {loadTexel(offset), loadTexelWords(builder, format.format, address.plus(format.blockBytes), kTexelAccess)};
}

TexelWords Footprint::loadFirstTap() const {
    return loadTexel(rowOffset(0) + image_.columnOffset(axes[0].index[0]));
}

std::vector<TexelWords> Footprint::loadRows(uint32_t firstRow, uint32_t rowCount) const {
    const AxisTexels& x = axes[0];
    const bool loadsPairs = x.neighbor != Neighbor::Anywhere && image_.format().blockBytes <= 8;
    std::vector<TexelWords> texels;
    for (uint32_t row = 0; row < rowCount; ++row) {
        const Value start = rowOffset(firstRow + row);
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
    const auto loadRowStarts = [&] {
        for (uint32_t row = 0; row < rowCount; ++row) {
            texels[2 * row + 1] = loadTexel(rowOffset(firstRow + row));
        }
    };
    if (loadsPairs && x.neighbor == Neighbor::NextOrStart) {
        replaceWhere(x.isNotNext, texels, loadRowStarts, ir::Need::Rare);
    }
    if (crossesFaces_) {
        replaceWhere(isOffFace(x) | isOffFace(axes[1]), texels, [&] { loadAcrossEdges(texels); }, ir::Need::Rare);
    }
    return texels;
}

std::vector<TexelWords> Footprint::loadAll() const {
    return point_.isLinear ? loadRows(0, 1U << (point_.axisCount - 1)) : std::vector{loadFirstTap()};
}

void Footprint::loadAcrossEdges(std::vector<TexelWords>& texels) const {
    const AxisTexels& x = axes[0];
    const AxisTexels& y = axes[1];
    for (uint32_t tap = 0; tap < 4; ++tap) {
        const Value corner = isCorner(tap);
        const CubeFace::Texel texel =
            point_.face->texelAt(select(corner, x.index[tap & 1], x.unwrapped + (tap & 1)),
                                 select(corner, y.index[tap >> 1], y.unwrapped + (tap >> 1)), level_.size[0]);
        texels[tap] = loadTexel(faceOffset(texel.face) + level_.rowOffset(texel.y) + image_.columnOffset(texel.x));
    }
}

} // namespace scoria::jit
