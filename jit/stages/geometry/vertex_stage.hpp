// The vertex routine: vertex fetch, the vertex shader and the viewport transform in one.
// It writes whole batches, and the lanes past the count must repeat a vertex.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "jit/stages/geometry/vertex_fetch.hpp"
#include "jit/stages/geometry/vertex_outputs.hpp"

namespace scoria::jit {

using VertexRoutine = TypedRoutine<ShaderUniforms, VertexWork>;

struct VertexKey {
    using Routine = VertexRoutine;
    static constexpr std::string_view kName = "vertex";

    ShaderVariant shader;
    VertexFetchKey fetch;
    VaryingPlaces places;
    ClipVolume volume;
};

/// For a draw with more stages. It writes plain records to VertexOutputWork::records, and nothing else.
struct VertexToRecordsKey {
    using Routine = VertexRoutine;
    static constexpr std::string_view kName = "vertex to records";

    ShaderVariant shader;
    VertexFetchKey fetch;
};

ir::Function generate(const VertexKey& key);
ir::Function generate(const VertexToRecordsKey& key);

} // namespace scoria::jit
