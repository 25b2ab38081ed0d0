#include "src/render/pass_runner.hpp"

#include "src/binning/pixel_bounds.hpp"

#include <algorithm>

namespace scoria {
namespace {

// Each early flush loads and stores tiles again, and shades what later triangles may hide. A mesh of a million
// triangles takes 33% longer with 4 MiB than with 96, although the records then stay in cache.
constexpr size_t kSmallestBudgetBytes = 96 << 20;
constexpr size_t kLargestBudgetBytes = 192 << 20;
constexpr size_t kBudgetBytesPerWorker = 4 << 20;
/// Room is kept for the chunks that are under way when the flush is called for.
constexpr size_t kChunkBytes = 2 << 20;
/// A chunk of tessellation or geometry shading can take far more, so only as many run at once as fit in this.
constexpr size_t kOverrunBytes = BinMemory::kReservedBytes / 2;
static_assert(kLargestBudgetBytes + kOverrunBytes < BinMemory::kReservedBytes);

void runChunk(const PassWork& work, uint32_t chunk, GeometryWorker& worker, FeedbackTurns& turns) {
    try {
        worker.run(work.chunks[chunk], chunk, work.draws);
    } catch (...) {
        turns.abandon();
        throw;
    }
    if (work.chunks.haveFeedback()) {
        worker.writeFeedback(chunk, turns);
    }
}

} // namespace

PassRunner::PassRunner(Engine& engine)
    : engine_(engine), budgetBytes_(std::clamp(engine.workers.count() * kBudgetBytesPerWorker, kSmallestBudgetBytes,
                                               kLargestBudgetBytes)) {
    for (uint32_t i = 0; i < engine.workers.count(); ++i) {
        workers_.push_back(std::make_unique<Worker>(memory_, engine.settings.isa));
    }
}

PassRunner::~PassRunner() {
    if (engine_.settings.debug.stats && peakBytes_ != 0) {
        logLine("bin memory peaked at " + std::to_string(peakBytes_ >> 10) + " KiB, of a budget of " +
                std::to_string(budgetBytes_ >> 10) + " KiB");
    }
}

void PassRunner::begin(const PassWork& work) {
    visited_.assign(work.grid.count(), 0);
    for (const auto& worker : workers_) {
        worker->geometry.bins().beginPass(work.grid);
        worker->tiles.beginPass(work.attachments);
    }
}

void PassRunner::run(PassWork& work, Flush flush) {
    for (FragmentState& state : work.fragmentStates) {
        state.uniforms.binMemory = memory_.at(0);
    }
    const uint32_t chunkCount = work.chunks.count();
    const size_t flushAtBytes = budgetBytes_ - std::min(budgetBytes_ / 2, workers_.size() * kChunkBytes);
    const uint32_t atOnce = work.chunks.mostAtOnce(engine_.workers.count(), kOverrunBytes);
    std::atomic<uint32_t> next = 0;
    FeedbackTurns turns;
    for (;;) {
        engine_.workers.forEach(
            std::min(chunkCount - next, atOnce),
            [&](uint32_t, uint32_t worker) {
                // The budget is checked before a chunk is taken, so those that have run are always the first ones.
                uint32_t chunk = 0;
                while (memory_.usedBytes() < flushAtBytes && (chunk = next++) < chunkCount) {
                    runChunk(work, chunk, workers_[worker]->geometry, turns);
                }
            },
            "geometry");
        if (next >= chunkCount) {
            break;
        }
        runBackEnd(work, Flush::Budget);
    }
    runBackEnd(work, flush);
}

void PassRunner::runBackEnd(const PassWork& work, Flush flush) {
    const TilePass pass{work.attachments, work.fragmentStates, memory_, work.viewMask != 0, flush};
    engine_.workers.forEach(
        work.grid.count(), [&](uint32_t tile, uint32_t worker) { runTile(work, pass, tile, *workers_[worker]); },
        "tiles");
    peakBytes_ = std::max(peakBytes_, memory_.usedBytes());
    memory_.reset();
    for (const auto& worker : workers_) {
        worker->geometry.forgetBinMemory();
    }
}

void PassRunner::runTile(const PassWork& work, const TilePass& pass, uint32_t tile, Worker& worker) {
    const TileGrid& grid = work.grid;
    const uint32_t layer = tile / (grid.columns * grid.rows);
    if (pass.isMultiview && (work.viewMask >> layer & 1) == 0) {
        return;
    }
    engine_.routines.checkInterruption();
    worker.lists.clear();
    for (const auto& producer : workers_) {
        if (const BinEntry* list = producer->geometry.bins().take(tile)) {
            worker.lists.push_back(list);
        }
    }
    if (worker.lists.empty() && pass.flush == Flush::Budget) {
        return;
    }
    const auto left = static_cast<int32_t>((grid.firstColumn + tile % grid.columns) * kTileSize);
    const auto top = static_cast<int32_t>((grid.firstRow + tile / grid.columns % grid.rows) * kTileSize);
    const PixelBounds area{grid.area.left - left, grid.area.top - top, grid.area.right - left, grid.area.bottom - top};
    const TilePlace place{left, top, layer, intersect(area, {0, 0, kTileSize - 1, kTileSize - 1})};
    worker.tiles.run(pass, place, worker.lists, visited_[tile] == 0);
    visited_[tile] = 1;
}

} // namespace scoria
