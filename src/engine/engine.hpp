// What all the queues of one device share.
#pragma once

#include "base/settings/strict.hpp"
#include "jit/image/image_routines.hpp"
#include "jit/runtime/routine.hpp"
#include "jit/shader/coverage.hpp"
#include "jit/shader/printer.hpp"
#include "src/checks/bounds_reporter.hpp"
#include "src/engine/shader_cache.hpp"
#include "src/engine/shader_variants.hpp"
#include "src/hierarchy/traversal.hpp"
#include "src/image/block_views.hpp"
#include "src/image/sparse_tiles.hpp"
#include "src/system/workers.hpp"

namespace scoria {

struct Engine {
    Engine(const Settings& from, Reporter& toApplication)
        : settings(from), reporter(toApplication), pool(from.threads), routines(from),
          checker(from.debug.bounds || strict.isOn ? std::make_unique<BoundsReporter>(reporter, buffers, strict.seed)
                                                   : nullptr) {}
    ~Engine() { jit::writeCoverage(); }

    const Settings settings;
    const StrictSettings strict = StrictSettings::fromEnvironment();
    Reporter& reporter;
    WorkerPool pool;
    Workers hostWorkers{pool}; ///< For copies that the application's threads make.
    jit::RoutineCache routines;
    jit::ImageRoutines imageRoutines{routines};
    const hierarchy::TraversalKernels& traversal = hierarchy::traversalKernels(settings.target);
    jit::Printer printer;
    ShaderCache shaders;
    ShaderVariants shaderVariants;
    BlockViews blockViews;
    SparseTiles sparseTiles;
    BufferAddresses buffers;
    const std::unique_ptr<BoundsReporter> checker; ///< Null unless accesses are checked.
    /// The same if SCORIA_DEBUG has `bounds`, and each command then runs to its end before the next. Otherwise null.
    BoundsReporter* const bounds = settings.debug.bounds && !strict.isOn ? checker.get() : nullptr;
    bool isRobust = false; ///< Whether the application has asked for accesses outside buffers to be defined.
    /// Whether some memory may have two addresses, as it can once any has been imported or bound sparsely.
    std::atomic<bool> mayHaveAliases = false;
};

} // namespace scoria
