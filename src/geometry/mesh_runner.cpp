#include "src/geometry/mesh_runner.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace scoria {
namespace {

size_t wordsInRecord(const Draw& draw) {
    return draw.stages->lastOutputs->strideBytes / sizeof(uint32_t);
}

} // namespace

jit::MeshDispatch meshArguments(const Draw& draw, std::array<uint32_t, 3> groupCount, uint32_t view) {
    return {.grid = {draw.uniforms, groupCount}, .drawIndex = draw.range.drawIndex, .viewIndex = view};
}

const RecordedPrimitives& MeshRunner::run(const Draw& draw, const Piece& piece) {
    const jit::ShaderInfo& shader = *draw.primitives->shader;
    const jit::MeshShape shape(shader);
    shade(draw, piece, shape);

    gathered_.reset(shapeOf(shader.outputTopology).corners);
    gathered_.records = reinterpret_cast<const std::byte*>(records_.data());
    gathered_.isStrip = false;
    for (uint32_t group = 0; group < piece.end - piece.begin; ++group) {
        gather(draw, shape, group);
    }
    gathered_.ids.resize(gathered_.corners.size() / gathered_.cornersEach);
    if (Counters* query = draw.stages->streams.meshQuery) {
        query->streamPrimitives += gathered_.count();
    }
    return gathered_;
}

void MeshRunner::shade(const Draw& draw, const Piece& piece, const jit::MeshShape& shape) {
    const size_t groups = piece.end - piece.begin;
    counts_.assign(groups, {});
    records_.assign(groups * shape.records() * wordsInRecord(draw), 0);
    primitives_.assign(groups * shape.primitives, {});

    const MeshLaunches& launches = *draw.stages->launches;
    const MeshLaunches::Launch& launch = launches.grids[piece.firstInstance];
    jit::MeshDispatch arguments = meshArguments(draw, launch.groupCount, piece.view);
    arguments.counts = counts_.data();
    arguments.payloads = launches.payloads.data() + launch.payloadOffset;
    arguments.records = reinterpret_cast<std::byte*>(records_.data());
    arguments.primitives = primitives_.data();
    const Grid grid(*draw.primitives->shader);
    try {
        grid.run(arguments.grid, piece.begin, piece.end, memory_.shared,
                 [&](const jit::ComputeRun& run, uint32_t batchCount) {
                     draw.stages->mesh.run(arguments, run, batchCount, memory_.scratch);
                 });
    } catch (const jit::Interrupted&) {
        // The pass knows a draw by its uniforms.
        throw jit::Interrupted(&draw.uniforms);
    }
    if (draw.statistics != nullptr) {
        draw.statistics->meshInvocations += groups * grid.shape().groupInvocations();
    }
}

void MeshRunner::gather(const Draw& draw, const jit::MeshShape& shape, uint32_t group) {
    const jit::ShaderInfo& shader = *draw.primitives->shader;
    const uint32_t vertexCount = std::min(counts_[group][0], shader.outputVertices);
    const uint32_t primitiveCount = std::min(counts_[group][1], shader.outputPrimitives);
    const uint32_t each = gathered_.cornersEach;
    const uint32_t provoking = draw.primitives->rasterization->provokingVertexLast ? each - 1 : 0;
    const uint32_t firstRecord = group * shape.records();
    const size_t words = wordsInRecord(draw);

    std::vector<uint32_t>& corners = gathered_.corners;
    size_t next = corners.size();
    corners.resize(next + size_t{primitiveCount} * each);
    for (uint32_t i = 0; i < primitiveCount; ++i) {
        const jit::MeshPrimitive& primitive = primitives_[size_t{group} * shape.primitives + i];
        bool isKept = primitive.isCulled == 0;
        for (uint32_t corner = 0; corner < each; ++corner) {
            isKept = isKept && primitive.corners[corner] < vertexCount;
            corners[next + corner] = firstRecord + primitive.corners[corner];
        }
        // The primitive's own record becomes its provoking vertex. Each of the two is zero where the other is written.
        if (isKept && shape.hasPrimitiveRecords) {
            const uint32_t own = firstRecord + shape.vertices + i;
            const uint32_t* vertex = records_.data() + std::exchange(corners[next + provoking], own) * words;
            uint32_t* merged = records_.data() + own * words;
            std::transform(vertex, vertex + words, merged, merged, std::bit_or());
        }
        next += isKept ? each : 0;
    }
    corners.resize(next);
}

} // namespace scoria
