// Runs one render pass at a time, and keeps its memory for the next. Draws are gathered, and run on all cores when the
// pass is flushed or ends, so everything that they point to must stay as it is until then.
#pragma once

#include "src/render/mesh_launcher.hpp"
#include "src/render/pass_runner.hpp"

namespace scoria {

class Renderer {
public:
    Renderer(Team& team, TileHands& hands)
        : team_(team), work_(team, layout_), runner_(team, hands, layout_, work_), launcher_(team) {}

    void begin(const RenderTargets& targets, TileGate gate);
    // `streams` is null if no part of it is active.
    void draw(const DrawRun& run, const ActiveCounters& counters, const Streams* streams);
    void draw(const DrawState& state, const DrawRange& range, const ActiveCounters& counters, const Streams* streams);
    void draw(const DrawState& state, const MeshRange& range, const ActiveCounters& counters, const Streams* streams);
    void clear(const VkClearAttachment& attachment, const VkClearRect& rect);
    /// Finishes the work so far and brings the attachments' memory up to date, as a barrier inside a pass needs.
    void flush();
    void end() { run(Flush::End); }

    /// For what the caller must keep until the pass ends.
    ChunkPool& spareChunks() { return spareChunks_; }

private:
    [[nodiscard]] bool mayDefer(const Streams* streams) const;
    /// Does what must come before a draw that is planned at once, and gives the slice for it.
    DrawSlice& prepareFor(const DrawState& state);
    void makeRoom();
    void run(Flush flush);
    void runChunks(Flush flush);

    Team& team_;
    ChunkPool spareChunks_;
    PassLayout layout_;
    PassWork work_;
    PassRunner runner_;
    MeshLauncher launcher_;
    Flush lastFlush_ = Flush::End;
    bool hasPendingClears_ = false;
    bool hasOwnSamplePattern_ = false;
};

} // namespace scoria
