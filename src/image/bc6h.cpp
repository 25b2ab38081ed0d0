#include "src/image/bptc.hpp"

#include <algorithm>
#include <string_view>

namespace scoria {
namespace {

constexpr uint16_t kHalfOne = 0x3c00;

struct Mode {
    int number;
    int endpointBits;
    std::array<int, 3> otherBits; ///< Of all endpoints but the first. Fewer than its bits make them differences.
    /// The fields in the order of the block: component, endpoint, and their first and last bit in hexadecimal.
    std::string_view fields;

    [[nodiscard]] bool hasTwoSubsets() const { return number % 4 != 3; }
};

constexpr Mode kModes[] = {
    {0,
     10,
     {5, 5, 5},
     "G244 B244 B344 R009 G009 B009 R104 G344 G203 G104 B300 G303 B104 B311 B203 R204 B322 R304 B333"},
    {1,
     7,
     {6, 6, 6},
     "G255 G344 G355 R006 B300 B311 B244 G006 B255 B322 G244 B006 B333 B355 B344 R105 G203 G105 G303 B105 B203 R205 "
     "R305"},
    {2, 11, {5, 4, 4}, "R009 G009 B009 R104 R0aa G203 G103 G0aa B300 G303 B103 B0aa B311 B203 R204 B322 R304 B333"},
    {6,
     11,
     {4, 5, 4},
     "R009 G009 B009 R103 R0aa G344 G203 G104 G0aa G303 B103 B0aa B311 B203 R203 B300 B322 R303 G244 B333"},
    {10,
     11,
     {4, 4, 5},
     "R009 G009 B009 R103 R0aa B244 G203 G103 G0aa B300 G303 B104 B0aa B203 R203 B311 B322 R303 B344 B333"},
    {14,
     9,
     {5, 5, 5},
     "R008 B244 G008 G244 B008 B344 R104 G344 G203 G104 B300 G303 B104 B311 B203 R204 B322 R304 B333"},
    {18,
     8,
     {6, 5, 5},
     "R007 G344 B244 G007 B322 G244 B007 B333 B344 R105 G203 G104 B300 G303 B104 B311 B203 R205 R305"},
    {22,
     8,
     {5, 6, 5},
     "R007 B300 B244 G007 G255 G244 B007 G355 B344 R104 G344 G203 G105 G303 B104 B311 B203 R204 B322 R304 B333"},
    {26,
     8,
     {5, 5, 6},
     "R007 B311 B244 G007 B255 G244 B007 B355 B344 R104 G344 G203 G104 B300 G303 B105 B203 R204 B322 R304 B333"},
    {30,
     6,
     {6, 6, 6},
     "R005 G344 B300 B311 B244 G005 G255 B255 B322 G244 B005 G355 B333 B355 B344 R105 G203 G105 G303 B105 B203 R205 "
     "R305"},
    {3, 10, {10, 10, 10}, "R009 G009 B009 R109 G109 B109"},
    {7, 11, {9, 9, 9}, "R009 G009 B009 R108 R0aa G108 G0aa B108 B0aa"},
    {11, 12, {8, 8, 8}, "R009 G009 B009 R107 R0ba G107 G0ba B107 B0ba"},
    {15, 16, {4, 4, 4}, "R009 G009 B009 R103 R0fa G103 G0fa B103 B0fa"},
};

using Endpoints = std::array<std::array<int, 3>, 4>;

int hexadecimal(char digit) {
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

Endpoints takeEndpoints(BitStream& bits, const Mode& mode) {
    Endpoints endpoints = {};
    for (size_t start = 0; start < mode.fields.size(); start += 5) {
        const std::string_view field = mode.fields.substr(start, 4);
        int& value = endpoints[field[1] - '0'][field[0] == 'R' ? 0 : field[0] == 'G' ? 1 : 2];
        const int first = hexadecimal(field[2]);
        const int last = hexadecimal(field[3]);
        if (first <= last) {
            value |= bits.take(last - first + 1) << first;
            continue;
        }
        for (int bit = first; bit >= last; --bit) {
            value |= bits.take(1) << bit;
        }
    }
    return endpoints;
}

/// Spreads a magnitude over `wideBits`.
int unquantize(int magnitude, int bits, int wideBits) {
    if (bits >= 15 || magnitude == 0) {
        return magnitude;
    }
    return magnitude >= (1 << bits) - 1 ? (1 << wideBits) - 1 : (2 * magnitude + 1) << (wideBits - 1) >> bits;
}

Endpoints widen(const Endpoints& stored, const Mode& mode, bool isSigned) {
    const int bits = mode.endpointBits;
    Endpoints endpoints;
    for (int endpoint = 0; endpoint < 4; ++endpoint) {
        for (int component = 0; component < 3; ++component) {
            int value = stored[endpoint][component];
            if (endpoint > 0 && mode.otherBits[component] < bits) {
                value = (stored[0][component] + signExtend(value, mode.otherBits[component])) & ((1 << bits) - 1);
            }
            value = isSigned ? signExtend(value, bits) : value;
            const int magnitude = isSigned ? unquantize(std::abs(value), bits - 1, 15) : unquantize(value, bits, 16);
            endpoints[endpoint][component] = value < 0 ? -magnitude : magnitude;
        }
    }
    return endpoints;
}

uint16_t toHalf(int value, bool isSigned) {
    const int magnitude = std::abs(value) * 31 >> (isSigned ? 5 : 6);
    return static_cast<uint16_t>(value < 0 && magnitude != 0 ? 0x8000 | magnitude : magnitude);
}

} // namespace

Block<Rgba16> decodeBc6h(const std::byte* block, bool isSigned) {
    Block<Rgba16> texels;
    texels.fill({0, 0, 0, kHalfOne});
    BitStream bits(block);
    int number = bits.take(2);
    number |= number < 2 ? 0 : bits.take(3) << 2;
    const Mode* mode = std::ranges::find(kModes, number, &Mode::number);
    if (mode == std::end(kModes)) {
        return texels;
    }
    const Endpoints endpoints = widen(takeEndpoints(bits, *mode), *mode, isSigned);
    const bptc::Partition partition = mode->hasTwoSubsets() ? bptc::kTwoSubsets[bits.take(5)] : bptc::Partition{};
    const Block<uint8_t> weights = bptc::takeWeights(bits, partition, mode->hasTwoSubsets() ? 3 : 4);
    for (int texel = 0; texel < 16; ++texel) {
        const int first = 2 * partition.subsetOf(texel);
        for (int component = 0; component < 3; ++component) {
            const int value =
                bptc::interpolate(endpoints[first][component], endpoints[first + 1][component], weights[texel]);
            texels[texel][component] = toHalf(value, isSigned);
        }
    }
    return texels;
}

} // namespace scoria
