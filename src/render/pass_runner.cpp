#include "src/render/pass_runner.hpp"

#include "base/settings/log.hpp"
#include "src/image/surfaces.hpp"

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

std::atomic<uint64_t> passCount = 0;

/// Where flushes fall shapes the order of side effects, so a repeatable order needs the same budget everywhere.
size_t budgetedWorkers(Team& team) {
    return team.workersForWrites().count();
}

} // namespace

PassRunner::PassRunner(Team& team, TileHands& hands, PassLayout& layout, const PassWork& work)
    : team_(team), layout_(layout), work_(work), budgetBytes_(std::clamp(budgetedWorkers(team) * kBudgetBytesPerWorker,
                                                                         kSmallestBudgetBytes, kLargestBudgetBytes)),
      memory_(crew_),
      budget_(memory_, crew_, *this,
              budgetBytes_ + std::min(budgetedWorkers(team) * kOverrunBytesPerWorker, kLargestOverrunBytes)),
      geometry_(team.workers.count()), tiles_(team.engine, hands, layout, directory_) {
    if (team.engine.settings.debug.stats) {
        peakReport_.emplace([this] {
            if (peakBytes_ != 0) {
                logLine("bin memory peaked at " + std::to_string(peakBytes_ >> 10) + " KiB, of a budget of " +
                        std::to_string(budgetBytes_ >> 10) + " KiB");
            }
        });
    }
}

PassRunner::~PassRunner() = default;

void PassRunner::begin(TileGate gate) {
    gate_ = std::move(gate);
    passNumber_ = ++passCount;
    threads_ = &team_.workers;
    tiles_.begin();
}

void PassRunner::run(Flush flush) {
    noteAttachmentUse();
    const uint32_t chunkCount = work_.chunkCount();
    const uint32_t atOnce = work_.mostAtOnce(std::min(threads_->count(), kMostChunksAtOnce), kWorstCaseBytes);
    const bool hasFeedback = work_.hasFeedback();
    std::atomic<uint32_t> next = 0;
    crew_.restartTurns();
    do {
        checkInterruption();
        const auto serve = [&](uint32_t /*member*/) { crew_.serve([&] { runChunks(next, hasFeedback); }); };
        threads_->forEach(std::min(chunkCount - next, atOnce), serve, "geometry");
        runBackEnd(next < chunkCount ? Flush::Budget : flush, BinEntry::kLastChunk, Keep::Nothing);
        budget_.reset();
    } while (next < chunkCount);
    if (flush == Flush::End) {
        implicitImages_ = {};
    }
}

void PassRunner::noteAttachmentUse() {
    AttachmentUse all;
    for (const auto& slice : work_.slices()) {
        all.read |= slice->use().read;
        all.written |= slice->use().written;
    }
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        layout_.attachments[i].isRead |= (all.read >> i & 1) != 0;
        layout_.attachments[i].isWritten |= (all.written >> i & 1) != 0;
    }
}

void PassRunner::runChunks(std::atomic<uint32_t>& next, bool hasFeedback) {
    GeometryWorker& worker = geometry_.own(budget_, directory_);
    const size_t flushAtBytes = budgetBytes_ - std::min(budgetBytes_ / 2, threads_->count() * kChunkBytes);
    // The budget is checked before a chunk is taken, so those that have run are always the first ones.
    uint32_t number = 0;
    while (memory_.usedBytes() < flushAtBytes && !budget_.isClosed() && (number = next++) < work_.chunkCount()) {
        const PassWork::Chunk chunk = work_.chunk(number);
        worker.run(chunk.contents, number, chunk.draws);
        if (hasFeedback) {
            worker.writeFeedback();
        }
        memory_.letGrow();
    }
}

size_t PassRunner::drawEarly(uint32_t lastChunk, Keep keep) {
    return runBackEnd(Flush::Budget, lastChunk, keep);
}

size_t PassRunner::runBackEnd(Flush flush, uint32_t lastChunk, Keep keep) {
    gate_();
    if (flush != Flush::End) {
        allocateImplicitImages();
    }
    geometry_.forEach([&](GeometryWorker& worker) { tiles_.addTouched(worker.bins().tilesOpened()); });
    // Which fragments share a batch depends on where a tile is cut, and so on what else the workers have to do.
    const bool mayCutTiles = !work_.usesSubgroups() && !team_.engine.settings.debug.plain;
    tiles_.run(*threads_,
               {passNumber_, layout_.attachments, work_.states(), memory_, layout_.isMultiview(), flush, lastChunk},
               mayCutTiles);
    peakBytes_.store(std::max(peakBytes_.load(), memory_.usedBytes()), std::memory_order_relaxed);

    directory_.trim();
    size_t laterBytes = 0;
    geometry_.forEach([&](GeometryWorker& worker) {
        worker.bins().dropUpTo(lastChunk);
        if (worker.bins().goesPast(lastChunk)) {
            laterBytes = std::max<size_t>(laterBytes, worker.allocator().end());
        } else if (keep == Keep::Nothing) {
            worker.allocator().reset();
        }
    });
    memory_.forgetCharges();
    if (keep == Keep::Nothing) {
        memory_.rewind(laterBytes);
    }
    return laterBytes;
}

void PassRunner::allocateImplicitImages() {
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        Surface& surface = layout_.attachments[i].surface;
        if (layout_.attachments[i].isImplicit && implicitImages_[i] == nullptr) {
            implicitImages_[i] = std::make_unique_for_overwrite<std::byte[]>(spannedBytes(surface));
            surface.address = implicitImages_[i].get();
        }
    }
}

} // namespace scoria
