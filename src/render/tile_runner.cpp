#include "src/render/tile_runner.hpp"

#include "src/binning/pixel_bounds.hpp"
#include "src/system/home_ranges.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace scoria {
namespace {

/// With at least this share of its tiles touched, a pass runs in the grid's order, which suits image memory.
constexpr uint32_t kDenseShare = 4;
/// So many tasks keep a worker busy to the end, though they differ in cost.
constexpr uint32_t kTasksPerWorker = 4;
/// Each band goes through all its tile's triangles, and takes whole rows of blocks.
constexpr uint32_t kMaxBands = 8;
static_assert(kTileSize / kMaxBands % 4 == 0);

uint32_t bandsFor(uint32_t tileCount, uint32_t spareCount) {
    const uint32_t wantedCount = spareCount != 0 ? (spareCount + 1) * kTasksPerWorker : 0;
    return std::min(std::bit_ceil((wantedCount + tileCount - 1) / tileCount), kMaxBands);
}

} // namespace

void TileRunner::begin() {
    const auto caresForFirstVisit = [](const TileAttachment& target) { return target.clears || target.isImplicit; };
    isUnvisited_.assign(std::ranges::any_of(layout_.attachments, caresForFirstVisit) ? layout_.grid.count() : 0, 1);
}

void TileRunner::addTouched(std::span<const TileKey> tiles) {
    touchedByWorker_.push_back(tiles);
    touchedCount_ += tiles.size();
}

void TileRunner::run(Workers& workers, const TilePass& pass, bool mayCutTiles) {
    const TileGrid& grid = layout_.grid;
    const bool runsAll = pass.changesEmptyTile(!isUnvisited_.empty());
    const auto touchedCount = static_cast<uint32_t>(std::exchange(touchedCount_, 0));
    const bool walksGrid = runsAll || size_t{touchedCount} * kDenseShare >= grid.count();
    touched_.clear();
    for (size_t i = 0; !walksGrid && i < touchedByWorker_.size(); ++i) {
        touched_.insert(touched_.end(), touchedByWorker_[i].begin(), touchedByWorker_[i].end());
    }
    touchedByWorker_.clear();
    const uint32_t count = walksGrid ? grid.count() : touchedCount;
    const auto tileAt = [&](uint32_t index) { return walksGrid ? grid.tileAt(index) : touched_[index]; };

    const uint32_t bandCount = mayCutTiles && touchedCount != 0 ? bandsFor(count, workers.spareCount()) : 1;
    if (bandCount == 1) {
        HomeRanges homes(count, workers.count());
        const auto runTile = [&](uint32_t /*task*/) {
            const uint32_t index = homes.take(WorkerPool::ownNumber());
            TileHand& hand = hands_.own(engine_);
            hand.lists.clear();
            if (const std::optional<Visit> visit = take(pass, tileAt(index), runsAll, hand.lists)) {
                hand.worker.run(pass, visit->place, hand.lists, visit->isFirst);
            }
        };
        workers.forEach(count, runTile, "tiles");
    } else {
        cutTiles_.clear();
        cutLists_.clear();
        for (uint32_t index = 0; index < count; ++index) {
            const size_t firstList = cutLists_.size();
            if (const std::optional<Visit> visit = take(pass, tileAt(index), runsAll, cutLists_)) {
                cutTiles_.push_back({*visit, firstList, cutLists_.size() - firstList});
            }
        }
        runBands(workers, pass, bandCount);
    }
    if (runsAll) {
        isUnvisited_.clear();
    }
}

void TileRunner::runBands(Workers& workers, const TilePass& pass, uint32_t bandCount) {
    const auto runBand = [&](uint32_t index) {
        const CutTile& tile = cutTiles_[index / bandCount];
        const auto rows = static_cast<int32_t>(kTileSize / bandCount);
        const auto top = static_cast<int32_t>(index % bandCount) * rows;
        TilePlace place = tile.visit.place;
        place.pixels = intersect(place.pixels, {0, top, kTileSize - 1, top + rows - 1});
        if (!place.pixels.isEmpty()) {
            hands_.own(engine_).worker.run(pass, place, std::span(cutLists_).subspan(tile.firstList, tile.listCount),
                                           tile.visit.isFirst);
        }
    };
    workers.forEach(static_cast<uint32_t>(cutTiles_.size()) * bandCount, runBand, "tiles");
}

std::optional<TileRunner::Visit> TileRunner::take(const TilePass& pass, TileKey tile, bool runsIfEmpty,
                                                  std::vector<const BinEntry*>& lists) {
    if (layout_.isMultiview() && (layout_.viewMask >> tile.layer() & 1) == 0) {
        return std::nullopt;
    }
    engine_.routines.checkInterruption();
    const size_t countBefore = lists.size();
    for (const TileDirectory::Writer* writer = directory_.take(tile); writer != nullptr; writer = writer->next) {
        if (const BinEntry* list = writer->bins->take(tile, pass.lastChunk)) {
            lists.push_back(list);
        }
    }
    if (lists.size() == countBefore && !runsIfEmpty) {
        return std::nullopt;
    }
    const TileGrid& grid = layout_.grid;
    const auto left = static_cast<int32_t>(tile.column() * kTileSize);
    const auto top = static_cast<int32_t>(tile.row() * kTileSize);
    const PixelBounds area{grid.area.left - left, grid.area.top - top, grid.area.right - left, grid.area.bottom - top};
    return Visit{{left, top, tile.layer(), intersect(area, {0, 0, kTileSize - 1, kTileSize - 1})},
                 !isUnvisited_.empty() && std::exchange(isUnvisited_[grid.numberOf(tile)], 0) != 0};
}

} // namespace scoria
