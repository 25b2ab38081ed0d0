#include "src/binning/crew.hpp"

#include <algorithm>

namespace scoria {

void Crew::serve(FunctionRef<void()> work) {
    {
        const std::scoped_lock lock(mutex_);
        ++runningCount_;
    }
    try {
        work();
    } catch (const Abandoned&) { // NOLINT(bugprone-empty-catch): the member that failed gives the reason
    } catch (...) {
        leave(true);
        throw;
    }
    leave(false);
}

void Crew::leave(bool hasFailed) {
    const std::scoped_lock lock(mutex_);
    hasFailed_ = hasFailed_ || hasFailed;
    if (--runningCount_ == 0 || hasFailed) {
        changed_.notify_all();
    }
}

void Crew::waitUntil(uint32_t chunk, FunctionRef<bool(Standing)> goesOn) {
    std::unique_lock lock(mutex_);
    waitingChunks_.push_back(chunk);
    if (--runningCount_ == 0) {
        changed_.notify_all();
    }
    const auto resume = [&] {
        waitingChunks_.erase(std::ranges::find(waitingChunks_, chunk));
        ++runningCount_;
    };
    try {
        changed_.wait(lock, [&] {
            if (hasFailed_) {
                throw Abandoned();
            }
            const bool isAlone = runningCount_ == 0;
            return goesOn({isAlone, isAlone && chunk == std::ranges::min(waitingChunks_)});
        });
    } catch (...) {
        resume();
        throw;
    }
    // What it did alone may be what the others wait for.
    if (runningCount_ == 0) {
        changed_.notify_all();
    }
    resume();
}

void Crew::waitForTurn(uint32_t chunk) {
    waitUntil(chunk, [&](Standing) { return turn_ == chunk; });
}

void Crew::passTurn() {
    const std::scoped_lock lock(mutex_);
    ++turn_;
    changed_.notify_all();
}

} // namespace scoria
