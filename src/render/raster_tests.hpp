// Puts the depth and stencil tests into the forms that the rasterizer runs.
#pragma once

#include "src/state/graphics_state.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

RasterDepthTest rasterDepthTest(const jit::FragmentKey& key, bool writes);
RasterStencilTest rasterStencilTest(const DepthStencilState& state);

} // namespace scoria
