#include "src/render/fragment_planner.hpp"

#include "jit/stages/fragment_stage.hpp"
#include "src/geometry/draw.hpp"

#include <algorithm>
#include <cmath>

namespace scoria {
namespace {

DepthRange depthBoundsOf(const DepthStencilState& tests, const TileAttachment& depth) {
    if (!depth.isUnrestricted && (tests.minDepthBounds > 1 || tests.maxDepthBounds < 0)) {
        return {.low = 1, .high = 0};
    }
    return {clampDepth(depth, tests.minDepthBounds), clampDepth(depth, tests.maxDepthBounds)};
}

/// Whether only rounding can take a fragment's depth out of its viewport's range.
bool staysInViewport(const DrawState& state) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    const jit::Shader* shader = state.shaders->fragment;
    return rasterization.depthClip && !rasterization.depthBias.enable &&
           (shader == nullptr || !shader->info().writes(jit::BuiltIn::FragDepth));
}

} // namespace

uint32_t FragmentPlanner::plan(const DrawState& state, const ActiveCounters& counters) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    // Only a geometry shader can emit to a stream other than the first.
    if (rasterization.rasterizerDiscard ||
        (rasterization.rasterizationStream != 0 && state.shaders->geometry == nullptr)) {
        return Draw::kNoFragments;
    }
    const jit::Shader* shader = state.shaders->fragment;
    const bool planChanged = state.fixedFunction != last_.fixedFunction || shader != shader_.shader ||
                             counters != plan_.state.counters || drawsSmoothLines(state) != plan_.key.smoothsLines;
    const bool shaderChanged = shader_.update(resources_.engine, shader, state.bindings.descriptorSets);
    if (planChanged) {
        replan(state, counters);
    }
    if ((planChanged || shaderChanged) && plan_.hasEffect && plan_.state.mode != FragmentState::Mode::DepthOnly) {
        findRoutine(state);
    }
    const bool rangesChanged = planChanged || state.viewports.data() != last_.viewports.data() ||
                               state.viewports.size() != last_.viewports.size();
    if (rangesChanged) {
        plan_.state.uniforms.depthRanges = depthRanges(state);
    }
    const bool bindingsChanged =
        plan_.runsShader &&
        ((shader->info().readsDescriptors && state.bindings.descriptorSets != last_.bindings.descriptorSets) ||
         (shader->info().readsPushConstants && state.bindings.pushConstants != last_.bindings.pushConstants));
    last_ = state;
    if (!plan_.hasEffect) {
        return Draw::kNoFragments;
    }
    if (rangesChanged || shaderChanged || bindingsChanged || states_.size() != statesAfterLast_) {
        plan_.state.uniforms.shader = resources_.shaderUniforms(state.bindings);
        states_.push_back(plan_.state);
        statesAfterLast_ = states_.size();
    }
    return static_cast<uint32_t>(states_.size() - 1);
}

void FragmentPlanner::replan(const DrawState& state, const ActiveCounters& counters) {
    plan_ = planFragments(state, attachments_, counters, resources_.engine.settings.debug.plain);
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        attachments_[i].isRead |= (plan_.readAttachments >> i & 1) != 0;
        attachments_[i].isWritten |= (plan_.writtenAttachments >> i & 1) != 0;
    }
    const DepthStencilState& tests = state.fixedFunction->depthStencil;
    FragmentUniforms& uniforms = plan_.state.uniforms;
    std::ranges::copy(state.fixedFunction->blend.constants, uniforms.blendConstants);
    uniforms.front = {tests.front.compareMask, tests.front.writeMask, tests.front.reference};
    uniforms.back = {tests.back.compareMask, tests.back.writeMask, tests.back.reference};
    uniforms.depthBounds = depthBoundsOf(tests, attachments_[kDepthAttachment]);
}

void FragmentPlanner::findRoutine(const DrawState& state) {
    const jit::Shader* shader = plan_.runsShader ? shader_.shader : nullptr;
    const Hash key = keyOf(RoutineKind::Fragment).with(shader != nullptr ? shader_.hash : Hash{}).with(plan_.key);
    const auto build = [&] {
        return jit::buildFragmentRoutine(shader, shader_.descriptorKeys, resources_.layoutFor(shader), plan_.key);
    };
    plan_.state.routine = resources_.routine(key, build, state.shaders);
}

const DepthRange* FragmentPlanner::depthRanges(const DrawState& state) {
    static constexpr std::array<DepthRange, kMaxViewports> kZeroToOne = {};
    const TileAttachment& depth = attachments_[kDepthAttachment];
    const bool clamps =
        state.fixedFunction->rasterization.depthClamp || (depth.isUnrestricted && staysInViewport(state));
    if (!clamps && !depth.isUnrestricted) {
        return kZeroToOne.data();
    }
    auto& ranges = *resources_.arena.copy(kZeroToOne);
    if (!clamps) {
        ranges.fill({-INFINITY, INFINITY});
        return ranges.data();
    }
    for (size_t i = 0; i < std::min(state.viewports.size(), ranges.size()); ++i) {
        const VkViewport& viewport = state.viewports[i].viewport;
        const auto [low, high] =
            std::minmax({clampDepth(depth, viewport.minDepth), clampDepth(depth, viewport.maxDepth)});
        ranges[i] = {low, high};
    }
    return ranges.data();
}

} // namespace scoria
