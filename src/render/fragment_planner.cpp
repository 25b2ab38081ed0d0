#include "src/render/fragment_planner.hpp"
#include "src/render/shading_rate.hpp"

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

bool readsTheSame(const jit::ShaderInfo& shader, const ShaderBindings& a, const ShaderBindings& b) {
    return (!shader.readsDescriptors || a.descriptorSets == b.descriptorSets) &&
           (shader.pushConstantBytes == 0 || a.pushConstants == b.pushConstants);
}

} // namespace

bool treatFragmentsAlike(const DrawState& a, const DrawState& b) {
    const jit::Shader* shader = a.shaders->fragment;
    return a.makesPrimitivesLike(b) && (shader == nullptr || readsTheSame(shader->info(), a.bindings, b.bindings));
}

bool FragmentPlanner::plan(const DrawState& state, const ActiveCounters& counters) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    // Only a geometry shader can emit to a stream other than the first.
    if (rasterization.rasterizerDiscard ||
        (rasterization.rasterizationStream != 0 && state.shaders->geometry == nullptr)) {
        return false;
    }
    const jit::Shader* shader = state.shaders->fragment;
    const bool planChanged = state.fixedFunction != last_.fixedFunction || shader != shader_.shader() ||
                             counters != plan_.state.counters || drawsSmoothLines(state) != plan_.key.smoothsLines ||
                             hasPrimitiveRate(state) != plan_.key.hasPrimitiveRate;
    const bool shaderChanged = shader_.update(team_, shader, state.bindings.descriptorSets);
    if (planChanged) {
        replan(state, counters);
    }
    if ((planChanged || shaderChanged) && plan_.hasEffect && plan_.state.takes<way::TestsOnly>() == nullptr) {
        const jit::FragmentRoutineKey key = {plan_.runsShader ? shader_.variant() : jit::ShaderVariant(), plan_.key};
        plan_.state.routine = team_.member().routines.find(key, state.shaders->codeStore);
    }
    const bool rangesChanged = planChanged || !state.hasViewportsOf(last_);
    if (rangesChanged) {
        plan_.state.uniforms.depthRanges = depthRanges(state);
    }
    const bool bindingsChanged = plan_.runsShader && !readsTheSame(shader->info(), state.bindings, last_.bindings);
    last_ = state;
    if (!plan_.hasEffect) {
        return false;
    }
    if (rangesChanged || shaderChanged || bindingsChanged || states_.size() != statesAfterLast_) {
        plan_.state.uniforms.shader = team_.uniformsOf(state.bindings);
        states_.push_back(plan_.state);
        statesAfterLast_ = states_.size();
    }
    return true;
}

void FragmentPlanner::replan(const DrawState& state, const ActiveCounters& counters) {
    plan_ = planFragments(state, attachments_, rates_, counters, team_.engine.settings);
    use_.read |= plan_.readAttachments;
    use_.written |= plan_.writtenAttachments;
    const DepthStencilState& tests = state.fixedFunction->depthStencil;
    FragmentUniforms& uniforms = plan_.state.uniforms;
    std::ranges::copy(state.fixedFunction->blend.constants, uniforms.blendConstants);
    uniforms.front = {tests.front.compareMask, tests.front.writeMask, tests.front.reference};
    uniforms.back = {tests.back.compareMask, tests.back.writeMask, tests.back.reference};
    uniforms.depthBounds = depthBoundsOf(tests, attachments_[kDepthAttachment]);
}

const DepthRange* FragmentPlanner::depthRanges(const DrawState& state) {
    static constexpr std::array<DepthRange, kMaxViewports> kZeroToOne = {};
    const TileAttachment& depth = attachments_[kDepthAttachment];
    const bool clamps =
        state.fixedFunction->rasterization.depthClamp || (depth.isUnrestricted && staysInViewport(state));
    if (!clamps && !depth.isUnrestricted) {
        return kZeroToOne.data();
    }
    auto& ranges = *arena_.copy(kZeroToOne);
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
