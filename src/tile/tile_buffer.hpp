// The attachments of one tile, held in cache as planes of words, and the moves between them and image memory.
#pragma once

#include "scoria/surface.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

/// An attachment over the course of a pass.
struct TileAttachment {
    Surface surface;
    Surface resolveSurface;
    jit::Routine* resolve = nullptr; ///< Null where sample zero is the result.
    TexelBits clearValue = {};
    bool clears = false;
    bool stores = false;
    // What the pass has done to it so far.
    bool isRead = false;
    bool isWritten = false;
};

using TileAttachments = std::array<TileAttachment, kAttachmentCount>;

/// A tile's place in the attachments.
struct TilePlace {
    int32_t left = 0;
    int32_t top = 0;
    uint32_t layer = 0;
    PixelBounds pixels; ///< Those inside the render area, counted from the tile's corner.
};

class TileBuffer {
public:
    /// Makes room for the attachments. Nothing is kept.
    void layOut(const TileAttachments& attachments);

    [[nodiscard]] uint32_t* planes(uint32_t attachment) const { return planes_[attachment]; }

    void fill(uint32_t attachment, const Surface& surface, const PixelBounds& pixels, const TexelBits& value) const;
    void load(uint32_t attachment, const Surface& surface, const TilePlace& place) const;
    /// Stores as many samples as `surface` has.
    void store(uint32_t attachment, const Surface& surface, const TilePlace& place) const;

private:
    jit::Scratch memory_;
    std::array<uint32_t*, kAttachmentCount> planes_ = {};
};

/// A clear value as a tile holds it.
TexelBits clearBits(uint32_t attachment, VkFormat format, const VkClearValue& value);

} // namespace scoria
