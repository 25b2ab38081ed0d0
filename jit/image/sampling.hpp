// The image actions that use a sampler. Results are in the format's own components, before any swizzle.
#pragma once

#include "jit/image/image_operation.hpp"
#include "jit/image/level_filter.hpp"

namespace scoria::jit {

/// `isQuadSame` promises that the four lanes of each quad have the same gradients.
ir::Vector4 emitSample(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                       bool isQuadSame);
/// The four texels, in the order of the result's components.
std::array<ir::Vector4, 4> emitGather(const ImageOperation& operation, const ImageMemory& image,
                                      const Sampler& sampler);
ir::Vector4 emitQueryLod(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler);

} // namespace scoria::jit
