#include "src/render/pass_runner.hpp"

#include "src/binning/pixel_bounds.hpp"

#include <algorithm>
#include <utility>

namespace scoria {
namespace {

// Each early flush loads and stores tiles again, and shades what later triangles may hide. A mesh of a million
// triangles takes 33% longer with 4 MiB than with 96, although the records then stay in cache.
constexpr size_t kSmallestBudgetBytes = 96 << 20;
constexpr size_t kLargestBudgetBytes = 192 << 20;
constexpr size_t kBudgetBytesPerWorker = 4 << 20;
/// Room is kept for the chunks that are under way when the flush is called for.
constexpr size_t kChunkBytes = 2 << 20;
/// A chunk of tessellation or geometry shading can take far more, and all stop if they pass the budget by this much.
constexpr size_t kOverrunBytesPerWorker = 12 << 20;
constexpr size_t kLargestOverrunBytes = 96 << 20;
/// They then finish one at a time. To make that rare, only as many run at once as would fit in this at their worst.
constexpr size_t kWorstCaseBytes = 256 << 20;
/// A chunk takes up to kChunkBytes between two looks at the budget, and offsets must reach even then.
constexpr uint32_t kMostChunksAtOnce = 96;
static_assert(kLargestBudgetBytes + kLargestOverrunBytes + kMostChunksAtOnce * kChunkBytes +
                  BinBudget::kLeastRoomBytes <
              BinMemory::kLargestBytes);

/// With at least this share of its tiles touched, a pass runs in the grid's order, which suits image memory.
constexpr uint32_t kDenseShare = 4;

/// Where flushes fall shapes the order of side effects, so a repeatable order needs the same budget everywhere.
size_t budgetedWorkers(const Engine& engine) {
    return engine.settings.repeatable ? 1 : engine.workers.count();
}

} // namespace

PassRunner::PassRunner(Engine& engine, PassWork& work)
    : engine_(engine), work_(work), budgetBytes_(std::clamp(budgetedWorkers(engine) * kBudgetBytesPerWorker,
                                                            kSmallestBudgetBytes, kLargestBudgetBytes)),
      memory_(crew_),
      budget_(memory_, crew_, *this,
              budgetBytes_ + std::min(budgetedWorkers(engine) * kOverrunBytesPerWorker, kLargestOverrunBytes)) {
    for (uint32_t i = 0; i < engine.workers.count(); ++i) {
        workers_.push_back(std::make_unique<Worker>(budget_, directory_, engine));
    }
}

PassRunner::~PassRunner() {
    if (engine_.settings.debug.stats && peakBytes_ != 0) {
        logLine("bin memory peaked at " + std::to_string(peakBytes_ >> 10) + " KiB, of a budget of " +
                std::to_string(budgetBytes_ >> 10) + " KiB");
    }
}

void PassRunner::begin() {
    ++passNumber_;
    threads_ = &engine_.workers;
    const auto caresForFirstVisit = [](const TileAttachment& target) { return target.clears || target.isImplicit; };
    isUnvisited_.assign(std::ranges::any_of(work_.attachments, caresForFirstVisit) ? work_.grid.count() : 0, 1);
}

void PassRunner::run(Flush flush) {
    const uint32_t chunkCount = work_.chunks.count();
    const uint32_t atOnce = work_.chunks.mostAtOnce(std::min(threads_->count(), kMostChunksAtOnce), kWorstCaseBytes);
    std::atomic<uint32_t> next = 0;
    crew_.restartTurns();
    do {
        checkInterruption();
        threads_->forEach(
            std::min(chunkCount - next, atOnce),
            [&](uint32_t, uint32_t worker) {
                // A thread that draws early holds the crew's lock, and may be handed this task while it waits for
                // tiles.
                if (!budget_.isClosed()) {
                    crew_.serve([&] { runChunks(next, workers_[worker]->geometry); });
                }
            },
            "geometry");
        runBackEnd(next < chunkCount ? Flush::Budget : flush, BinEntry::kLastChunk, Keep::Nothing);
        budget_.reset();
    } while (next < chunkCount);
    if (flush == Flush::End) {
        implicitImages_ = {};
    }
}

void PassRunner::runChunks(std::atomic<uint32_t>& next, GeometryWorker& worker) {
    const size_t flushAtBytes = budgetBytes_ - std::min(budgetBytes_ / 2, threads_->count() * kChunkBytes);
    // The budget is checked before a chunk is taken, so those that have run are always the first ones.
    uint32_t chunk = 0;
    while (memory_.usedBytes() < flushAtBytes && !budget_.isClosed() && (chunk = next++) < work_.chunks.count()) {
        worker.run(work_.chunks[chunk], chunk, work_.draws);
        if (work_.chunks.haveFeedback()) {
            worker.writeFeedback();
        }
        memory_.letGrow();
    }
}

size_t PassRunner::drawEarly(uint32_t lastChunk, Keep keep) {
    return runBackEnd(Flush::Budget, lastChunk, keep);
}

size_t PassRunner::runBackEnd(Flush flush, uint32_t lastChunk, Keep keep) {
    for (FragmentState& state : work_.fragmentStates) {
        state.uniforms.binMemory = memory_.at(0);
    }
    if (flush != Flush::End) {
        allocateImplicitImages();
    }
    runTiles({work_.attachments, work_.fragmentStates, memory_, work_.viewMask != 0, flush, lastChunk});
    peakBytes_ = std::max(peakBytes_, memory_.usedBytes());

    directory_.trim();
    size_t laterBytes = 0;
    for (const auto& worker : workers_) {
        GeometryWorker& geometry = worker->geometry;
        geometry.bins().dropUpTo(lastChunk);
        if (geometry.bins().goesPast(lastChunk)) {
            laterBytes = std::max<size_t>(laterBytes, geometry.allocator().end());
        } else if (keep == Keep::Nothing) {
            geometry.allocator().reset();
        }
    }
    memory_.forgetCharges();
    if (keep == Keep::Nothing) {
        memory_.rewind(laterBytes);
    }
    return laterBytes;
}

void PassRunner::allocateImplicitImages() {
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        Surface& surface = work_.attachments[i].surface;
        if (work_.attachments[i].isImplicit && implicitImages_[i] == nullptr) {
            implicitImages_[i] = std::make_unique_for_overwrite<std::byte[]>(surface.layerPitchBytes * surface.layers);
            surface.address = implicitImages_[i].get();
        }
    }
}

