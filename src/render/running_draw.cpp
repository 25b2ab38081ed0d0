#include "src/render/running_draw.hpp"

#include "src/render/pass_work.hpp"

namespace scoria {

InterruptedDraw findRunningDraw(const PassWork& work, const jit::Interrupted& interrupted) {
    const auto sizeOf = [](const Draw& draw) { return draw.range.vertexCount(); };
    const Draw* largest = nullptr;
    for (const auto& slice : work.slices()) {
        for (const Draw& draw : slice->draws()) {
            const bool hasFragments = draw.fragmentState != Draw::kNoFragments;
            if (interrupted.argument0 == &draw.uniforms ||
                (hasFragments && interrupted.argument0 == &work.states()[draw.fragmentState].uniforms)) {
                return InterruptedDraw(draw.state.shaders);
            }
            largest = largest == nullptr || sizeOf(draw) > sizeOf(*largest) ? &draw : largest;
        }
    }
    // No shader was running, so the time went into culling or coverage, which grow with the size of a draw.
    return InterruptedDraw(largest != nullptr ? largest->state.shaders : nullptr);
}

} // namespace scoria
