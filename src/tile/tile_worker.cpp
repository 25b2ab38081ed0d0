#include "src/tile/tile_worker.hpp"

#include "src/binning/pixel_bounds.hpp"
#include "src/tile/tile_log.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <numeric>
#include <utility>

namespace scoria {
namespace {

bool resolvesNow(const TilePass& pass, const TileAttachment& attachment) {
    if (attachment.isImplicit) {
        const bool isWanted = pass.flush == Flush::Barrier || (pass.flush == Flush::End && attachment.stores);
        return isWanted && (attachment.clears || attachment.isWritten);
    }
    return pass.flush == Flush::End && attachment.resolveSurface;
}

bool storesNow(const TilePass& pass, const TileAttachment& attachment, bool isFirstVisit, bool hasTriangles) {
    const bool hasChanged =
        (isFirstVisit && (attachment.clears || attachment.isImplicit)) || (hasTriangles && attachment.isWritten);
    return hasChanged && ((attachment.stores && !attachment.isImplicit) || pass.flush != Flush::End);
}

uint64_t takeSum(std::span<uint32_t> lanes) {
    const uint64_t sum = std::accumulate(lanes.begin(), lanes.end(), uint64_t{0});
    std::ranges::fill(lanes, 0);
    return sum;
}

} // namespace

bool TilePass::changesEmptyTile(bool isFirstVisit) const {
    return flush != Flush::Budget && std::ranges::any_of(attachments, [&](const TileAttachment& attachment) {
               return resolvesNow(*this, attachment) || storesNow(*this, attachment, isFirstVisit, false);
           });
}

TileWorker::TileWorker(const Settings& settings, const jit::RoutineCache& routines)
    : kernels_(rasterKernels(settings.target)), routines_(routines), isPlain_(settings.debug.plain) {}

void TileWorker::layOut(const TileAttachments& attachments) {
    buffer_.layOut(attachments);
    uint32_t samples = 0;
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
        work_.planes.colors[i] = buffer_.planes(i);
        samples = std::max(samples, attachments[i].surface ? attachments[i].surface.samples : 0);
    }
    work_.planes.depth = buffer_.planes(kDepthAttachment);
    work_.planes.stencil = buffer_.planes(kStencilAttachment);
    if (samples > visibilitySamples_) {
        visibilitySamples_ = samples == 1 ? 1 : kMaxSamples;
        visibility_ = reinterpret_cast<uint32_t*>(visibilityMemory_.reserve(size_t{visibilitySamples_} * kPlaneBytes));
        std::fill_n(visibility_, visibilitySamples_ * kPlaneWords, 0);
    }
}

void TileWorker::run(const TilePass& pass, const TilePlace& place, std::span<const BinEntry* const> lists,
                     bool isFirstVisit) {
    if (passNumber_ != pass.number) {
        layOut(pass.attachments);
        passNumber_ = pass.number;
    }
    TileLog* log = TileLog::active.load(std::memory_order_relaxed);
    visit_ = log != nullptr && !lists.empty() ? &log->add(place) : nullptr;
    loadAttachments(pass, place, isFirstVisit, !lists.empty());
    if (!lists.empty()) {
        lists_.assign(lists.begin(), lists.end());
        drawLists(pass, place);
    }
    storeAttachments(pass, place, isFirstVisit, !lists.empty());
}

void TileWorker::loadAttachments(const TilePass& pass, const TilePlace& place, bool isFirstVisit, bool hasTriangles) {
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        const TileAttachment& attachment = pass.attachments[i];
        const bool isUsed = hasTriangles && (attachment.isRead || attachment.isWritten);
        if (!isUsed && !resolvesNow(pass, attachment) && !storesNow(pass, attachment, isFirstVisit, hasTriangles)) {
            continue;
        }
        if (isFirstVisit && attachment.clears) {
            const PixelBounds blockRows{0, place.pixels.top & ~3, kTileSize - 1, place.pixels.bottom | 3};
            buffer_.fill(i, attachment.surface, blockRows, attachment.clearValue);
        } else {
            buffer_.load(i, attachment, place, isFirstVisit);
        }
    }
}

