// Runs the shaders of a ray tracing pipeline on one thread, for a tile of up to kMaxRaysAtOnce launches at a time.
//
// A shader that calls others stops until all its batches have. Their rays are then traced together, and the shaders
// that those need are run one level further down, each once for all its rays. So lanes stay full however rays scatter,
// and the order of calls depends on nothing but the tile.
#pragma once

#include "jit/stages/rays/ray_stage.hpp"
#include "src/rays/binding_tables.hpp"

namespace scoria {

class Team;

class Tracer {
public:
    Tracer(Team& team, const RayPipeline& pipeline, const ShaderBindings& bindings, const BindingTables& tables,
           const std::array<uint32_t, 3>& launchSize);
    ~Tracer();

    /// It is found when it is first needed, as a pipeline may have thousands of shaders.
    jit::RayRoutine routineOf(uint32_t shader);
    void generate(BoundShader shader, const std::array<uint32_t, 3>& first, VkExtent2D extent);

private:
    class Level;

    Level& levelAt(uint32_t depth);

    Team& team_;
    const RayPipeline& pipeline_;
    const ShaderBindings& bindings_;
    BindingTables tables_;
    RayLaunch launch_;
    std::vector<jit::RayRoutine> routines_;
    std::vector<std::unique_ptr<Level>> levels_;
    /// No exception may pass through a routine. Once there is one, every caller is told to end.
    std::exception_ptr failure_;
};

} // namespace scoria
