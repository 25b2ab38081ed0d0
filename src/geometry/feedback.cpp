#include "src/geometry/feedback.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

void writeVertices(const RecordedPrimitives& primitives, uint64_t count, const jit::RecordLayout& records,
                   const jit::FeedbackLayout& layout, FeedbackBuffer& buffer) {
    for (const uint32_t corner : std::span(primitives.corners).first(count * primitives.cornersEach)) {
        const std::byte* record = primitives.records + size_t{corner} * records.strideBytes;
        for (const auto [varying, offsetBytes] : layout.captures) {
            if (varying < jit::kFirstPatchVarying && records.offsetsBytes[varying] != jit::RecordLayout::kAbsent) {
                std::memcpy(buffer.address + buffer.writtenBytes + offsetBytes, record + records.offsetsBytes[varying],
                            sizeof(uint32_t));
            }
        }
        buffer.writtenBytes += layout.strideBytes;
    }
}

/// Gives the number of primitives that were written.
uint64_t capture(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream) {
    const auto& layouts = draw.primitives->shader->feedback;
    FeedbackBuffers& buffers = *draw.stages->streams.buffers;
    const auto isFed = [&](uint32_t i) {
        return layouts[i].stream == stream && !layouts[i].captures.empty() && buffers[i].address != nullptr;
    };
    uint64_t count = primitives.count();
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        if (isFed(i)) {
            const uint64_t roomBytes = buffers[i].sizeBytes - std::min(buffers[i].writtenBytes, buffers[i].sizeBytes);
            count = std::min(count, roomBytes / layouts[i].strideBytes / primitives.cornersEach);
        }
    }
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        if (isFed(i)) {
            writeVertices(primitives, count, *draw.stages->lastOutputs, layouts[i], buffers[i]);
        }
    }
    return count;
}

} // namespace

void feedStreams(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream) {
    const Streams& streams = draw.stages->streams;
    if (Counters* query = streams.generatedQueries[stream]) {
        query->streamPrimitives += primitives.count();
    }
    if (streams.buffers == nullptr) {
        return;
    }
    const uint64_t written = capture(draw, primitives, stream);
    if (Counters* query = streams.feedbackQueries[stream]) {
        query->streamPrimitives += primitives.count();
        query->capturedPrimitives += written;
    }
}

} // namespace scoria
