#include "src/render/running_draw.hpp"

#include "src/render/pass_runner.hpp"

#include <algorithm>

namespace scoria {

InterruptedDraw findRunningDraw(const PassWork& work, const jit::Interrupted& interrupted) {
    auto found = std::ranges::find_if(work.draws, [&](const Draw& draw) {
        return interrupted.argument0 == &draw.uniforms ||
               (draw.fragmentState < work.fragmentStates.size() &&
                interrupted.argument0 == &work.fragmentStates[draw.fragmentState].uniforms);
    });
    // No shader was running, so the time went into culling or coverage, which grow with the size of a draw.
    if (found == work.draws.end()) {
        found = std::ranges::max_element(
            work.draws, {}, [](const Draw& draw) { return uint64_t{draw.range.count} * draw.range.instanceCount; });
    }
    return InterruptedDraw(found != work.draws.end() ? found->state.shaders : nullptr);
}

} // namespace scoria