void PassRunner::runTiles(const TilePass& pass) {
    const TileGrid& grid = work_.grid;
    const bool runsAll = pass.changesEmptyTile(!isUnvisited_.empty());
    size_t touchedCount = 0;
    for (const auto& worker : workers_) {
        touchedCount += worker->geometry.bins().tilesOpened().size();
    }
    const bool walksGrid = runsAll || touchedCount * kDenseShare >= grid.count();
    touched_.clear();
    for (size_t i = 0; !walksGrid && i < workers_.size(); ++i) {
        const std::span<const TileKey> tiles = workers_[i]->geometry.bins().tilesOpened();
        touched_.insert(touched_.end(), tiles.begin(), tiles.end());
    }
    threads_->forEach(
        walksGrid ? grid.count() : static_cast<uint32_t>(touchedCount),
        [&](uint32_t index, uint32_t worker) {
            runTile(pass, walksGrid ? grid.tileAt(index) : touched_[index], runsAll, *workers_[worker]);
        },
        "tiles");
    if (runsAll) {
        isUnvisited_.clear();
    }
}

void PassRunner::runTile(const TilePass& pass, TileKey tile, bool runsIfEmpty, Worker& worker) {
    if (pass.isMultiview && (work_.viewMask >> tile.layer() & 1) == 0) {
        return;
    }
    checkInterruption();
    worker.lists.clear();
    for (const TileDirectory::Writer* writer = directory_.take(tile); writer != nullptr; writer = writer->next) {
        if (const BinEntry* list = writer->bins->take(tile, pass.lastChunk)) {
            worker.lists.push_back(list);
        }
    }
    if (worker.lists.empty() && !runsIfEmpty) {
        return;
    }
    if (worker.tilesPass != passNumber_) {
        worker.tiles.beginPass(work_.attachments);
        worker.tilesPass = passNumber_;
    }
    const TileGrid& grid = work_.grid;
    const auto left = static_cast<int32_t>(tile.column() * kTileSize);
    const auto top = static_cast<int32_t>(tile.row() * kTileSize);
    const PixelBounds area{grid.area.left - left, grid.area.top - top, grid.area.right - left, grid.area.bottom - top};
    const TilePlace place{left, top, tile.layer(), intersect(area, {0, 0, kTileSize - 1, kTileSize - 1})};
    const bool isFirstVisit = !isUnvisited_.empty() && std::exchange(isUnvisited_[grid.numberOf(tile)], 0) != 0;
    worker.tiles.run(pass, place, worker.lists, isFirstVisit);
}

} // namespace scoria
