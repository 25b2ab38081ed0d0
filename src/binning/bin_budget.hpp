// Bounds what the chunks under way hold, however much one of them makes. Past the limit they all stop, and then finish
// one at a time, in order: the earliest has all drawn that it has binned so far, and goes on in the room that this
// frees. So no work is done twice, and API order is kept.
#pragma once

#include "src/binning/bin_memory.hpp"

namespace scoria {

/// What a chunk still needs of the records that it has made, when its bins are drawn.
enum class Keep : uint8_t { Nothing, Records };

class BinBudget {
public:
    /// The earliest chunk gets this much, even if later ones hold all that the limit allows.
    static constexpr size_t kLeastRoomBytes = 16 << 20;

    class BackEnd {
    public:
        /// Draws what the chunks up to `lastChunk` have binned. Gives the offset at which later ones' records end.
        virtual size_t drawEarly(uint32_t lastChunk, Keep keep) = 0;
        /// Throws if the work is to stop.
        virtual void checkInterruption() const = 0;

    protected:
        ~BackEnd() = default;
    };

    BinBudget(BinMemory& memory, Crew& crew, BackEnd& backEnd, size_t limitBytes)
        : memory_(memory), crew_(crew), backEnd_(backEnd), limitBytes_(limitBytes), allowedBytes_(limitBytes) {}

    [[nodiscard]] BinMemory& memory() const { return memory_; }
    [[nodiscard]] Crew& crew() const { return crew_; }

    /// Whether the limit has been passed, after which no chunk may start until reset().
    [[nodiscard]] bool isClosed() const { return earliest_ != Crew::kNoChunk; }
    /// How much bin memory may be in use for `chunk` to go on.
    [[nodiscard]] size_t allowedBytes(uint32_t chunk) const;
    /// Whether `chunk` must call makeRoom() now. Throws if the work is to stop.
    [[nodiscard]] bool isExceeded(uint32_t chunk) const;
    /// Waits until `chunk` is the earliest, and has its bins drawn.
    void makeRoom(uint32_t chunk, Keep keep);
    /// For when no chunk is under way, and all bins have been drawn.
    void reset();

private:
    BinMemory& memory_;
    Crew& crew_;
    BackEnd& backEnd_;
    size_t limitBytes_;
    size_t allowedBytes_;
    std::atomic<uint32_t> earliest_ = Crew::kNoChunk;
};

} // namespace scoria
