// What watches the primitives that leave the last shader before rasterization: transform feedback, and the queries
// that count them.
#pragma once

#include "scoria/limits.hpp"
#include "src/state/counters.hpp"

#include <array>
#include <cstddef>

namespace scoria {

struct FeedbackBuffer {
    std::byte* address = nullptr; ///< Null if none is bound.
    uint64_t sizeBytes = 0;
    uint64_t writtenBytes = 0;
};

using FeedbackBuffers = std::array<FeedbackBuffer, kMaxFeedbackBuffers>;

/// Where each buffer's byte count is kept, or null.
using CounterAddresses = std::array<std::byte*, kMaxFeedbackBuffers>;

/// Each pointer is null while its part is not active.
struct Streams {
    FeedbackBuffers* buffers = nullptr; ///< Chunks advance these in turn.
    std::array<Counters*, kMaxVertexStreams> feedbackQueries = {};
    std::array<Counters*, kMaxVertexStreams> generatedQueries = {};
    Counters* meshQuery = nullptr;

    bool operator==(const Streams&) const = default;
};

} // namespace scoria
