// Cuts draws into pieces, and groups the pieces into the chunks that workers take. Large draws are split;
// small draws share a chunk, and small instances share a piece. The cuts never depend on the number of workers.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/geometry/draw.hpp"

#include <vector>

namespace scoria {

/// A run of a draw's vertices or indices, for some of its instances, in one view. Positions count from the draw's
/// first. A run starts at the first vertex of a primitive, so the runs of a strip overlap.
/// In a mesh draw, the positions are workgroups, and the one instance is the number of their launch.
struct Piece {
    uint32_t draw = 0;
    uint32_t view = 0;
    uint32_t firstInstance = 0; ///< Counted from the draw's.
    uint32_t instanceCount = 0;
    uint32_t begin = 0;
    uint32_t end = 0;
    uint32_t stripStart = 0;     ///< Where the strip or fan that the run starts in began.
    uint32_t firstPrimitive = 0; ///< The number of primitives before it in the instance.
    uint32_t repeatedCount = 0;  ///< How many of its positions the run before it had too.

    [[nodiscard]] bool startsInsideStrip() const { return begin != stripStart; }
    /// Whether its first primitive is an odd one of its strip, where each takes `step` more positions.
    [[nodiscard]] bool startsOdd(uint32_t step) const {
        return startsInsideStrip() && (begin - stripStart) / step % 2 != 0;
    }
};

/// A rectangle of vkCmdClearAttachments, which is binned in order with the triangles.
struct ClearPiece {
    uint32_t fragmentState = 0;
    PixelBounds pixels;
    uint32_t layer = 0;
};

class Chunks {
public:
    struct Chunk {
        std::span<const Piece> pieces;
        std::span<const ClearPiece> clears; ///< A chunk has pieces or clears, never both.
    };

    /// Cutting a draw ends with jit::Interrupted if `routines` are interrupted.
    explicit Chunks(const jit::RoutineCache& routines) : routines_(routines) {}

    /// `whenFull` must run the chunks and call clear(). It is called as often as a huge draw needs.
    void add(const Draw& draw, uint32_t drawNumber, uint32_t view, FunctionRef<void()> whenFull);
    /// Cuts up a whole launch of mesh workgroups, each of which is as much work as `weight` vertices.
    void addMeshes(const Piece& launch, uint32_t weight, FunctionRef<void()> whenFull);
    void add(const ClearPiece& clear);
    void clear();

    [[nodiscard]] uint32_t count() const { return static_cast<uint32_t>(ends_.size()); }
    [[nodiscard]] size_t pieceCount() const { return pieces_.size() + clears_.size(); }
    [[nodiscard]] bool haveFeedback() const { return haveFeedback_; }
    /// By chunk, up to the last with a StagePlan: the most bin memory that its stages can fill.
    [[nodiscard]] std::span<const uint64_t> binBytes() const { return binBytes_; }
    [[nodiscard]] Chunk operator[](uint32_t chunk) const;

private:
    struct End {
        uint32_t piece = 0;
        uint32_t clear = 0;
    };

    /// Each vertex of the piece takes the room of `weight`.
    void push(const Piece& piece, uint32_t weight, bool joinsChunk, FunctionRef<void()> whenFull);

    const jit::RoutineCache& routines_;
    std::vector<Piece> pieces_;
    std::vector<ClearPiece> clears_;
    std::vector<End> ends_;
    std::vector<uint64_t> binBytes_;
    std::vector<Piece> runs_;  ///< Of one instance, unless they are too many to keep.
    uint32_t roomInChunk_ = 0; ///< In vertices.
    bool haveFeedback_ = false;
};

} // namespace scoria
