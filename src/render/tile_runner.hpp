// Shares out the tiles of a pass. Only those with something to do are run, and each reads only the bins that hold
// something for it. If they are too few for the workers at hand, they are cut into bands of rows.
#pragma once

#include "src/engine/team.hpp"
#include "src/render/pass_layout.hpp"
#include "src/tile/tile_worker.hpp"

#include <optional>

namespace scoria {

/// One thread's share of the back end. All the passes of a queue use the same ones.
struct TileHand {
    explicit TileHand(const Engine& engine) : worker(engine.settings, engine.routines) {}

    TileWorker worker;
    std::vector<const BinEntry*> lists;
};

using TileHands = PerWorker<TileHand>;

class TileRunner {
public:
    TileRunner(const Engine& engine, TileHands& hands, const PassLayout& layout, TileDirectory& directory)
        : engine_(engine), hands_(hands), layout_(layout), directory_(directory) {}

    /// For when the layout is that of a new pass.
    void begin();
    /// Says that the directory has lists for these tiles, which must stay in place until run().
    void addTouched(std::span<const TileKey> tiles);
    /// Takes all lists from the directory.
    void run(Workers& workers, const TilePass& pass, bool mayCutTiles);

private:
    struct Visit {
        TilePlace place;
        bool isFirst;
    };

    struct CutTile {
        Visit visit;
        size_t firstList;
        size_t listCount;
    };

    /// Appends the tile's lists. Gives nothing if the tile has nothing to do.
    std::optional<Visit> take(const TilePass& pass, TileKey tile, bool runsIfEmpty,
                              std::vector<const BinEntry*>& lists);
    void runBands(Workers& workers, const TilePass& pass, uint32_t bandCount);

    const Engine& engine_;
    TileHands& hands_;
    const PassLayout& layout_;
    TileDirectory& directory_;
    std::vector<std::span<const TileKey>> touchedByWorker_;
    size_t touchedCount_ = 0;
    std::vector<TileKey> touched_;
    std::vector<CutTile> cutTiles_;
    std::vector<const BinEntry*> cutLists_;
    /// By tile, for as long as some may still have to be cleared, or loaded into an implicit attachment.
    std::vector<uint8_t> isUnvisited_;
};

} // namespace scoria
