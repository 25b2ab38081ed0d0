// Builds the list of a pass's fragment states. It redoes only what depends on a block of state that has changed, and
// gives a draw the state of the one before it wherever its fragments would be treated alike.
#pragma once

#include "src/render/fragment_plan.hpp"
#include "src/render/pass_resources.hpp"

namespace scoria {

class FragmentPlanner {
public:
    FragmentPlanner(PassResources& resources, TileAttachments& attachments, std::vector<FragmentState>& states)
        : resources_(resources), attachments_(attachments), states_(states) {}

    /// Gives the number of the draw's state, or Draw::kNoFragments. It notes what the draw does to the attachments.
    uint32_t plan(const DrawState& state, const ActiveCounters& counters);
    /// Of the latest draw.
    [[nodiscard]] uint32_t samples() const { return plan_.state.samples; }

private:
    void replan(const DrawState& state, const ActiveCounters& counters);
    void findRoutine(const DrawState& state);
    const DepthRange* depthRanges(const DrawState& state);

    PassResources& resources_;
    TileAttachments& attachments_;
    std::vector<FragmentState>& states_;

    DrawState last_;
    SpecializedShader shader_;
    FragmentPlan plan_;
    size_t statesAfterLast_ = 0;
};

} // namespace scoria
