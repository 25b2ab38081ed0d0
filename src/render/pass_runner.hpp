// Runs a pass's chunks through the front end and its tiles through the back end, on all cores. When bin memory
// reaches its budget, the back end empties it before the front end goes on. Only tiles with something to do are run.
#pragma once

#include "src/engine.hpp"
#include "src/geometry/geometry_worker.hpp"
#include "src/tile/tile_worker.hpp"

namespace scoria {

/// The work of a pass that has not run yet.
struct PassWork {
    explicit PassWork(const jit::RoutineCache& routines) : chunks(routines) {}

    TileGrid grid;
    uint32_t viewMask = 0;
    TileAttachments attachments;
    std::vector<Draw> draws;
    std::vector<FragmentState> fragmentStates;
    Chunks chunks;
};

class PassRunner final : private BinBudget::BackEnd {
public:
    PassRunner(Engine& engine, PassWork& work);
    ~PassRunner();

    /// For when the work has the grid and the attachments of a new pass.
    void begin();
    /// Runs the chunks, which the caller then clears.
    void run(Flush flush);
    /// Runs the rest of the pass on one thread. No chunk may be waiting.
    void keepOrder() { threads_ = &engine_.oneWorker; }
    [[nodiscard]] bool keepsOrder() const { return threads_ == &engine_.oneWorker; }

private:
    /// One thread's share of both ends.
    struct Worker {
        Worker(BinBudget& budget, TileDirectory& directory, const Engine& engine)
            : geometry(budget, directory), tiles(engine.settings, engine.routines) {}

        GeometryWorker geometry;
        TileWorker tiles;
        std::vector<const BinEntry*> lists;
        uint64_t tilesPass = 0; ///< The number of the pass that `tiles` is laid out for.
    };

    size_t drawEarly(uint32_t lastChunk, Keep keep) override;
    void checkInterruption() const override { engine_.routines.checkInterruption(); }

    void runChunks(std::atomic<uint32_t>& next, GeometryWorker& worker);
    /// Gives the offset at which the records of later chunks end.
    size_t runBackEnd(Flush flush, uint32_t lastChunk, Keep keep);
    void runTiles(const TilePass& pass);
    void runTile(const TilePass& pass, TileKey tile, bool runsIfEmpty, Worker& worker);
    void allocateImplicitImages();

    Engine& engine_;
    Workers* threads_ = &engine_.workers;
    PassWork& work_;
    size_t budgetBytes_;
    size_t peakBytes_ = 0;
    uint64_t passNumber_ = 0;
    Crew crew_;
    BinMemory memory_;
    BinBudget budget_;
    TileDirectory directory_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::vector<TileKey> touched_;
    /// By tile, for as long as some may still have to be cleared, or loaded into an implicit attachment.
    std::vector<uint8_t> isUnvisited_;
    std::array<std::unique_ptr<std::byte[]>, kAttachmentCount> implicitImages_;
};

} // namespace scoria
