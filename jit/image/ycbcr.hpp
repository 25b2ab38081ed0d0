// Sampler Y'CbCr conversion. Chroma is reconstructed implicitly: each plane is sampled as an image of its own.
#pragma once

#include "jit/image/image_operation.hpp"
#include "jit/image/level_filter.hpp"

namespace scoria::jit {

/// The components of a planar or packed 4:2:2 format, before the swizzle.
ir::Vector4 samplePlanes(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler);

/// Range expansion and model conversion, of a texel that has been swizzled.
ir::Vector4 convertYcbcr(const ir::Vector4& texel, ImageKey key);

} // namespace scoria::jit
