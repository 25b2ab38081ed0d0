// The depth bounds, stencil and depth tests of a fragment routine, with their writes to the tile.
#pragma once

#include "jit/stages/fragment/fragment_batch.hpp"

namespace scoria::jit {

/// What a shader put in place of the interpolated depth and the stencil reference. Unset where it did not.
struct DepthStencilExports {
    ir::Value depth;
    ir::Value stencilReference;
};

/// The bits of a floating-point depth of either sign, as an integer that compares as the depth does.
ir::Value orderedDepth(ir::Value bits);

/// Tests the samples in `coverage`, and gives those that pass. `onlySample` is set if it can hold no other.
ir::Value emitDepthStencilTests(const FragmentBatch& batch, ir::Value coverage, ir::Value onlySample,
                                const DepthStencilExports& exports);

} // namespace scoria::jit
