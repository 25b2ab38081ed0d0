// Adds one render pass to a PixelHistory. It keeps a copy of each attachment, and after each draw compares the tiles
// that the draw touched. So the attachments' memory must be up to date at every call.
#pragma once

#include "src/inspect/pixel_history.hpp"
#include "src/state/render_targets.hpp"
#include "src/tile/tile_log.hpp"

namespace scoria {

/// The render area of one of a pass's surfaces, in the layers that the pass has.
Surface areaOf(const RenderTargets& targets, const Surface& surface);

class PassHistory {
public:
    /// For when the load operations are done. `pass` has the labels.
    PassHistory(PixelHistory& history, const RenderTargets& targets, records::Writer pass);

    void noteDraw(records::Writer draw, const std::deque<TileVisit>& visits);
    void noteClear(records::Writer clear, const VkClearAttachment& attachment, const VkClearRect& rect);
    void noteResolves();

private:
    struct Watched {
        const Attachment* attachment;
        Surface area;
        bool isColor;
        Surface copy;
        std::unique_ptr<std::byte[]> memory;
    };

    /// Calls `visit` with the address of each texel of a part of the attachment, its x and y, and whether it changed.
    template <typename Visit>
    void compare(Watched& watched, VkRect2D rect, uint32_t layer, const Visit& visit);

    PixelHistory& history_;
    const RenderTargets& targets_;
    records::Writer pass_;
    std::vector<Watched> watched_;
};

} // namespace scoria
