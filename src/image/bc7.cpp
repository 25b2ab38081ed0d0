#include "src/image/bptc.hpp"

#include <bit>
#include <utility>

namespace scoria {
namespace {

/// Whether an extra lowest bit comes with each endpoint, or with each pair.
enum class LowBits : uint8_t { None, PerEndpoint, PerSubset };

struct Mode {
    int subsets;
    int partitionBits;
    int rotationBits;
    int selectionBits;
    int colorBits;
    int alphaBits;
    LowBits lowBits;
    int indexBits;
    int secondIndexBits;
};

constexpr Mode kModes[] = {
    {3, 4, 0, 0, 4, 0, LowBits::PerEndpoint, 3, 0}, {2, 6, 0, 0, 6, 0, LowBits::PerSubset, 3, 0},
    {3, 6, 0, 0, 5, 0, LowBits::None, 2, 0},        {2, 6, 0, 0, 7, 0, LowBits::PerEndpoint, 2, 0},
    {1, 0, 2, 1, 5, 6, LowBits::None, 2, 3},        {1, 0, 2, 0, 7, 8, LowBits::None, 2, 2},
    {1, 0, 0, 0, 7, 7, LowBits::PerEndpoint, 4, 0}, {2, 6, 0, 0, 5, 5, LowBits::PerEndpoint, 2, 0},
};

using Endpoints = std::array<std::array<int, 4>, 6>;

Endpoints takeEndpoints(BitStream& bits, const Mode& mode) {
    const auto bitsOf = [&](int component) { return component == 3 ? mode.alphaBits : mode.colorBits; };
    Endpoints endpoints = {};
    for (int component = 0; component < 4; ++component) {
        for (int endpoint = 0; endpoint < 2 * mode.subsets; ++endpoint) {
            endpoints[endpoint][component] = bits.take(bitsOf(component));
        }
    }
    const int extraBits = mode.lowBits == LowBits::None ? 0 : 1;
    int lowBit = 0;
    for (int endpoint = 0; endpoint < 2 * mode.subsets; ++endpoint) {
        if (mode.lowBits != LowBits::PerSubset || endpoint % 2 == 0) {
            lowBit = bits.take(extraBits);
        }
        for (int component = 0; component < 4; ++component) {
            int& value = endpoints[endpoint][component];
            value =
                bitsOf(component) == 0 ? 255 : widenTo8Bits(value << extraBits | lowBit, bitsOf(component) + extraBits);
        }
    }
    return endpoints;
}

} // namespace

Block<Rgba8> decodeBc7(const std::byte* block) {
    const int modeNumber = std::countr_zero(static_cast<uint8_t>(block[0]));
    if (modeNumber == 8) {
        return {};
    }
    const Mode& mode = kModes[modeNumber];
    BitStream bits(block);
    bits.take(modeNumber + 1);
    const int shape = bits.take(mode.partitionBits);
    const bptc::Partition partition =
        mode.subsets == 1 ? bptc::Partition{} : (mode.subsets == 2 ? bptc::kTwoSubsets : bptc::kThreeSubsets)[shape];
    const int rotation = bits.take(mode.rotationBits);
    const bool swapsIndices = bits.take(mode.selectionBits) != 0;
    const Endpoints endpoints = takeEndpoints(bits, mode);
    Block<uint8_t> colorWeights = bptc::takeWeights(bits, partition, mode.indexBits);
    Block<uint8_t> alphaWeights =
        mode.secondIndexBits == 0 ? colorWeights : bptc::takeWeights(bits, partition, mode.secondIndexBits);
    if (swapsIndices) {
        std::swap(colorWeights, alphaWeights);
    }
    Block<Rgba8> texels;
    for (int texel = 0; texel < 16; ++texel) {
        const int first = 2 * partition.subsetOf(texel);
        for (int component = 0; component < 4; ++component) {
            const int weight = (component == 3 ? alphaWeights : colorWeights)[texel];
            texels[texel][component] = static_cast<uint8_t>(
                bptc::interpolate(endpoints[first][component], endpoints[first + 1][component], weight));
        }
        if (rotation != 0) {
            std::swap(texels[texel][3], texels[texel][rotation - 1]);
        }
    }
    return texels;
}

} // namespace scoria
