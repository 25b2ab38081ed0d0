#include "src/compute/grid.hpp"

#include <algorithm>

namespace scoria {
namespace {

/// A task is large enough to hide the cost of taking it, unless that would leave too few to balance the workers.
constexpr uint64_t kTaskInvocations = 2048;
constexpr uint64_t kTasksPerWorker = 8;

uint64_t groupsPerTask(const jit::ComputeShape& shape, uint64_t groupCount, uint32_t workerCount) {
    const uint64_t fillingBatch = shape.groupStride() % kLanes == 0 ? 1 : (kLanes - 1) / shape.groupStride() + 1;
    const uint64_t balanced = groupCount / (workerCount * kTasksPerWorker);
    const uint64_t wanted =
        std::clamp<uint64_t>(std::min(balanced, kTaskInvocations / shape.groupStride()), 1, groupCount);
    const uint64_t count = std::max(wanted, groupCount / UINT32_MAX + 1);
    return (count + fillingBatch - 1) / fillingBatch * fillingBatch;
}

uint32_t longestRunOf(const jit::ComputeShape& shape, const jit::ShaderInfo& shader) {
    // The lanes of a batch run in step, so one that waits would keep the workgroup that it waits for from going on.
    // Batches run in order, and so do tasks, so a workgroup in batches of its own may wait for any earlier one.
    const bool sharesBatches = shape.groupStride() % kLanes != 0;
    if (shape.runsAlone() || (shader.mayWait && sharesBatches)) {
        return 1;
    }
    return static_cast<uint32_t>(std::max<uint64_t>(kTaskInvocations / shape.groupStride(), 1));
}

/// The search for races costs many times what a shader does. It takes the first workgroups, and a sample of the rest.
bool looksForRaces(const jit::SharedTools& tools, uint64_t group) {
    constexpr uint64_t kFirstGroups = 16;
    constexpr uint64_t kSampleStep = 61;
    return tools.looksForRaces && (group < kFirstGroups || (group + tools.fillWord) % kSampleStep == 0);
}

void prepareTools(std::byte* memory, const jit::SharedTools& tools, uint32_t sizeBytes, bool isWatched) {
    auto* words = reinterpret_cast<uint32_t*>(memory);
    std::fill_n(words, tools.variableBytes / 4, tools.fillWord);
    std::fill(memory + tools.variableBytes, memory + (isWatched ? sizeBytes : tools.historyOffset), std::byte{0});
    words[tools.variableBytes / 4] = isWatched ? 1 : 0;
}

} // namespace

Grid::Grid(const jit::ShaderInfo& shader, std::array<uint32_t, 3> baseGroup, bool mayPack)
    : shape_(shader), baseGroup_(baseGroup), sharedMemoryBytes_(shader.sharedMemoryBytes), tools_(shader.sharedTools),
      longestRun_(mayPack ? longestRunOf(shape_, shader) : 1) {}

void Grid::run(const jit::ComputeDispatch& dispatch, uint64_t first, uint64_t last, jit::Scratch& sharedMemory,
               RunTask task) const {
    const uint32_t width = dispatch.groupCount[0];
    const uint32_t height = dispatch.groupCount[1];
    jit::ComputeRun groups = {.sharedMemory = sharedMemory.reserve(sharedMemoryBytes_)};
    for (uint64_t group = first; group < last; group += groups.groupCount) {
        const auto x = static_cast<uint32_t>(group % width);
        const uint64_t row = group / width;
        groups.firstGroup = {baseGroup_[0] + x, baseGroup_[1] + static_cast<uint32_t>(row % height),
                             baseGroup_[2] + static_cast<uint32_t>(row / height)};
        groups.groupCount = static_cast<uint32_t>(std::min({uint64_t{longestRun_}, last - group, uint64_t{width - x}}));
        groups.groupsBefore = static_cast<uint32_t>(group - first);
        // Otherwise a read of unwritten memory would depend on which workgroup this thread ran before.
        if (tools_) {
            groups.looksForRaces = looksForRaces(*tools_, group);
            prepareTools(groups.sharedMemory, *tools_, sharedMemoryBytes_, groups.looksForRaces);
        } else {
            std::fill_n(groups.sharedMemory, sharedMemoryBytes_, std::byte{0});
        }
        task(groups, shape_.batchCount(groups.groupCount));
    }
}

void Grid::share(Workers& workers, uint64_t groups, RangeTask task, std::string_view name) const {
    const uint64_t each = groupsPerTask(shape_, groups, workers.count());
    workers.forEach(
        static_cast<uint32_t>((groups - 1) / each + 1),
        [&](uint32_t range) { task(range * each, std::min(groups, (range + uint64_t{1}) * each)); }, name);
}

} // namespace scoria
