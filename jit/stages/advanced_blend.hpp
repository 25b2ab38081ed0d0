// The spec's "Advanced Blend Operations".
#pragma once

#include "jit/ir/value.hpp"
#include "jit/stages/fragment_key.hpp"

namespace scoria::jit {

/// Both colours are F32, and the result is in the form that the destination is stored in.
ir::Vector4 blendAdvanced(VkBlendOp operation, const AdvancedBlendKey& key, const ir::Vector4& source,
                          const ir::Vector4& destination);

} // namespace scoria::jit