void TileWorker::storeAttachments(const TilePass& pass, const TilePlace& place, bool isFirstVisit, bool hasTriangles) {
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        const TileAttachment& attachment = pass.attachments[i];
        if (storesNow(pass, attachment, isFirstVisit, hasTriangles)) {
            buffer_.store(i, attachment.surface, place);
        }
        if (resolvesNow(pass, attachment)) {
            if (attachment.resolve) {
                const uint32_t first = pixelInTile(0, place.pixels.top & ~3);
                const uint32_t end = pixelInTile(0, (place.pixels.bottom | 3) + 1);
                attachment.resolve.run(buffer_.planes(i)[first], {}, (end - first) / kLanes, scratch_);
            }
            buffer_.store(i, attachment.resolveSurface, place);
        }
    }
}

void TileWorker::drawLists(const TilePass& pass, const TilePlace& place) {
    work_.binMemory = pass.binMemory.at<TriangleRecord>(0);
    work_.left = place.left;
    work_.top = place.top;
    work_.layer = place.layer;
    work_.viewIndex = pass.isMultiview ? place.layer : 0;
    const auto shadeQueue = [&](FragmentQueue& queue) {
        const auto* ordered = queue.state->takes<way::Ordered>();
        if (ordered != nullptr && (ordered->attachmentsReadInOrder != 0 || queue.state->separatesPixels)) {
            shadeInOrder(pass, place, ordered->attachmentsReadInOrder);
        } else {
            shade(queue);
        }
    };
    RasterTile tile{.records = work_.binMemory,
                    .left = place.left,
                    .top = place.top,
                    .firstRow = static_cast<uint8_t>(place.pixels.top),
                    .lastRow = static_cast<uint8_t>(place.pixels.bottom),
                    .depth = work_.planes.depth,
                    .stencil = work_.planes.stencil,
                    .visibility = visibility_,
                    .isPlain = isPlain_,
                    .shade = shadeQueue};
    for (const BinEntry* list : lists_) {
        for (const BinEntry& entry : std::span(list, BinEntry::kLookAhead)) {
            prefetchRecord(tile.records, entry);
        }
    }
    for (ptrdiff_t sinceCheck = 0;;) {
        // Each list stands at a chunk's mark, or at its end, which sorts last.
        const BinEntry*& entry = *std::ranges::min_element(lists_, {}, &BinEntry::triangle);
        if (entry->isPast(pass.lastChunk)) {
            break;
        }
        const BinEntry* const mark = entry;
        for (++entry; entry->isTriangle();) {
            entry = drawRun(pass, tile, entry);
        }
        // Triangles that only write depth, or that fail its test, run no routine that would notice.
        sinceCheck += entry - mark;
        if (sinceCheck >= BinEntry::kLongestRun) {
            sinceCheck = 0;
            routines_.checkInterruption();
        }
    }
    kernels_.drain(tile, ordered_);
    shadeDeferred(tile);
}

const BinEntry* TileWorker::drawRun(const TilePass& pass, RasterTile& tile, const BinEntry* entry) {
    const uint32_t stateNumber = tile.records[entry->triangle].flags & TriangleRecord::kStateMask;
    const FragmentState& state = pass.states[stateNumber];
    if (ordered_.state != &state && ordered_.list.count != 0) {
        kernels_.drain(tile, ordered_);
    }
    if (state.takes<way::Ordered>() != nullptr || state.takes<way::Clear>() != nullptr) {
        shadeDeferred(tile);
    }
    if (const auto* clear = state.takes<way::Clear>()) {
        const PixelBounds pixels = intersect({entry->left, entry->top, entry->right, entry->bottom},
                                             {0, tile.firstRow, kTileSize - 1, tile.lastRow});
        if (!pixels.isEmpty()) {
            buffer_.fill(clear->attachment, pass.attachments[clear->attachment].surface, pixels, clear->value);
        }
        return entry + 1;
    }
    const auto* deferred = state.takes<way::Deferred>();
    const uint32_t queueNumber = deferred != nullptr ? deferredQueueFor(tile, state, *deferred) : 0;
    FragmentQueue& queue = queueNumber != 0 ? *deferred_[queueNumber] : ordered_;
    queue.state = &state;
    tile.samplesPassed = 0;
    entry = kernels_.rasterize(tile, entry, stateNumber, queue, queueNumber);
    if (state.counters.occlusion != nullptr && !state.routineDecides()) {
        state.counters.occlusion->samplesPassed += tile.samplesPassed;
    }
    return entry;
}

