// Carries out the jobs of one queue. Any of its workers may call it, and several at once.
#pragma once

#include "base/platform/waiting.hpp"
#include "src/queue/job.hpp"
#include "src/queue/watchdog.hpp"
#include "src/render/renderer.hpp"

namespace scoria {

class Monitor;

class JobRunner {
public:
    /// While the watchdog has a limit, jobs must come one by one, on the queue's thread.
    JobRunner(Team& team, Monitor& monitor, Watchdog& watchdog)
        : team_(team), monitor_(monitor), watchdog_(watchdog), hands_(team.workers.count()) {}

    void run(Job& job, TileGate gate);
    /// The labels that were open in the first job that threw, if one has. For when none is running.
    [[nodiscard]] const std::optional<Labels>& labelsAtFailure() const { return labelsAtFailure_; }

private:
    void runPass(Job& job, TileGate gate);
    std::unique_ptr<Renderer> takeRenderer();

    Team& team_;
    Monitor& monitor_;
    Watchdog& watchdog_;
    TileHands hands_;
    std::atomic<bool> hasWorked_ = false; ///< Whether the Inspector has been told of a pass or a dispatch.
    BriefMutex mutex_;                    ///< Guards the rest.
    /// The last to be used comes first, so a queue has only as many warm as it runs passes at once.
    std::vector<std::unique_ptr<Renderer>> idleRenderers_;
    std::optional<Labels> labelsAtFailure_;
};

} // namespace scoria
