// The routine of any of the six stages of a ray tracing pipeline.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "scoria/ray_abi.hpp"

namespace scoria::jit {

using RayRoutine = TypedRoutine<RayLaunch, RayRun>;

struct RayShaderKey {
    using Routine = RayRoutine;
    static constexpr std::string_view kName = "ray shader";

    ShaderVariant shader;
};

ir::Function generate(const RayShaderKey& key);

} // namespace scoria::jit
