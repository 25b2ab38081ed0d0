// Builds the routines of task and mesh shaders. They run workgroups as the compute routine does.
#pragma once

#include "jit/stages/workgroup/compute_stage.hpp"

namespace scoria::jit {

/// What a workgroup counted: workgroups to launch along each axis, or vertices and primitives. Any may be too large.
using GroupCounts = std::array<uint32_t, 3>;

struct MeshPrimitive {
    std::array<uint32_t, 3> corners; ///< As the shader gave them, so they may be out of range.
    uint32_t isCulled;
};

/// The room that one mesh workgroup writes to. Its vertex records come first. If it has outputs for whole primitives,
/// a record of the same layout follows for each primitive, in which only those are written.
struct MeshShape {
    explicit MeshShape(const ShaderInfo& shader);

    uint32_t vertices;
    uint32_t primitives;
    bool hasPrimitiveRecords;

    [[nodiscard]] uint32_t records() const { return vertices + (hasPrimitiveRecords ? primitives : 0); }
};

/// Each array has its share for every workgroup of a range of the grid, and starts as zero.
struct MeshDispatch {
    ComputeDispatch grid;
    GroupCounts* counts = nullptr;
    const std::byte* payloads = nullptr; ///< A task shader writes them.
    std::byte* records = nullptr;
    MeshPrimitive* primitives = nullptr;
    uint32_t payloadStrideBytes = 0; ///< Zero for a mesh shader, whose workgroups all read one.
    uint32_t drawIndex = 0;
    uint32_t viewIndex = 0;
};

using MeshRoutine = TypedRoutine<MeshDispatch, ComputeRun>;

struct MeshKey {
    using Routine = MeshRoutine;
    static constexpr std::string_view kName = "task or mesh";

    ShaderVariant shader; ///< Of either stage.
};

ir::Function generate(const MeshKey& key);

} // namespace scoria::jit
