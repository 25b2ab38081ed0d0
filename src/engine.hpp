// What all the queues of one device share.
#pragma once

#include "jit/image/image_routines.hpp"
#include "jit/runtime/routine.hpp"
#include "src/image/block_views.hpp"
#include "src/shader_variants.hpp"
#include "src/system/workers.hpp"

namespace scoria {

struct Engine {
    explicit Engine(const Settings& from)
        : settings(from), workers(from.threads), routines(from), imageRoutines(routines), shaderVariants(from) {}

    /// The threads for work whose shaders write memory. Vulkan lets those run in any order, but a program may need one.
    Workers& workersForWrites() { return settings.repeatable ? oneWorker : workers; }

    const Settings settings;
    Workers workers;
    Workers oneWorker{1};
    jit::RoutineCache routines;
    jit::ImageRoutines imageRoutines;
    ShaderVariants shaderVariants;
    BlockViews blockViews;
};

} // namespace scoria
