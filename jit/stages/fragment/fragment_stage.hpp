// The fragment routine: interpolation, the fragment shader, and the spec's "Fragment Operations" in their order.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "jit/stages/fragment/fragment_key.hpp"
#include "scoria/fragment_abi.hpp"

namespace scoria::jit {

using FragmentRoutine = TypedRoutine<FragmentUniforms, FragmentWork>;

struct FragmentRoutineKey {
    using Routine = FragmentRoutine;
    static constexpr std::string_view kName = "fragment";

    ShaderVariant shader; ///< May be none.
    FragmentKey state;
};

ir::Function generate(const FragmentRoutineKey& key);

} // namespace scoria::jit
