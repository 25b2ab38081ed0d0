#include "src/geometry/feedback.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

/// A chunk that has captured more waits for its turn, and writes them before it goes on.
constexpr size_t kMaxHeldBytes = 8 << 20;

} // namespace

void FeedbackCapture::add(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream) {
    const Streams& streams = draw.stages->streams;
    if (Counters* query = streams.generatedQueries[stream]) {
        query->streamPrimitives += primitives.count();
    }
    if (streams.buffers == nullptr || primitives.count() == 0) {
        return;
    }
    slices_.push_back({&draw, stream, primitives.cornersEach, primitives.count(), records_.size()});
    const size_t strideBytes = draw.stages->lastOutputs->strideBytes;
    for (const uint32_t corner : primitives.corners) {
        const std::byte* record = primitives.records + corner * strideBytes;
        records_.insert(records_.end(), record, record + strideBytes);
    }
    if (records_.size() + slices_.size() * sizeof(Slice) > kMaxHeldBytes) {
        writeSlices(false);
    }
}

void FeedbackCapture::writeSlices(bool endsChunk) {
    crew_.waitForTurn(chunk_);
    std::ranges::for_each(slices_, claimRoom);
    if (endsChunk) {
        crew_.passTurn();
    }
    for (const Slice& slice : slices_) {
        write(slice);
    }
    slices_.clear();
    records_.clear();
}

void FeedbackCapture::claimRoom(Slice& slice) {
    const auto& layouts = slice.draw->primitives->shader->feedback;
    const Streams& streams = slice.draw->stages->streams;
    FeedbackBuffers& buffers = *streams.buffers;
    const auto isFed = [&](uint32_t i) {
        return layouts[i].stream == slice.stream && !layouts[i].captures.empty() && buffers[i].address != nullptr;
    };
    const uint64_t needed = slice.count;
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        if (isFed(i)) {
            const uint64_t roomBytes = buffers[i].sizeBytes - std::min(buffers[i].writtenBytes, buffers[i].sizeBytes);
            slice.count = std::min(slice.count, roomBytes / layouts[i].strideBytes / slice.cornersEach);
        }
    }
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        if (isFed(i) && slice.count != 0) {
            slice.targets[i] = buffers[i].address + buffers[i].writtenBytes;
            buffers[i].writtenBytes += slice.count * slice.cornersEach * layouts[i].strideBytes;
        }
    }
    if (Counters* query = streams.feedbackQueries[slice.stream]) {
        query->streamPrimitives += needed;
        query->capturedPrimitives += slice.count;
    }
}

void FeedbackCapture::write(const Slice& slice) const {
    const jit::RecordLayout& records = *slice.draw->stages->lastOutputs;
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        const jit::FeedbackLayout& layout = slice.draw->primitives->shader->feedback[i];
        for (size_t vertex = 0; slice.targets[i] != nullptr && vertex < slice.count * slice.cornersEach; ++vertex) {
            const std::byte* record = records_.data() + slice.firstByte + vertex * records.strideBytes;
            for (const auto [varying, offsetBytes] : layout.captures) {
                if (varying < jit::kFirstPatchVarying && records.offsetsBytes[varying] != jit::RecordLayout::kAbsent) {
                    std::memcpy(slice.targets[i] + vertex * layout.strideBytes + offsetBytes,
                                record + records.offsetsBytes[varying], sizeof(uint32_t));
                }
            }
        }
    }
}

} // namespace scoria
