// One thread of the back end. It takes a tile from its load operations, through its bins, to its stores and resolves.
#pragma once

#include "src/binning/bin_memory.hpp"
#include "src/tile/coarse_packer.hpp"
#include "src/tile/rasterizer.hpp"
#include "src/tile/tile_buffer.hpp"

namespace scoria {

struct TileVisit;

/// Why the back end runs.
enum class Flush : uint8_t {
    Budget,  ///< Bin memory is full. Tiles with nothing in their bins can wait.
    Barrier, ///< Image memory must be up to date.
    End,     ///< Store operations and resolves apply.
};

/// What all the tiles of one run of the back end share.
struct TilePass {
    uint64_t number; ///< No other pass has it.
    const TileAttachments& attachments;
    const FragmentStates& states;
    const BinMemory& binMemory;
    bool isMultiview = false;
    Flush flush = Flush::End;
    uint32_t lastChunk = BinEntry::kLastChunk; ///< Later ones are left in the lists.

    /// Whether a tile with nothing in its bins has a clear, a store or a resolve to do.
    [[nodiscard]] bool changesEmptyTile(bool isFirstVisit) const;
};

class TileWorker {
public:
    TileWorker(const Settings& settings, const jit::RoutineCache& routines);

    /// `lists` are the tile's bins that are not empty. `isFirstVisit` applies the clears.
    void run(const TilePass& pass, const TilePlace& place, std::span<const BinEntry* const> lists, bool isFirstVisit);

private:
    void layOut(const TileAttachments& attachments);
    void loadAttachments(const TilePass& pass, const TilePlace& place, bool isFirstVisit, bool hasTriangles);
    void storeAttachments(const TilePass& pass, const TilePlace& place, bool isFirstVisit, bool hasTriangles);
    void drawLists(const TilePass& pass, const TilePlace& place);
    const BinEntry* drawRun(const TilePass& pass, RasterTile& tile, const BinEntry* entry);
    uint32_t deferredQueueFor(RasterTile& tile, const FragmentState& state, way::Deferred deferred);
    void shadeDeferred(RasterTile& tile);
    void shadeInOrder(const TilePass& pass, const TilePlace& place, uint32_t attachments);
    void publishQuad(const TilePass& pass, TilePlace place, uint32_t attachments, uint32_t firstWord) const;
    void shade(FragmentQueue& queue);

    const RasterKernels& kernels_;
    const jit::RoutineCache& routines_;
    bool isPlain_;
    uint64_t passNumber_ = 0;            ///< Of the pass that the buffer is laid out for.
    std::vector<const BinEntry*> lists_; ///< Where each has got to.
    TileVisit* visit_ = nullptr;         ///< Null unless a TileLog is kept.
    TileBuffer buffer_;
    jit::Scratch scratch_;
    FragmentWork work_;
    jit::Scratch visibilityMemory_;
    uint32_t* visibility_ = nullptr; ///< All zeros, except while a tile has deferred triangles.
    uint32_t visibilitySamples_ = 0;
    CoarsePacker coarse_;
    FragmentQueue ordered_;
    FragmentQueue disjoint_; ///< A stretch of `ordered_` in which no quad comes twice.
    std::vector<std::unique_ptr<FragmentQueue>> queuePool_;
    std::vector<FragmentQueue*> deferred_ = {nullptr}; ///< By queue number.
};

} // namespace scoria
