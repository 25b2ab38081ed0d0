#include "src/render/mesh_launcher.hpp"

#include "src/render/running_draw.hpp"

#include <algorithm>

namespace scoria {
namespace {

/// About the most that the launches of one slice of task workgroups take, and that all waiting launches take.
constexpr size_t kSliceBytes = 1 << 20;
constexpr size_t kBudgetBytes = 32 << 20;
constexpr uint32_t kPayloadAlignmentBytes = 16;

/// The mesh shader may declare more than the task shader does, and reads zeros there.
uint32_t payloadStrideBytes(const GraphicsShaders& shaders) {
    const uint32_t written = shaders.task != nullptr ? shaders.task->info().payloadBytes : 0;
    const uint32_t sizeBytes = std::max(written, shaders.mesh->info().payloadBytes);
    return (sizeBytes + kPayloadAlignmentBytes - 1) / kPayloadAlignmentBytes * kPayloadAlignmentBytes;
}

} // namespace

void MeshLauncher::launch(const Draw& draw, const MeshRange& range, Piece piece, Chunks& chunks,
                          FunctionRef<void()> whenFull) {
    const GraphicsShaders& shaders = *draw.state.shaders;
    const jit::ShaderInfo& mesh = shaders.mesh->info();
    const Grid meshes(mesh);
    const uint32_t weight = std::max({mesh.outputVertices, mesh.outputPrimitives, meshes.shape().groupStride()});
    const uint32_t strideBytes = payloadStrideBytes(shaders);
    const size_t slice = std::max<size_t>(kSliceBytes / (strideBytes + sizeof(MeshLaunches::Launch)), 1);
    const uint32_t tasks = shaders.task != nullptr ? range.groups() : 1;

    for (uint32_t first = 0; first < tasks; first += counts_.size()) {
        if (launches_.payloads.size() + launches_.grids.size() * sizeof(MeshLaunches::Launch) > kBudgetBytes) {
            whenFull();
            clear();
        }
        counts_.assign(std::min<size_t>(slice, tasks - first), {});
        auto payloadOffset = static_cast<uint32_t>(launches_.payloads.size());
        launches_.payloads.resize(payloadOffset + counts_.size() * strideBytes);
        if (shaders.task != nullptr) {
            jit::MeshDispatch arguments = meshArguments(draw, range.groupCount, piece.view);
            arguments.payloads = launches_.payloads.data() + payloadOffset;
            arguments.payloadStrideBytes = strideBytes;
            runTasks(draw, arguments, first);
        } else {
            counts_.front() = range.groupCount;
        }

        uint64_t launched = 0;
        for (const jit::GroupCounts& counts : counts_) {
            piece.firstInstance = static_cast<uint32_t>(launches_.grids.size());
            piece.instanceCount = 1;
            piece.end = MeshRange{counts}.groups();
            launches_.grids.push_back({counts, payloadOffset});
            payloadOffset += strideBytes;
            launched += piece.end;
            draw.stages->mesh.expect(meshes.batchesOf(launched));
            chunks.addMeshes(piece, weight, whenFull);
        }
    }
}

void MeshLauncher::runTasks(const Draw& draw, const jit::MeshDispatch& arguments, uint32_t first) {
    const Grid grid(draw.state.shaders->task->info());
    draw.stages->task.expect(grid.batchesOf(counts_.size()));
    const auto runRange = [&](uint64_t begin, uint64_t end) {
        jit::MeshDispatch own = arguments;
        own.counts = &counts_[begin];
        own.payloads += begin * own.payloadStrideBytes;
        WorkgroupMemory& memory = team_.member().memory;
        grid.run(own.grid, first + begin, first + end, memory.shared,
                 [&](const jit::ComputeRun& run, uint32_t batchCount) {
                     draw.stages->task.run(own, run, batchCount, memory.scratch);
                 });
    };
    try {
        grid.share(team_.workersForWrites(), counts_.size(), runRange, "task shader");
    } catch (const jit::Interrupted&) {
        throw InterruptedDraw(draw.state.shaders);
    }
    if (draw.statistics != nullptr) {
        draw.statistics->taskInvocations += counts_.size() * grid.shape().groupInvocations();
    }
}

void MeshLauncher::clear() {
    launches_.grids.clear();
    launches_.payloads.clear();
}

} // namespace scoria
