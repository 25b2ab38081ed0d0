// What the front end needs for a draw whose vertices pass through records: one with tessellation, a geometry shader, a
// mesh shader or active Streams.
#pragma once

#include "jit/stages/geometry/primitive_stages.hpp"
#include "jit/stages/records.hpp"
#include "jit/stages/workgroup/mesh_stages.hpp"
#include "src/geometry/assembly.hpp"
#include "src/geometry/draw.hpp"
#include "src/state/streams.hpp"

namespace scoria {

/// The grids of mesh workgroups that wait to run. Each comes from one task workgroup, or from a draw that has none.
struct MeshLaunches {
    struct Launch {
        std::array<uint32_t, 3> groupCount;
        uint32_t payloadOffset;
    };

    std::vector<Launch> grids;
    std::vector<std::byte> payloads;
};

struct StagePlan {
    struct Step {
        jit::StageRoutine routine; ///< Null for a stage that the draw lacks.
        const jit::RecordLayout* outputs = nullptr;
    };

    TopologyShape input = {};   ///< Its corners are all the vertices that the next stage sees.
    uint32_t runLength = 0;     ///< The most vertices that a chunk may take, given how they can multiply.
    uint64_t binBytesEach = 0;  ///< About the most bin memory that one input primitive can fill.
    uint32_t patchVertices = 0; ///< That the control stage writes.
    jit::TessellationModes tessellation;
    Arithmetic arithmetic = Arithmetic::Revision1;
    const jit::RecordLayout* vertexOutputs = nullptr;
    Step control;
    Step evaluation;
    Step geometry;
    jit::MeshRoutine task;
    jit::MeshRoutine mesh; ///< If it is there, the steps above are not.
    const MeshLaunches* launches = nullptr;
    const jit::RecordLayout* lastOutputs = nullptr;
    jit::ProjectionRoutine projection; ///< Null if nothing is rasterized.
    bool fragmentsReadPrimitiveId = false;
    Streams streams;
};

/// Primitives whose vertices lie in records. A triangle has its provoking vertex first or last, as the draw's mode is.
struct RecordedPrimitives {
    const std::byte* records = nullptr;
    uint32_t cornersEach = 0;
    std::vector<uint32_t> corners; ///< Numbers of records.
    std::vector<uint32_t> ids;     ///< One for each primitive.
    // As in PrimitiveList.
    bool isStrip = false;
    bool continuesStrip = false;
    std::vector<uint8_t> followsRestart;

    [[nodiscard]] uint32_t count() const { return static_cast<uint32_t>(ids.size()); }

    void reset(uint32_t newCornersEach) {
        cornersEach = newCornersEach;
        corners.clear();
        ids.clear();
        isStrip = true;
        continuesStrip = false;
        followsRestart.clear();
    }
};

} // namespace scoria
