// The routine that resolves the samples of one attachment of a tile into the planes of its first sample.
// Its first argument is the attachment's first plane, and each batch is one 4×4 block.
#pragma once

#include "jit/ir/ir.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

/// `sumsExactly` makes the average of fixed-point colours the same whichever sample holds which. Without it, a tie may
/// round either way, and golden images depend on which.
ir::Function buildTileResolve(VkFormat format, uint32_t samples, VkResolveModeFlagBits mode, bool sumsExactly);

} // namespace scoria::jit
