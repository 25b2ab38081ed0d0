// Runs a pass's chunks through the front end and its tiles through the back end, on all cores. When bin memory
// reaches its budget, the back end empties it before the front end goes on.
#pragma once

#include "base/settings/final_report.hpp"
#include "src/geometry/geometry_worker.hpp"
#include "src/render/pass_work.hpp"
#include "src/render/tile_runner.hpp"

#include <functional>
#include <optional>

namespace scoria {

/// Returns once a pass may touch its attachments and run fragment shaders. Any of the pass's threads may call it.
using TileGate = std::function<void()>;

class PassRunner final : private BinBudget::BackEnd {
public:
    PassRunner(Team& team, TileHands& hands, PassLayout& layout, const PassWork& work);
    ~PassRunner();

    /// For when the layout is that of a new pass.
    void begin(TileGate gate);
    /// Runs the chunks of work that has been sealed. The caller then clears them.
    void run(Flush flush);
    /// Runs the rest of the pass on one thread. No chunk may be waiting.
    void keepOrder() { threads_ = &team_.oneWorker; }
    [[nodiscard]] bool keepsOrder() const { return threads_ == &team_.oneWorker; }

private:
    size_t drawEarly(uint32_t lastChunk, Keep keep) override;
    void checkInterruption() const override { team_.engine.routines.checkInterruption(); }

    void runChunks(std::atomic<uint32_t>& next, bool hasFeedback);
    /// Gives the offset at which the records of later chunks end.
    size_t runBackEnd(Flush flush, uint32_t lastChunk, Keep keep);
    void noteAttachmentUse();
    void allocateImplicitImages();

    Team& team_;
    Workers* threads_ = &team_.workers;
    PassLayout& layout_;
    const PassWork& work_;
    TileGate gate_;
    size_t budgetBytes_;
    std::atomic<size_t> peakBytes_ = 0;
    std::optional<FinalReport> peakReport_;
    uint64_t passNumber_ = 0;
    Crew crew_;
    BinMemory memory_;
    BinBudget budget_;
    TileDirectory directory_;
    PerWorker<GeometryWorker> geometry_;
    TileRunner tiles_;
    std::array<std::unique_ptr<std::byte[]>, kAttachmentCount> implicitImages_;
};

} // namespace scoria
