// Turns a mesh draw into pieces. Its task workgroups run at once, on all cores, so that the mesh workgroups which they
// launch can be cut as evenly as any other draw, however few tasks launch however many.
#pragma once

#include "src/geometry/mesh_runner.hpp"

namespace scoria {

class MeshLauncher {
public:
    explicit MeshLauncher(Team& team) : team_(team) {}

    [[nodiscard]] const MeshLaunches& launches() const { return launches_; }

    /// `piece` names the draw and the view. `whenFull` must run the chunks and clear them.
    void launch(const Draw& draw, const MeshRange& range, Piece piece, Chunks& chunks, FunctionRef<void()> whenFull);
    /// For when no piece is left to run.
    void clear();

private:
    /// Runs a task workgroup for each of `counts_`, from number `first` of the grid on.
    void runTasks(const Draw& draw, const jit::MeshDispatch& arguments, uint32_t first);

    Team& team_;
    std::vector<jit::GroupCounts> counts_;
    MeshLaunches launches_;
};

} // namespace scoria
