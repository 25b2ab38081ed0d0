#include "jit/image/footprint.hpp"

#include "jit/ir/shortcuts.hpp"

#include <algorithm>

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;

/// Wrapping keeps every lane inside the image, active or not.
constexpr ir::Access kTexelAccess = {.flags = ir::kSafe | ir::kInvariant | ir::kSweeps};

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
    if (point_.axisCount == 1) {
        return offset;
    }
    const AxisTexels& y = axes[1];
    if ((row & 1) == 0 || (y.neighbor != Neighbor::NextOrStart && y.neighbor != Neighbor::NextOrUnused)) {
        return offset + level_.rowOffset(y.index[row & 1]);
    }
    // This spares a multiplication. A row that is unused may as well be the first.
    return offset + select(y.isNotNext, 0, level_.rowOffset(y.index[0]) + level_.rowPitch);
}

TexelWords Footprint::loadTexel(ir::Address address) const {
    return loadTexelWords(image_.builder(), image_.format().format, address, kTexelAccess);
}

TexelWords Footprint::loadFirstTap() const {
    return loadTexel(image_.address(rowOffset(0) + image_.columnOffset(axes[0].index[0])));
}

bool Footprint::loadsPairs() const {
    return axes[0].neighbor != Neighbor::Anywhere && image_.format().blockBytes <= 8;
}

void Footprint::loadRow(std::vector<TexelWords>& texels, ir::Address first, uint32_t row) const {
    const AxisTexels& x = axes[0];
    const uint32_t texelBytes = image_.format().blockBytes;
    if (!loadsPairs()) {
        texels.push_back(loadTexel(first));
        texels.push_back(loadTexel(image_.address(rowOffset(row) + image_.columnOffset(x.index[1]))));
        return;
    }
    const TexelWords left =
        texelBytes <= 2 ? TexelWords{image_.builder().load(Type::I32, first, kTexelAccess)} : loadTexel(first);
    TexelWords right = texelBytes <= 2 ? TexelWords{left[0] >> texelBytes * 8} : loadTexel(first.plus(texelBytes));
    for (uint32_t word = 0; word < 4 && x.neighbor == Neighbor::NextOrSame && left[word].isSet(); ++word) {
        right[word] = select(x.isNotNext, left[word], right[word]);
    }
    texels.insert(texels.end(), {left, right});
}

bool Footprint::hasEvenRows() const {
    const auto isMostlyNext = [&](uint32_t axis) {
        return axis >= point_.axisCount || axes[axis].neighbor != Neighbor::Anywhere;
    };
    return loadsPairs() && !crossesFaces_ && isMostlyNext(1) && isMostlyNext(2) && !image_.key().isLarge &&
           !image_.key().decodesOnDemand && image_.isUniform() && isPlainlyUniform(level_.rowPitch);
}

// All rows then share the lanes' offsets, and differ in their bases. If any lane has a row elsewhere, the bases stay
// where they are, which keeps the loads inside the image, and the rows are loaded again.
std::vector<TexelWords> Footprint::loadEvenRows(uint32_t rowCount) const {
    const Value isUneven = rowCount == 2 ? axes[1].isNotNext : axes[1].isNotNext | axes[2].isNotNext;
    const Value one = select(anyLane(isUneven), 0, 1);
    const ir::Address first = image_.address(rowOffset(0) + image_.columnOffset(axes[0].index[0]));
    std::vector<TexelWords> texels;
    for (uint32_t row = 0; row < rowCount; ++row) {
        const Value distance = level_.rowOffset(one * (row & 1)) + level_.sliceOffset(one * (row >> 1));
        loadRow(texels, {first.base + convertUnsigned(distance, Type::I64), first.offset}, row);
    }
    const auto reload = [&] {
        std::vector<TexelWords> later;
        for (uint32_t row = 1; row < rowCount; ++row) {
            loadRow(later, image_.address(rowOffset(row) + image_.columnOffset(axes[0].index[0])), row);
        }
        std::ranges::copy(later, texels.begin() + 2);
    };
    updateIfAny(isUneven, texels, reload, ir::Need::Rare);
    return texels;
}

std::vector<TexelWords> Footprint::loadRows(uint32_t firstRow, uint32_t rowCount) const {
    const AxisTexels& x = axes[0];
    std::vector<TexelWords> texels = rowCount > 1 && hasEvenRows() ? loadEvenRows(rowCount) : std::vector<TexelWords>();
    for (uint32_t row = firstRow; texels.size() < 2 * size_t{rowCount}; ++row) {
        loadRow(texels, image_.address(rowOffset(row) + image_.columnOffset(x.index[0])), row);
    }
    const auto loadRowStarts = [&] {
        for (uint32_t row = 0; row < rowCount; ++row) {
            texels[2 * row + 1] = loadTexel(image_.address(rowOffset(firstRow + row)));
        }
    };
    if (loadsPairs() && x.neighbor == Neighbor::NextOrStart) {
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
        texels[tap] = loadTexel(
            image_.address(faceOffset(texel.face) + level_.rowOffset(texel.y) + image_.columnOffset(texel.x)));
    }
}

} // namespace scoria::jit
