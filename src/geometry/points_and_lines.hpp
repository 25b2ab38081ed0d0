// Points and lines, as the quadrilaterals that cover the same samples.
#pragma once

#include "src/geometry/primitive_emitter.hpp"

namespace scoria {

void emitPoint(PrimitiveEmitter& emitter, const ClipVertex& vertex);

/// `stipplePosition` is how far along its pattern the strip has come, in pixels. The line moves it on.
void emitLine(PrimitiveEmitter& emitter, const ClipVertex& from, const ClipVertex& to, double& stipplePosition);

/// Whether lines treat every sample as lying at the centre of its pixel.
inline bool linesCoverWholePixels(const RasterizationState& state) {
    return state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT ||
           state.lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
}

} // namespace scoria
