// Transform feedback, and the queries that count the primitives of a vertex stream. Workers shade and write their
// chunks side by side. Only claiming room in the buffers goes chunk by chunk, which is what keeps primitive order.
#pragma once

#include "src/binning/crew.hpp"
#include "src/geometry/stage_plan.hpp"

namespace scoria {

/// The primitives that one worker has captured from its current chunk.
class FeedbackCapture {
public:
    explicit FeedbackCapture(Crew& crew) : crew_(crew) {}

    void beginChunk(uint32_t chunk) { chunk_ = chunk; }
    void add(const Draw& draw, const RecordedPrimitives& primitives, uint32_t stream);
    /// If any chunk of a run of the front end has transform feedback, every one must end with this.
    void finishChunk() { writeSlices(true); }

private:
    struct Slice {
        const Draw* draw = nullptr;
        uint32_t stream = 0;
        uint32_t cornersEach = 0;
        uint64_t count = 0;
        size_t firstByte = 0; ///< In records_, which has a record for each corner.
        std::array<std::byte*, kMaxFeedbackBuffers> targets = {};
    };

    /// Writes as many primitives as fit whole in every buffer of their stream.
    void writeSlices(bool endsChunk);
    static void claimRoom(Slice& slice);
    void write(const Slice& slice) const;

    Crew& crew_;
    uint32_t chunk_ = 0;
    std::vector<Slice> slices_;
    std::vector<std::byte> records_;
};

} // namespace scoria