uint32_t TileWorker::deferredQueueFor(RasterTile& tile, const FragmentState& state, way::Deferred deferred) {
    if (deferred_.size() == 1 || deferred_.back()->state != &state) {
        if (deferred_.size() == kMaxDeferredQueues) {
            shadeDeferred(tile);
        }
        if (queuePool_.size() < deferred_.size()) {
            queuePool_.push_back(std::make_unique<FragmentQueue>());
        }
        deferred_.push_back(queuePool_[deferred_.size() - 1].get());
        deferred_.back()->mixesQuads = deferred.mixesQuads;
    }
    return static_cast<uint32_t>(deferred_.size() - 1);
}

void TileWorker::shadeDeferred(RasterTile& tile) {
    if (deferred_.size() == 1) {
        return;
    }
    kernels_.queueVisible(tile, deferred_.back()->state->samples, deferred_.data());
    for (FragmentQueue* queue : std::span(deferred_).subspan(1)) {
        kernels_.drain(tile, *queue);
    }
    deferred_.resize(1);
}

// Input attachments are read from image memory, so each quad is stored there just before it is shaded.
void TileWorker::shadeInOrder(const TilePass& pass, const TilePlace& place, uint32_t attachments) {
    const auto shadeQueue = [this](FragmentQueue& queue) { shade(queue); };
    RasterTile tile{.isPlain = isPlain_, .shade = shadeQueue};
    const FragmentList& all = ordered_.list;
    FragmentList& stretch = disjoint_.list;
    disjoint_.state = ordered_.state;
    std::bitset<kTilePixels / 4> taken;
    for (uint32_t first = 0; first < all.count; first += 4) {
        const uint32_t* pixels = all.pixels + first;
        if (((pixels[0] | pixels[1] | pixels[2] | pixels[3]) & FragmentWord::kCoverageMask) == 0) {
            continue;
        }
        const uint32_t firstPixel = pixels[0] & FragmentWord::kPixelMask;
        if (taken[firstPixel / 4]) {
            kernels_.drain(tile, disjoint_);
            taken.reset();
        }
        taken[firstPixel / 4] = true;
        publishQuad(pass, place, attachments, pixels[0]);
        std::copy_n(pixels, 4, stretch.pixels + stretch.count);
        std::copy_n(all.triangles + first, 4, stretch.triangles + stretch.count);
        stretch.count += 4;
    }
    kernels_.drain(tile, disjoint_);
    ordered_.list.count = 0;
}

void TileWorker::publishQuad(const TilePass& pass, TilePlace place, uint32_t attachments, uint32_t firstWord) const {
    const auto x = static_cast<int32_t>(FragmentWord::xOf(firstWord));
    const auto y = static_cast<int32_t>(FragmentWord::yOf(firstWord));
    place.pixels = intersect(place.pixels, {x, y, x + 1, y + 1});
    for (uint32_t left = attachments; left != 0; left &= left - 1) {
        const uint32_t number = std::countr_zero(left);
        if (const TileAttachment& attachment = pass.attachments[number]; attachment.isWritten) {
            buffer_.store(number, attachment.isImplicit ? attachment.resolveSurface : attachment.surface, place);
        }
    }
}

void TileWorker::shade(FragmentQueue& queue) {
    const FragmentState& state = *queue.state;
    if (visit_ != nullptr) {
        visit_->noteShaded(queue.list);
    }
    const auto run = [&](uint32_t batches) { state.routine.run(state.uniforms, work_, batches, scratch_); };
    if (state.coarse) {
        coarse_.run(state, queue.list, work_, run);
    } else {
        work_.list = &queue.list;
        run(queue.list.count / kLanes);
    }
    queue.list.count = 0;
    if (state.counters.occlusion != nullptr && state.routineDecides()) {
        state.counters.occlusion->samplesPassed += takeSum(work_.samplesPassed);
    }
    if (state.counters.statistics != nullptr) {
        state.counters.statistics->fragmentInvocations += takeSum(work_.invocations);
    }
}

} // namespace scoria
