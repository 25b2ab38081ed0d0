#include "src/render/draw_slice.hpp"

#include "src/binning/pixel_bounds.hpp"
#include "src/render/mesh_launcher.hpp"
#include "src/render/running_draw.hpp"

#include <algorithm>
#include <bit>

namespace scoria {
namespace {

/// Calls `visit` with each view of a mask, or with view 0 if it is empty.
template <typename Visit>
void forEachView(uint32_t viewMask, const Visit& visit) {
    for (uint32_t views = std::max(viewMask, 1U); views != 0; views &= views - 1) {
        visit(static_cast<uint32_t>(std::countr_zero(views)));
    }
}

} // namespace

bool hasEarlySideEffects(const GraphicsShaders& shaders) {
    return std::ranges::any_of(shaders.beforeRasterization(), [](const jit::Shader* shader) {
        return shader != nullptr && shader->info().hasSideEffects;
    });
}

DrawSlice::DrawSlice(Team& team, const PassLayout& pass, uint32_t number)
    : team_(team), pass_(pass), firstState_(number * FragmentStates::kTableSize), chunks_(team.engine.routines) {}

void DrawSlice::start() {
    arena_.reset();
    fragments_.emplace(team_, arena_, pass_, states_);
    geometry_.emplace(team_, arena_, pass_);
    draws_.clear();
    states_.clear();
    chunks_.clear();
    clearedAttachments_ = 0;
    usesSubgroups_ = false;
}

void DrawSlice::add(const DrawCall& call, const ActiveCounters& counters, const Streams* streams,
                    FunctionRef<void()> whenFull) {
    if (call.range.isEmpty() || call.state->shaders->vertex == nullptr) {
        return;
    }
    if (Draw* draw = append(*call.state, call.range, counters, streams)) {
        geometry_->plan(*draw, fragments_->samples(), streams);
        try {
            forEachView(pass_.viewMask, [&](uint32_t view) { chunks_.add(*draw, lastDraw(), view, whenFull); });
        } catch (const InterruptedDraw&) {
            throw;
        } catch (const jit::Interrupted&) {
            // The time ran out while it was being cut.
            throw InterruptedDraw(call.state->shaders);
        }
    }
}

void DrawSlice::add(const DrawState& state, const MeshRange& range, const ActiveCounters& counters,
                    const Streams* streams, MeshLauncher& launcher, FunctionRef<void()> whenFull) {
    if (Draw* draw = append(state, {.drawIndex = range.drawIndex}, counters, streams)) {
        geometry_->planMeshes(*draw, fragments_->samples(), streams, launcher.launches());
        forEachView(pass_.viewMask,
                    [&](uint32_t view) { launcher.launch(*draw, range, {lastDraw(), view}, chunks_, whenFull); });
    }
}

Draw* DrawSlice::append(const DrawState& state, const DrawRange& range, const ActiveCounters& counters,
                        const Streams* streams) {
    const bool hasFragments = pass_.grid.count() != 0 && fragments_->plan(state, counters);
    if (!hasFragments && counters.statistics == nullptr && streams == nullptr && !hasEarlySideEffects(*state.shaders)) {
        return nullptr;
    }
    const jit::Shader* fragment = state.shaders->fragment;
    usesSubgroups_ = usesSubgroups_ || (fragment != nullptr && fragment->info().usesSubgroups);
    return &draws_.emplace_back(Draw{.state = state,
                                     .range = range,
                                     .fragmentState = hasFragments ? lastState() : Draw::kNoFragments,
                                     .statistics = counters.statistics});
}

void DrawSlice::addClear(uint32_t attachment, const VkClearValue& value, const VkClearRect& rect) {
    const TileAttachment& target = pass_.attachments[attachment];
    const PixelBounds pixels = intersect(boundsOf(rect.rect), pass_.grid.area);
    if (!target.surface || pixels.isEmpty()) {
        return;
    }
    clearedAttachments_ |= 1U << attachment;
    states_.push_back({.way = way::Clear{attachment, clearBits(attachment, target, value)}});
    for (uint32_t layer = 0; layer < pass_.grid.layers; ++layer) {
        if (pass_.isMultiview() ? (pass_.viewMask >> layer & 1) != 0 : layer - rect.baseArrayLayer < rect.layerCount) {
            chunks_.add(ClearPiece{lastState(), pixels, layer});
        }
    }
}

bool DrawSlice::startsWithLastStateOf(const DrawSlice& before) const {
    if (draws_.empty() || before.draws_.empty() || before.states_.empty()) {
        return false;
    }
    const Draw& first = draws_.front();
    const Draw& last = before.draws_.back();
    return first.fragmentState == firstState_ && last.fragmentState == before.lastState() &&
           states_.front().counters == before.states_.back().counters && treatFragmentsAlike(first.state, last.state);
}

AttachmentUse DrawSlice::use() const {
    const AttachmentUse drawn = fragments_->use();
    return {drawn.read, drawn.written | clearedAttachments_};
}

} // namespace scoria
