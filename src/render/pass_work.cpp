#include "src/render/pass_work.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace scoria {
namespace {

// These bound the memory of a pass with very many draws, or very many layers of rectangles to clear.
constexpr uint32_t kMaxSlices = 256;
constexpr size_t kMaxPieces = 1 << 17;
/// A simple draw has about one piece, and another for each so many vertices.
constexpr uint64_t kVerticesPerPiece = 768;

} // namespace

void PassWork::defer(const DrawRun& run, const ActiveCounters& counters) {
    wait(run.calls(), run.vertexCount(), counters);
}

void PassWork::defer(const DrawCall& call, const ActiveCounters& counters) {
    wait({copies_.copy(call), 1}, call.range.vertexCount(), counters);
}

void PassWork::wait(std::span<const DrawCall> calls, uint64_t vertexCount, const ActiveCounters& counters) {
    const bool startsSlice = claim(static_cast<uint32_t>(calls.size()), vertexCount);
    if (startsSlice || shares_.empty()) {
        shares_.push_back({sliceCount_ - 1, waiting_.size(), startsSlice});
    }
    waiting_.push_back({calls, counters});
    pieceCount_ += (calls.size() + vertexCount / kVerticesPerPiece) * std::max(std::popcount(pass_.viewMask), 1);
}

DrawSlice& PassWork::sliceForNext() {
    planWaiting();
    if (claim(1, 0)) {
        slices().back()->start();
    }
    return *slices().back();
}

bool PassWork::claim(uint32_t drawCount, uint64_t vertexCount) {
    const bool opens = sliceCount_ == 0 || drawCount_ + drawCount > DrawSlice::kMaxDraws ||
                       vertexCount_ + vertexCount > DrawRun::kMaxVertices;
    if (opens) {
        if (sliceCount_ == slices_.size()) {
            slices_.push_back(std::make_unique<DrawSlice>(team_, pass_, sliceCount_));
        }
        pieceCount_ += sliceCount_ != 0 ? slices().back()->chunks().pieceCount() : 0;
        ++sliceCount_;
        drawCount_ = 0;
        vertexCount_ = 0;
    }
    drawCount_ += drawCount;
    vertexCount_ += vertexCount;
    return opens;
}

bool PassWork::isFull() const {
    return sliceCount_ >= kMaxSlices ||
           (sliceCount_ != 0 && pieceCount_ + slices().back()->chunks().pieceCount() >= kMaxPieces);
}

void PassWork::planWaiting() {
    if (shares_.empty()) {
        return;
    }
    const auto planShare = [&](uint32_t index) {
        const Share& share = shares_[index];
        const size_t endRun = index + 1 < shares_.size() ? shares_[index + 1].firstRun : waiting_.size();
        DrawSlice& slice = *slices_[share.slice];
        if (share.startsSlice) {
            slice.start();
        }
        for (size_t run = share.firstRun; run < endRun; ++run) {
            for (const DrawCall& call : waiting_[run].calls) {
                slice.add(call, waiting_[run].counters, nullptr, [] {});
            }
        }
    };
    team_.workers.forEach(static_cast<uint32_t>(shares_.size()), planShare, "planning");
    shares_.clear();
    waiting_.clear();
    copies_.reset();
}

void PassWork::seal() {
    planWaiting();
    states_.clear();
    chunkEnds_.clear();
    const DrawSlice* before = nullptr;
    for (const auto& slice : slices()) {
        // Fragments share batches only if they share a state.
        const bool goesOn = before != nullptr && slice->startsWithLastStateOf(*before);
        states_.addTable(goesOn ? &states_[before->lastState()] : slice->states().data(), slice->states().data());
        before = slice.get();
        chunkEnds_.push_back(chunkCount() + slice->chunks().count());
    }
}

PassWork::Chunk PassWork::chunk(uint32_t number) const {
    const auto end = std::ranges::upper_bound(chunkEnds_, number);
    const DrawSlice& slice = *slices_[end - chunkEnds_.begin()];
    return {slice.chunks()[slice.chunks().count() - (*end - number)], slice.draws()};
}

bool PassWork::hasFeedback() const {
    return std::ranges::any_of(slices(), [](const auto& slice) { return slice->chunks().haveFeedback(); });
}

bool PassWork::usesSubgroups() const {
    return std::ranges::any_of(slices(), [](const auto& slice) { return slice->usesSubgroups(); });
}

uint32_t PassWork::mostAtOnce(uint32_t wanted, uint64_t roomBytes) const {
    std::vector<uint64_t> sizes;
    for (const auto& slice : slices()) {
        sizes.insert(sizes.end(), slice->chunks().binBytes().begin(), slice->chunks().binBytes().end());
    }
    const auto count = static_cast<uint32_t>(std::min<size_t>(wanted, sizes.size()));
    std::partial_sort(sizes.begin(), sizes.begin() + count, sizes.end(), std::greater());
    uint64_t sumBytes = 0;
    for (uint32_t fitting = 0; fitting < count; ++fitting) {
        sumBytes += sizes[fitting];
        if (sumBytes > roomBytes) {
            return std::max(fitting, 1U);
        }
    }
    return wanted;
}

void PassWork::clearChunks() {
    for (const auto& slice : slices()) {
        slice->clearChunks();
    }
    pieceCount_ = 0;
}

void PassWork::clear() {
    clearChunks();
    sliceCount_ = 0;
}

} // namespace scoria
