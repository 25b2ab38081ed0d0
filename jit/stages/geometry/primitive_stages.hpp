// The routines of the stages that work on whole primitives, and the one that takes their records to the rasterizer.
// `inputs` is the layout of the stage before.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "jit/stages/geometry/vertex_outputs.hpp"
#include "jit/stages/records.hpp"
#include "scoria/stage_abi.hpp"

#include <bit>

namespace scoria::jit {

/// The lanes that a patch takes in the control routine. One that takes more than a batch needs a call to itself.
inline uint32_t lanesOfPatch(uint32_t outputVertices) {
    return std::bit_ceil(outputVertices);
}

using StageRoutine = TypedRoutine<ShaderUniforms, StageWork>;
using ProjectionRoutine = TypedRoutine<NoArgument, ProjectionWork>;

struct ControlKey {
    using Routine = StageRoutine;
    static constexpr std::string_view kName = "control";

    ShaderVariant shader;
    RecordLayout inputs;
    uint32_t outputVertices;
};

struct EvaluationKey {
    using Routine = StageRoutine;
    static constexpr std::string_view kName = "evaluation";

    ShaderVariant shader;
    RecordLayout inputs;
    uint32_t patchVertices;
    Domain domain;
};

struct GeometryKey {
    using Routine = StageRoutine;
    static constexpr std::string_view kName = "geometry";

    ShaderVariant shader;
    RecordLayout inputs;
};

struct ProjectionKey {
    using Routine = ProjectionRoutine;
    static constexpr std::string_view kName = "projection";

    RecordLayout inputs;
    ClipShape shape;
    VaryingPlaces places;
    ClipVolume volume;
};

ir::Function generate(const ControlKey& key);
ir::Function generate(const EvaluationKey& key);
ir::Function generate(const GeometryKey& key);
ir::Function generate(const ProjectionKey& key);

} // namespace scoria::jit
