// The workers of one queue, with what each keeps from one command to the next.
#pragma once

#include "scoria/geometry_abi.hpp"
#include "src/engine/routine_finder.hpp"

namespace scoria {

/// What one thread needs to run workgroups.
struct WorkgroupMemory {
    jit::Scratch scratch;
    jit::Scratch shared;
};

class Team {
public:
    struct alignas(64) Member {
        explicit Member(Engine& engine) : routines(engine) {}

        RoutineFinder routines;
        WorkgroupMemory memory;
        std::vector<uint64_t> descriptorKeys;
    };

    explicit Team(Engine& from) : engine(from), workers(from.pool), members_(from.settings.threads) {}

    /// That of the calling thread.
    Member& member() { return members_.own(engine); }
    /// The threads for work whose shaders write memory. Vulkan lets those run in any order, but a program may need one.
    Workers& workersForWrites() { return engine.settings.repeatable ? oneWorker : workers; }

    [[nodiscard]] ShaderUniforms uniformsOf(const ShaderBindings& bindings) const {
        return {bindings.descriptorSets, bindings.pushConstants, &engine.imageRoutines, engine.traversal.forLanes};
    }

    /// For when no work is under way.
    void trim() {
        members_.forEach([](Member& member) { member.routines.trim(); });
    }

    Engine& engine;
    Workers workers;
    Workers oneWorker;

private:
    PerWorker<Member> members_;
};

} // namespace scoria
