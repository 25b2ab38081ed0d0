#include "src/compute/dispatch.hpp"

#include "src/compute/grid.hpp"
#include "src/engine.hpp"

namespace scoria {
namespace {

std::shared_ptr<jit::Routine> findRoutine(Engine& engine, const jit::Shader& shader, const DescriptorSets& sets,
                                          const std::shared_ptr<jit::CodeStore>& codeStore) {
    std::vector<uint64_t> keys;
    engine.shaderVariants.descriptorKeys(shader, sets, keys);
    const Hash key = shader.hash().withBytes(std::as_bytes(std::span(keys)));
    return engine.routines.get(key, [&] { return jit::buildComputeRoutine(shader, keys); }, codeStore);
}

} // namespace

void dispatch(Engine& engine, const jit::Shader& shader, const std::shared_ptr<jit::CodeStore>& codeStore,
              const ShaderBindings& bindings, std::array<uint32_t, 3> baseGroup, std::array<uint32_t, 3> groupCount,
              Counters* statistics) {
    const uint64_t groups = uint64_t{groupCount[0]} * groupCount[1] * groupCount[2];
    if (groups == 0) {
        return;
    }
    const std::shared_ptr<jit::Routine> routine = findRoutine(engine, shader, *bindings.descriptorSets, codeStore);
    const Grid grid(*routine, shader.info(), baseGroup, !engine.settings.debug.plain && !engine.settings.repeatable);
    const jit::ComputeDispatch arguments = {bindings.descriptorSets, bindings.pushConstants, &engine.imageRoutines,
                                            groupCount};
    grid.expect(groups);
    Workers& workers = engine.workersForWrites();
    std::vector<WorkgroupMemory> memory(workers.count());
    grid.share(
        workers, groups,
        [&](uint64_t first, uint64_t last, uint32_t worker) { grid.run(arguments, first, last, memory[worker]); },
        "compute");
    if (statistics != nullptr) {
        statistics->computeInvocations += groups * grid.shape().groupInvocations();
    }
}

} // namespace scoria
