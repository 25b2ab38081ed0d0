// The vector kernels of the back end: coverage and early tests in 4×4 blocks, and the packing of what is visible into
// fragment lists. They are built for each instruction set, and give the same results on all.
#pragma once

#include "src/binning/bins.hpp"
#include "src/tile/fragment_state.hpp"

namespace scoria {

/// Fragments that wait for the routine of one state.
struct FragmentQueue {
    FragmentList list;
    const FragmentState* state = nullptr;
    bool mixesQuads = false; ///< As its state does, if that is deferred.
};

/// A visibility buffer has a plane for each sample. A word is zero, or holds a triangle as a FragmentList does, with
/// the number of its queue, which is never zero, in the bits above.
inline constexpr uint32_t kMaxDeferredQueues = 1U << (32 - FragmentList::kTriangleBits);

struct RasterTile {
    const TriangleRecord* records = nullptr;
    int32_t left = 0;
    int32_t top = 0;
    // The rows of the tile that are drawn, both ends included.
    uint8_t firstRow = 0;
    uint8_t lastRow = kTileSize - 1;
    uint32_t* depth = nullptr;
    uint32_t* stencil = nullptr;
    uint32_t* visibility = nullptr;
    uint64_t samplesPassed = 0;
    /// The rows of blocks that the visibility buffer has triangles in: for each, a bit for each block.
    std::array<uint16_t, kTileSize / 4> visibleBlocks = {};
    bool isPlain = false; ///< Whether every triangle, block and batch goes the general way.
    /// Must shade a queue whose list is whole batches, and empty it.
    FunctionRef<void(FragmentQueue&)> shade;
};

struct RasterKernels {
    /// Rasterizes entries for as long as they are triangles of state number `stateNumber`, and gives the next.
    /// A deferred state marks the visibility buffer with `queueNumber`; an ordered one fills `queue`.
    const BinEntry* (*rasterize)(RasterTile& tile, const BinEntry* entry, uint32_t stateNumber, FragmentQueue& queue,
                                 uint32_t queueNumber);
    /// Moves all that is in the visibility buffer to the queues.
    void (*queueVisible)(RasterTile& tile, uint32_t samples, FragmentQueue* const* queues);
    /// Shades what is left in a queue.
    void (*drain)(RasterTile& tile, FragmentQueue& queue);
};

const RasterKernels& rasterKernels(Target target);

} // namespace scoria
