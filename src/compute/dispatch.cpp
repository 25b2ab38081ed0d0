#include "src/compute/dispatch.hpp"

#include "jit/stages/compute_stage.hpp"
#include "src/engine.hpp"

#include <algorithm>

namespace scoria {
namespace {

/// A task is large enough to hide the cost of taking it, unless that would leave too few to balance the workers.
constexpr uint64_t kTaskInvocations = 2048;
constexpr uint64_t kTasksPerWorker = 8;

struct alignas(64) WorkerMemory {
    jit::Scratch scratch;
    jit::Scratch shared;
};

/// A dispatch's workgroups, numbered with x running fastest.
struct Grid {
    jit::Routine& routine;
    jit::ComputeShape shape;
    jit::ComputeDispatch arguments;
    std::array<uint32_t, 3> baseGroup;
    uint32_t sharedMemoryBytes;

    void run(uint64_t first, uint64_t last, WorkerMemory& memory) const {
        const uint32_t width = arguments.groupCount[0];
        const uint32_t height = arguments.groupCount[1];
        const uint64_t longestRun =
            shape.runsAlone() ? 1 : std::max<uint64_t>(kTaskInvocations / shape.groupStride(), 1);
        jit::ComputeRun groups = {.sharedMemory = memory.shared.reserve(sharedMemoryBytes)};
        for (uint64_t group = first; group < last; group += groups.groupCount) {
            const auto x = static_cast<uint32_t>(group % width);
            const uint64_t row = group / width;
            groups.firstGroup = {baseGroup[0] + x, baseGroup[1] + static_cast<uint32_t>(row % height),
                                 baseGroup[2] + static_cast<uint32_t>(row / height)};
            groups.groupCount = static_cast<uint32_t>(std::min({longestRun, last - group, uint64_t{width - x}}));
            // Otherwise a read of unwritten memory would depend on which workgroup this thread ran before.
            std::fill_n(groups.sharedMemory, sharedMemoryBytes, std::byte{0});
            routine.run(&arguments, &groups, shape.batchCount(groups.groupCount), memory.scratch);
        }
    }
};

std::shared_ptr<jit::Routine> findRoutine(Engine& engine, const jit::Shader& shader, const DescriptorSets& sets,
                                          const std::shared_ptr<jit::CodeStore>& codeStore) {
    std::vector<uint64_t> keys;
    engine.shaderVariants.descriptorKeys(shader, sets, keys);
    const Hash key = shader.hash().withBytes(std::as_bytes(std::span(keys)));
    return engine.routines.get(key, [&] { return jit::buildComputeRoutine(shader, keys); }, codeStore);
}

uint64_t groupsPerTask(const jit::ComputeShape& shape, uint64_t groupCount, uint32_t workerCount) {
    const uint64_t fillingBatch = shape.groupStride() % kLanes == 0 ? 1 : (kLanes - 1) / shape.groupStride() + 1;
    const uint64_t balanced = groupCount / (workerCount * kTasksPerWorker);
    const uint64_t wanted =
        std::clamp<uint64_t>(std::min(balanced, kTaskInvocations / shape.groupStride()), 1, groupCount);
    const uint64_t count = std::max(wanted, groupCount / UINT32_MAX + 1);
    return (count + fillingBatch - 1) / fillingBatch * fillingBatch;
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
    const Grid grid = {*routine,
                       jit::ComputeShape(shader.info()),
                       {bindings.descriptorSets, bindings.pushConstants, &engine.imageRoutines, groupCount},
                       baseGroup,
                       shader.info().sharedMemoryBytes};
    routine->expect(groups * grid.shape.groupStride() / kLanes);

    const uint64_t taskGroups = groupsPerTask(grid.shape, groups, engine.workers.count());
    std::vector<WorkerMemory> memory(engine.workers.count());
    engine.workers.forEach(
        static_cast<uint32_t>((groups - 1) / taskGroups + 1),
        [&](uint32_t task, uint32_t worker) {
            grid.run(task * taskGroups, std::min(groups, (task + uint64_t{1}) * taskGroups), memory[worker]);
        },
        "compute");
    if (statistics != nullptr) {
        statistics->computeInvocations += groups * grid.shape.groupInvocations();
    }
}

} // namespace scoria
