// The routines of the stages that work on whole primitives, and the one that takes their records to the rasterizer.
// scoria/stage_abi.hpp has their arguments. `inputs` is the layout of the stage before.
#pragma once

#include "jit/stages/records.hpp"
#include "jit/stages/vertex_outputs.hpp"

#include <bit>

namespace scoria::jit {

/// The lanes that a patch takes in the control routine. One that takes more than a batch needs a call to itself.
inline uint32_t lanesOfPatch(uint32_t outputVertices) {
    return std::bit_ceil(outputVertices);
}

ir::Function buildControlRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                 const RecordLayout& inputs, uint32_t outputVertices);
ir::Function buildEvaluationRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                    const RecordLayout& inputs, uint32_t patchVertices, Domain domain);
ir::Function buildGeometryRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                  const RecordLayout& inputs);
/// `shader` is the last before rasterization.
ir::Function buildProjectionRoutine(const ShaderInfo& shader, const VaryingLayout& layout, ClipVolume volume);

} // namespace scoria::jit
