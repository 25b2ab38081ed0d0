// Builds a list of fragment states. It redoes only what depends on a block of state that has changed, and gives a draw
// the state of the one before it wherever its fragments would be treated alike.
#pragma once

#include "src/render/fragment_plan.hpp"
#include "src/render/pass_layout.hpp"
#include "src/render/specialized_shader.hpp"
#include "src/system/arena.hpp"

namespace scoria {

/// What some draws do to the attachments, with a bit for each.
struct AttachmentUse {
    uint32_t read = 0;
    uint32_t written = 0;
};

/// Whether two draws that count for the same queries can share a fragment state.
bool treatFragmentsAlike(const DrawState& a, const DrawState& b);

class FragmentPlanner {
public:
    FragmentPlanner(Team& team, Arena& arena, const PassLayout& pass, std::vector<FragmentState>& states)
        : team_(team), arena_(arena), attachments_(pass.attachments), rates_(pass.shadingRates), states_(states) {}

    /// False if the draw has no fragments that matter. Otherwise its state is the last in the list.
    bool plan(const DrawState& state, const ActiveCounters& counters);
    /// Of the latest draw.
    [[nodiscard]] uint32_t samples() const { return plan_.state.samples; }
    [[nodiscard]] AttachmentUse use() const { return use_; }

private:
    void replan(const DrawState& state, const ActiveCounters& counters);
    const DepthRange* depthRanges(const DrawState& state);

    Team& team_;
    Arena& arena_;
    const TileAttachments& attachments_;
    const RateAttachment& rates_;
    std::vector<FragmentState>& states_;

    DrawState last_;
    SpecializedShader shader_;
    FragmentPlan plan_;
    AttachmentUse use_;
    size_t statesAfterLast_ = 0;
};

} // namespace scoria
