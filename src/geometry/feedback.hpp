// Transform feedback, and the queries that count the primitives of a vertex stream. Workers shade and write their
// chunks side by side. Only claiming room in the buffers goes chunk by chunk, which is what keeps primitive order.
#pragma once

#include "src/geometry/stage_plan.hpp"

#include <atomic>

namespace scoria {

/// Lets the chunks of one run of the front end through in order. Every chunk must come, or call abandon().
class FeedbackTurns {
public:
    /// Returns false if the run was abandoned.
    [[nodiscard]] bool waitFor(uint32_t chunk) const;
    void pass(uint32_t chunk);
    void abandon();

private:
    static constexpr uint32_t kAbandoned = UINT32_MAX;

    std::atomic<uint32_t> next_ = 0;
};

/// The primitives that one worker has captured from its current chunk.
class FeedbackCapture {
public:
    void beginChunk();
    void add(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream);
    /// Writes as many primitives as fit whole in every buffer of their stream.
    void finishChunk(uint32_t chunk, FeedbackTurns& turns);

private:
    struct Slice {
        const Draw* draw = nullptr;
        uint32_t stream = 0;
        uint32_t cornersEach = 0;
        uint64_t count = 0;
        size_t firstByte = 0; ///< In records_, which has a record for each corner.
        std::array<std::byte*, kMaxFeedbackBuffers> targets = {};
    };

    static void claimRoom(Slice& slice);
    void write(const Slice& slice) const;

    std::vector<Slice> slices_;
    std::vector<std::byte> records_;
};

} // namespace scoria
