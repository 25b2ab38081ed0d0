// Decides how a draw's fragments are handled: which tests the rasterizer can run early, whether shading can wait for
// visibility, and what is left for the fragment routine.
#pragma once

#include "base/settings/settings.hpp"
#include "jit/shader/shader.hpp"
#include "jit/stages/fragment/fragment_key.hpp"
#include "src/state/graphics_state.hpp"
#include "src/tile/tile_buffer.hpp"

namespace scoria {

struct FragmentPlan {
    FragmentState state; ///< Less its routine and uniforms.
    jit::FragmentKey key;
    bool runsShader = false;
    bool hasEffect = false;
    // A bit for each attachment.
    uint32_t readAttachments = 0;
    uint32_t writtenAttachments = 0;
};

/// Of each primitive that the last shader before rasterization makes.
uint32_t rasterizedCorners(const DrawState& state);
bool drawsSmoothLines(const DrawState& state);

/// With the `plain` setting, the routine does all the work, in the order that the specification gives.
FragmentPlan planFragments(const DrawState& draw, const TileAttachments& attachments, const RateAttachment& rates,
                           const ActiveCounters& counters, const Settings& settings);

} // namespace scoria
