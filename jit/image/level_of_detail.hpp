// From gradients or an explicit level of detail to the levels that a sample reads: the spec's "Scale Factor
// Operation, LOD Operation and Image Level(s) Selection".
#pragma once

#include "jit/image/footprint.hpp"
#include "jit/image/image_operation.hpp"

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

/// The operation has gradients or an explicit level of detail. With `areOfQuads`, the gradients are the coarse
/// differences of its coordinates.
LevelOfDetail levelOfDetail(const ImageOperation& operation, const ImageMemory& image, const Sampler& sampler,
                            const SamplePoint& point, bool areOfQuads);

} // namespace scoria::jit
