// Runs a pass's chunks through the front end and its tiles through the back end, on all cores. When bin memory
// reaches its budget, the back end empties it before the front end goes on.
#pragma once

#include "src/engine.hpp"
#include "src/geometry/geometry_worker.hpp"
#include "src/tile/tile_worker.hpp"

namespace scoria {

/// The work of a pass that has not run yet.
struct PassWork {
    TileGrid grid;
    uint32_t viewMask = 0;
    TileAttachments attachments;
    std::vector<Draw> draws;
    std::vector<FragmentState> fragmentStates;
    Chunks chunks;
};

class PassRunner {
public:
    explicit PassRunner(Engine& engine);
    ~PassRunner();

    void begin(const PassWork& work);
    /// Runs the chunks, which the caller then clears.
    void run(PassWork& work, Flush flush);

private:
    /// One thread's share of both ends.
    struct Worker {
        Worker(BinMemory& memory, Isa isa) : geometry(memory), tiles(isa) {}

        GeometryWorker geometry;
        TileWorker tiles;
        std::vector<const BinEntry*> lists;
    };

    void runBackEnd(const PassWork& work, Flush flush);
    void runTile(const PassWork& work, const TilePass& pass, uint32_t tile, Worker& worker);

    Engine& engine_;
    size_t budgetBytes_;
    size_t peakBytes_ = 0;
    BinMemory memory_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::vector<uint8_t> visited_; ///< By tile.
};

} // namespace scoria
