// The attachments of one tile, held in cache as planes of words, and the moves between them and image memory.
#pragma once

#include "jit/stages/fragment/tile_resolve.hpp"
#include "scoria/surface.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

/// An attachment over the course of a pass.
struct TileAttachment {
    Surface surface;
    Surface resolveSurface;
    jit::TileResolveRoutine resolve; ///< Null where sample zero is the result.
    TexelBits clearValue = {};
    bool clears = false;
    bool stores = false;
    /// Whether `surface` is the pass's own, and only holds samples between flushes. The attachment is then
    /// `resolveSurface`, and is loaded into every sample. Until the first flush, `surface` has no memory of its own.
    bool isImplicit = false;
    bool isUnrestricted = false; ///< For floating-point depth that may leave the range from 0 to 1.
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
    PixelBounds pixels; ///< Those to draw, which may be a band of rows, counted from the tile's corner.
};

class TileBuffer {
public:
    /// Makes room for the attachments. Nothing is kept.
    void layOut(const TileAttachments& attachments);

    [[nodiscard]] uint32_t* planes(uint32_t attachment) const { return planes_[attachment]; }

    void fill(uint32_t attachment, const Surface& surface, const PixelBounds& pixels, const TexelBits& value) const;
    /// `isFirstVisit` takes an implicit attachment from its image.
    void load(uint32_t attachment, const TileAttachment& from, const TilePlace& place, bool isFirstVisit) const;
    /// Stores as many samples as `surface` has.
    void store(uint32_t attachment, const Surface& surface, const TilePlace& place) const;

private:
    jit::Scratch memory_;
    std::array<uint32_t*, kAttachmentCount> planes_ = {};
};

/// A clear value as a tile holds it.
TexelBits clearBits(uint32_t attachment, const TileAttachment& target, const VkClearValue& value);

/// The nearest depth that `target` can hold. A restricted one has no negative zero and no NaN.
float clampDepth(const TileAttachment& target, float depth);

} // namespace scoria
