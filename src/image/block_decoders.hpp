// Decoders for the compressed formats with blocks of 4x4 texels, after the Khronos Data Format Specification.
// Every bit pattern is a valid input. Texels come out row by row.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace scoria {

template <typename Texel>
using Block = std::array<Texel, 16>;

using Rgba8 = std::array<uint8_t, 4>;
using Rgba16 = std::array<uint16_t, 4>;

/// What a BC1 block means when its first colour is not above its second.
enum class Bc1Order : uint8_t { Black, Transparent, Ignored };

Block<Rgba8> decodeBc1(const std::byte* block, Bc1Order order);
Block<Rgba8> decodeBc2(const std::byte* block);
Block<Rgba8> decodeBc3(const std::byte* block);
/// To 16 normalised bits.
Block<uint16_t> decodeBc4(const std::byte* block, bool isSigned);
/// To half floats.
Block<Rgba16> decodeBc6h(const std::byte* block, bool isSigned);
Block<Rgba8> decodeBc7(const std::byte* block);

Block<Rgba8> decodeEtc2(const std::byte* block, bool hasPunchThrough);
Block<Rgba8> decodeEtc2WithAlpha(const std::byte* block);
/// To 16 normalised bits.
Block<uint16_t> decodeEac(const std::byte* block, bool isSigned);

} // namespace scoria
