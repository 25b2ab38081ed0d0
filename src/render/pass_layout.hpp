// What a render pass draws to. Planners on any thread read it, so it changes only while none is at work.
#pragma once

#include "src/binning/bins.hpp"
#include "src/state/render_targets.hpp"
#include "src/tile/tile_buffer.hpp"

namespace scoria {

class RoutineFinder;

struct PassLayout {
    PassLayout() = default;
    explicit PassLayout(const RenderTargets& targets);

    /// With `sumsExactly`, the order of a pixel's samples does not show in their average.
    void findResolves(RoutineFinder& routines, bool sumsExactly);

    [[nodiscard]] bool isMultiview() const { return viewMask != 0; }
    [[nodiscard]] bool clears() const;

    TileGrid grid;
    uint32_t viewMask = 0;
    TileAttachments attachments;
    RateAttachment shadingRates;
    std::array<VkResolveModeFlagBits, kAttachmentCount> resolveModes = {};
};

} // namespace scoria
