// Tells the Inspector what jobs do: what they read back, what they write, and how long they take.
#pragma once

#include "src/engine/team.hpp"
#include "src/inspect/inspector.hpp"
#include "src/inspect/pass_history.hpp"
#include "src/queue/job.hpp"

#include <optional>

namespace scoria {

/// Calls `run`, which carries out the record. That is one of command::Work.
void inspectWork(Inspector& inspector, Team& team, const CommandState& state, const Record& record,
                 FunctionRef<void()> run);

/// For one render pass, while the Inspector watches jobs. It holds the turn for as long as it lives.
class PassInspection {
public:
    PassInspection(Inspector& inspector, const Reporter& reporter, const Job& job);

    /// Whether each draw must run alone. Otherwise nothing needs a flush.
    [[nodiscard]] bool separatesDraws() const { return inspector_.settings().separatesDraws(); }

    // Each of these two comes after a flush.
    void noteLoaded();
    void noteClear(const command::ClearAttachment& clear);
    /// `run` draws, and flushes if draws run alone.
    void watchDraw(const DrawState& state, const DrawRange& range, FunctionRef<void()> run);
    void watchDraw(const DrawState& state, const MeshRange& range, FunctionRef<void()> run);
    void finish();

private:
    using Clock = std::chrono::steady_clock;

    void watchDraw(const DrawState& state, uint32_t drawIndex, std::string detail, FunctionRef<void()> run);
    [[nodiscard]] std::string describePass() const;

    Inspector& inspector_;
    const Reporter& reporter_;
    const Job& job_;
    const std::unique_lock<std::mutex> turn_;
    const records::Writer pass_;
    const Clock::time_point start_ = Clock::now();
    std::optional<TileLog> tiles_;
    std::optional<PassHistory> history_;
    std::vector<AddressRange> storedByShaders_;
    wire::Writer timings_;
};

} // namespace scoria
