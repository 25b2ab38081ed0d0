// Runs ranges of a grid of workgroups, which are numbered with x running fastest. Compute, task and mesh shaders all
// run through it.
#pragma once

#include "jit/runtime/routine.hpp"
#include "jit/stages/compute_stage.hpp"

namespace scoria {

class Workers;

/// What one thread needs to run workgroups.
struct alignas(64) WorkgroupMemory {
    jit::Scratch scratch;
    jit::Scratch shared;
};

class Grid {
public:
    using RangeTask = FunctionRef<void(uint64_t first, uint64_t last, uint32_t worker)>;

    /// Without `mayPack`, no two workgroups share a call of the routine.
    Grid(jit::Routine& routine, const jit::ShaderInfo& shader, std::array<uint32_t, 3> baseGroup = {},
         bool mayPack = true);

    [[nodiscard]] const jit::ComputeShape& shape() const { return shape_; }

    /// Tells the routine how many workgroups are on their way.
    void expect(uint64_t groups) const { routine_.expect(groups * shape_.batchCount(longestRun_) / longestRun_); }
    /// Runs the workgroups from `first` up to, and not including, `last`.
    void run(const jit::ComputeDispatch& arguments, uint64_t first, uint64_t last, WorkgroupMemory& memory) const;
    /// Shares out `groups` workgroups, at least one, as ranges for `task` to run. Returns when all are done.
    void share(Workers& workers, uint64_t groups, RangeTask task, std::string_view name) const;

private:
    jit::Routine& routine_;
    jit::ComputeShape shape_;
    std::array<uint32_t, 3> baseGroup_;
    uint32_t sharedMemoryBytes_;
    uint32_t longestRun_; ///< In workgroups.
};

} // namespace scoria
