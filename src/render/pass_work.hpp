// The work of a pass that has not run yet, in slices. Simple draws wait in their runs, and are then planned on all
// cores. Where one slice ends and the next begins never depends on the number of workers.
#pragma once

#include "src/render/draw_slice.hpp"

namespace scoria {

class PassWork {
public:
    struct Chunk {
        Chunks::Chunk contents;
        std::span<const Draw> draws; ///< What its pieces name.
    };

    PassWork(Team& team, const PassLayout& pass) : team_(team), pass_(pass) {}

    /// The run's draws must stay in place until clear().
    void defer(const DrawRun& run, const ActiveCounters& counters);
    /// For a simple draw, which is copied.
    void defer(const DrawCall& call, const ActiveCounters& counters);
    /// Gives a slice with room for one draw, which comes after all so far.
    DrawSlice& sliceForNext();

    /// Whether it holds as much as a pass should keep.
    [[nodiscard]] bool isFull() const;
    [[nodiscard]] bool isEmpty() const { return slices().empty(); }

    /// Plans the draws that wait, and numbers the chunks and states of all slices. The rest may then be asked.
    void seal();
    [[nodiscard]] std::span<const std::unique_ptr<DrawSlice>> slices() const { return {slices_.data(), sliceCount_}; }
    [[nodiscard]] const FragmentStates& states() const { return states_; }
    [[nodiscard]] uint32_t chunkCount() const { return chunkEnds_.empty() ? 0 : chunkEnds_.back(); }
    [[nodiscard]] Chunk chunk(uint32_t number) const;
    [[nodiscard]] bool hasFeedback() const;
    [[nodiscard]] bool usesSubgroups() const;
    /// How many chunks, from 1 to `wanted`, can run at once if what their stages make must fit in `roomBytes`.
    [[nodiscard]] uint32_t mostAtOnce(uint32_t wanted, uint64_t roomBytes) const;

    /// Keeps the draws, as the last may get more chunks.
    void clearChunks();
    void clear();

private:
    struct Waiting {
        std::span<const DrawCall> calls;
        ActiveCounters counters;
    };

    /// The runs that wait for one slice.
    struct Share {
        uint32_t slice;
        size_t firstRun;
        bool startsSlice;
    };

    /// Makes room in the last slice, or opens another. Says whether it did that.
    bool claim(uint32_t drawCount, uint64_t vertexCount);
    void wait(std::span<const DrawCall> calls, uint64_t vertexCount, const ActiveCounters& counters);
    void planWaiting();

    Team& team_;
    const PassLayout& pass_;
    std::vector<std::unique_ptr<DrawSlice>> slices_; ///< Those past the count are kept for their memory.
    uint32_t sliceCount_ = 0;
    // What the last slice has been given.
    uint32_t drawCount_ = 0;
    uint64_t vertexCount_ = 0;
    size_t pieceCount_ = 0; ///< Of the slices before the last, and an estimate for the draws that wait.

    std::vector<Waiting> waiting_;
    std::vector<Share> shares_;
    ChunkPool memory_;
    Arena copies_{memory_};

    FragmentStates states_;
    std::vector<uint32_t> chunkEnds_; ///< By slice.
};

} // namespace scoria
