// The vertex routine: vertex fetch, the vertex shader and the viewport transform in one.
// Its arguments are a ShaderUniforms and a VertexWork. It writes whole batches, and the lanes past the count must
// repeat a vertex.
#pragma once

#include "jit/stages/vertex_fetch.hpp"
#include "jit/stages/vertex_outputs.hpp"

namespace scoria::jit {

ir::Function buildVertexRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                const VertexFetchKey& fetch, const VaryingLayout& layout, ClipVolume volume);
/// The same for a draw with more stages. It writes plain records to VertexOutputWork::records, and nothing else.
ir::Function buildVertexToRecordsRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                         const VertexFetchKey& fetch);

} // namespace scoria::jit
