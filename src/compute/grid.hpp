// Runs ranges of a grid of workgroups, which are numbered with x running fastest. Compute, task and mesh shaders all
// run through it.
#pragma once

#include "jit/stages/workgroup/compute_stage.hpp"
#include "src/engine/team.hpp"

namespace scoria {

class Grid {
public:
    using RangeTask = FunctionRef<void(uint64_t first, uint64_t last)>;
    /// Calls the routine.
    using RunTask = FunctionRef<void(const jit::ComputeRun& run, uint32_t batchCount)>;

    /// Without `mayPack`, no two workgroups share a call of the routine.
    explicit Grid(const jit::ShaderInfo& shader, std::array<uint32_t, 3> baseGroup = {}, bool mayPack = true);

    [[nodiscard]] const jit::ComputeShape& shape() const { return shape_; }
    /// About how many batches so many workgroups make.
    [[nodiscard]] uint64_t batchesOf(uint64_t groups) const {
        return groups * shape_.batchCount(longestRun_) / longestRun_;
    }

    /// Cuts into runs the workgroups from `first` up to, and not including, `last`.
    void run(const jit::ComputeDispatch& dispatch, uint64_t first, uint64_t last, jit::Scratch& sharedMemory,
             RunTask task) const;
    /// Shares out `groups` workgroups, at least one, as ranges for `task` to run. Returns when all are done.
    void share(Workers& workers, uint64_t groups, RangeTask task, std::string_view name) const;

private:
    jit::ComputeShape shape_;
    std::array<uint32_t, 3> baseGroup_;
    uint32_t sharedMemoryBytes_;
    std::optional<jit::SharedTools> tools_;
    uint32_t longestRun_; ///< In workgroups.
};

} // namespace scoria
