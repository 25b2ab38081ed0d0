#include "src/rays/trace.hpp"

#include "base/error.hpp"
#include "src/engine/team.hpp"
#include "src/rays/tracer.hpp"

namespace scoria {
namespace {

/// Square if it can be, as the rays of neighbours meet the same nodes.
VkExtent2D tileOf(const RayGrid& grid) {
    const uint32_t width = std::min(grid.width, kMaxRaysAtOnce / std::min(grid.height, kMaxRaysAtOnce / kLanes));
    return {width, std::min(grid.height, kMaxRaysAtOnce / width)};
}

} // namespace

void traceRays(Team& team, const RayPipeline& pipeline, const ShaderBindings& bindings, const RayGrid& grid) {
    const uint64_t count = std::min<uint64_t>(uint64_t{grid.width} * grid.height, UINT32_MAX) * grid.depth;
    requireRange("launches of a trace", 0, count, kMaxRayLaunches);
    BindingTables tables(pipeline, grid, team.engine.checker.get());
    const BoundShader shader = count != 0 ? tables.find(VK_SHADER_STAGE_RAYGEN_BIT_KHR, 0) : BoundShader();
    if (!shader) {
        return;
    }
    PerWorker<Tracer> tracers(team.engine.settings.threads);
    const auto ownTracer = [&]() -> Tracer& {
        return tracers.own(team, pipeline, bindings, tables, std::array{grid.width, grid.height, grid.depth});
    };
    ownTracer().routineOf(shader.number).expect(count / kLanes);
    const VkExtent2D tile = tileOf(grid);
    const uint32_t columns = (grid.width - 1) / tile.width + 1;
    const uint32_t rows = (grid.height - 1) / tile.height + 1;
    const auto task = [&](uint32_t number) {
        const uint32_t x = number % columns * tile.width;
        const uint32_t y = number / columns % rows * tile.height;
        ownTracer().generate(shader, {x, y, number / columns / rows},
                             {std::min(tile.width, grid.width - x), std::min(tile.height, grid.height - y)});
    };
    team.workersForWrites().forEach(columns * rows * grid.depth, task, "trace");
}

} // namespace scoria
