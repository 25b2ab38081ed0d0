// What one thread takes from the graph: a render pass, one large command, or a batch of small ones.
#pragma once

#include "src/queue/command_state.hpp"
#include "src/recording/command_list.hpp"

#include <vector>

namespace scoria {

struct Job {
    /// Makes it an empty job, and keeps its memory.
    void start(const CommandState& from, const RenderTargets* passTargets) {
        state = from;
        targets = passTargets;
        records.clear();
        stages = passTargets != nullptr ? kFrontEndStage | kTileStage : 0;
        weight = 0;
        finishesQueries = false;
    }

    [[nodiscard]] bool isPass() const { return targets != nullptr; }
    [[nodiscard]] bool isEmpty() const { return !isPass() && records.empty(); }

    CommandState state;
    const RenderTargets* targets = nullptr;
    std::vector<const Record*> records; ///< Of command::InPass for a pass, and otherwise of command::Work.
    Stages stages = 0;
    uint64_t weight = 0; ///< A guess at its cost, in shader invocations.
    bool finishesQueries = false;
};

} // namespace scoria
