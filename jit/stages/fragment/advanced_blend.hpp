// The spec's "Advanced Blend Operations".
#pragma once

#include "jit/ir/value.hpp"
#include "jit/stages/fragment/fragment_key.hpp"

namespace scoria::jit {

/// Both colours are F32, and the result is in the form that the destination is stored in. `halfStep` is the most
/// that storing may have taken from the destination: a hard mix counts a sum that close to 1 as 1.
ir::Vector4 blendAdvanced(VkBlendOp operation, const AdvancedBlendKey& key, const ir::Vector4& source,
                          const ir::Vector4& destination, float halfStep);

} // namespace scoria::jit
