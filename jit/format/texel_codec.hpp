// Converts between the stored bits of any uncompressed format and shader values, in the lane IR.
// Vertex fetch, sampling, storage images, blending and blits all use it.
#pragma once

#include "base/format/format.hpp"
#include "jit/ir/builder.hpp"

namespace scoria::jit {

/// A texel of up to 16 bytes as little-endian I32 words. Words past its size are unset.
using TexelWords = std::array<ir::Value, 4>;

/// Touches exactly the texel's bytes. Lanes that `access` masks give zero words.
TexelWords loadTexelWords(ir::Builder& builder, VkFormat format, ir::Address address, ir::Access access);
void storeTexelWords(ir::Builder& builder, VkFormat format, ir::Address address, const TexelWords& words,
                     ir::Access access);

/// R, G, B and A: I32 for integer formats and F32 for the rest, with sRGB made linear. Missing ones are (0, 0, 0, 1).
/// A format with 64-bit components gives I64 or F64. Bits of a word beyond the texel are ignored.
ir::Vector4 decodeTexel(ir::Builder& builder, VkFormat format, const TexelWords& words);
/// The reverse, with the clamping and rounding of the spec's conversion rules. Components that the format lacks may
/// be unset.
TexelWords encodeTexel(VkFormat format, const ir::Vector4& components);

/// decodeTexel() in two steps, so that a filter can scale one weighted sum and not every texel. The first leaves
/// unsigned normalised components as whole numbers, times a power of two.
ir::Vector4 decodeUnscaled(ir::Builder& builder, VkFormat format, const TexelWords& words);
ir::Vector4 scaleDecoded(VkFormat format, const ir::Vector4& unscaled);

} // namespace scoria::jit
