// Builds the routine that runs a compute shader for a run of workgroups along x.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "jit/shader/shader_variant.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

/// The routine's first argument, the same for a whole dispatch.
struct ComputeDispatch {
    ShaderUniforms shader;
    std::array<uint32_t, 3> groupCount = {};
};

/// Its second argument.
struct ComputeRun {
    std::byte* sharedMemory = nullptr;
    std::array<uint32_t, 3> firstGroup = {};
    uint32_t groupCount = 0;
    uint32_t groupsBefore = 0; ///< In the runs that came before it from the same range of the grid.
    uint32_t* tally = nullptr; ///< As Stage::tally() gives it.
    bool looksForRaces = false;
};

/// How the invocations of a run fill batches.
class ComputeShape {
public:
    explicit ComputeShape(const ShaderInfo& info);

    [[nodiscard]] uint32_t groupInvocations() const { return groupInvocations_; }
    /// Lanes from the start of one workgroup to the next. Workgroups share batches if they could not tell.
    [[nodiscard]] uint32_t groupStride() const { return groupStride_; }
    /// Whether a run is one workgroup, because it has barriers, shared memory or a payload to write.
    [[nodiscard]] bool runsAlone() const { return runsAlone_; }
    [[nodiscard]] uint32_t batchCount(uint32_t groupCount) const {
        return (groupCount * groupStride_ + kLanes - 1) / kLanes;
    }

private:
    uint32_t groupInvocations_;
    uint32_t groupStride_;
    bool runsAlone_;
};

/// Emits the shader. `workgroup` has the compute built-ins and shared memory, and `group` counts from the run's first.
using WorkgroupBody = FunctionRef<void(Stage& workgroup, ir::Value group, const ShaderResources& resources)>;

/// For any stage with workgroups.
ir::Function buildWorkgroupRoutine(const ShaderVariant& shader, ir::Pointer<ComputeDispatch> dispatch,
                                   ir::Pointer<ComputeRun> run, WorkgroupBody body);

using ComputeRoutine = TypedRoutine<ComputeDispatch, ComputeRun>;

struct ComputeKey {
    using Routine = ComputeRoutine;
    static constexpr std::string_view kName = "compute";

    ShaderVariant shader;
    bool mayLookForRaces = false; ///< As ShaderResources has it.
};

ir::Function generate(const ComputeKey& key);

} // namespace scoria::jit
