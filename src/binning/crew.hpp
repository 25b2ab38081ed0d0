// The threads that run the chunks of a front end, and the few moments at which one must wait for the others: to move
// bin memory, to have its bins drawn early, or to claim room for transform feedback. Taking a chunk needs no lock.
#pragma once

#include "scoria/function_ref.hpp"

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <vector>

namespace scoria {

class Crew {
public:
    static constexpr uint32_t kNoChunk = UINT32_MAX;

    /// Where a waiting member stands.
    struct Standing {
        bool isAlone;    ///< No member runs, and none will until this one has answered.
        bool isEarliest; ///< It is alone, and every chunk before its own has finished.
    };

    /// Runs `work` as a member. Members must take chunks in rising order. If one throws, those that wait return.
    void serve(FunctionRef<void()> work);

    /// Stops a member that is in `chunk` until `goesOn` says so. That runs under the crew's lock, and may do work
    /// there.
    void waitUntil(uint32_t chunk, FunctionRef<bool(Standing)> goesOn);

    /// Waits until each chunk before this one has called passTurn().
    void waitForTurn(uint32_t chunk);
    void passTurn();
    /// For when the chunks are numbered from zero again.
    void restartTurns() { turn_ = 0; }

private:
    struct Abandoned {};

    void leave(bool hasFailed);

    std::mutex mutex_; ///< Guards the rest.
    std::condition_variable changed_;
    std::vector<uint32_t> waitingChunks_;
    uint32_t runningCount_ = 0;
    uint32_t turn_ = 0;
    bool hasFailed_ = false;
};

} // namespace scoria
