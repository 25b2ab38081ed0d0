// From gradients or an explicit level of detail to the levels that a sample reads: the spec's "Scale Factor
// Operation, LOD Operation and Image Level(s) Selection".
#pragma once

#include "jit/image/image_operation.hpp"
#include "jit/image/level_filter.hpp"

namespace scoria::jit {

struct LevelOfDetail {
    ir::Value unclamped;    ///< The spec's lambda prime.
    ir::Value level;        ///< F32, within the view's levels.
    ir::Value finerIndex;   ///< I32: `level` rounded down.
    ir::Value nearestIndex; ///< I32: `level` rounded to nearest, with halves going down.
    ir::Value isMagnified;  ///< Bool.
    /// An anisotropic filter takes this many samples (F32), spread over `span`. Unset for any other.
    ir::Value sampleCount;
    Vector3 span;
};

/// The operation has gradients or an explicit level of detail.
LevelOfDetail levelOfDetail(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                            const SamplePoint& point);

} // namespace scoria::jit
