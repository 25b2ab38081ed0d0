// What the front end passes to the tessellation, geometry and projection routines.
// Records are laid out as jit/stages/records.hpp says, and arrays have room for whole batches.
#pragma once

#include "scoria/geometry_abi.hpp"

namespace scoria {

struct TessellationLevels {
    std::array<float, 4> outer;
    std::array<float, 2> inner;
};

/// A vertex that the tessellator made.
struct DomainPoint {
    float u = 0;
    float v = 0;
    uint32_t patch = 0;
};

/// Beside each vertex that a geometry shader emits: its stream, and this bit if it starts a strip.
inline constexpr uint32_t kStartsStrip = kMaxVertexStreams;

struct StageWork {
    const std::byte* inputs = nullptr; ///< Records of vertices, or patches for the evaluation stage.
    std::byte* outputs = nullptr;      ///< Records of vertices, or patches that start as zero for the control stage.
    const uint32_t* corners = nullptr; ///< `cornersEach` numbers of input records for each primitive.
    const uint32_t* primitiveIds = nullptr;
    const DomainPoint* points = nullptr;
    uint32_t* emittedCounts = nullptr; ///< For each geometry invocation, which has room for the most it may emit.
    uint32_t* emittedTags = nullptr;
    uint32_t cornersEach = 0;
    uint32_t count = 0;           ///< Of patches for the control stage, and of invocations for the others.
    uint32_t firstInvocation = 0; ///< Of the geometry stage, counted over all primitives.
    uint32_t viewIndex = 0;
};

struct ProjectionWork {
    const std::byte* records = nullptr;
    const uint32_t* numbers = nullptr; ///< The record of each vertex. Lanes past the last must repeat one.
    VertexOutputWork output;
};

} // namespace scoria
