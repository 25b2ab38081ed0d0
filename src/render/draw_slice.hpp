// Some consecutive draws of a pass, planned and cut into chunks. A slice has its own planners and memory, so that
// several can be planned at once, each by one thread.
#pragma once

#include "src/geometry/pieces.hpp"
#include "src/render/fragment_planner.hpp"
#include "src/render/geometry_planner.hpp"
#include "src/state/draw_run.hpp"

#include <optional>

namespace scoria {

class MeshLauncher;

/// Whether a shader before rasterization writes memory.
bool hasEarlySideEffects(const GraphicsShaders& shaders);

class alignas(64) DrawSlice {
public:
    /// Clears count as draws.
    static constexpr uint32_t kMaxDraws = DrawRun::kMaxDraws;
    static_assert(kMaxDraws <= FragmentStates::kTableSize);

    /// `number` is its place in every pass that it is used for.
    DrawSlice(Team& team, const PassLayout& pass, uint32_t number);

    /// Forgets all draws.
    void start();

    // `streams` may be null. `whenFull` must run the pass's chunks and clear them, or do nothing for a simple draw.
    void add(const DrawCall& call, const ActiveCounters& counters, const Streams* streams,
             FunctionRef<void()> whenFull);
    void add(const DrawState& state, const MeshRange& range, const ActiveCounters& counters, const Streams* streams,
             MeshLauncher& launcher, FunctionRef<void()> whenFull);
    void addClear(uint32_t attachment, const VkClearValue& value, const VkClearRect& rect);

    [[nodiscard]] std::span<const Draw> draws() const { return draws_; }
    [[nodiscard]] std::span<const FragmentState> states() const { return states_; }
    /// Its number in the pass.
    [[nodiscard]] uint32_t lastState() const { return firstState_ + static_cast<uint32_t>(states_.size()) - 1; }
    [[nodiscard]] bool startsWithLastStateOf(const DrawSlice& before) const;
    [[nodiscard]] const Chunks& chunks() const { return chunks_; }
    void clearChunks() { chunks_.clear(); }
    [[nodiscard]] AttachmentUse use() const;
    /// Whether a fragment shader can tell which other fragments run beside it.
    [[nodiscard]] bool usesSubgroups() const { return usesSubgroups_; }

private:
    /// Gives null for a draw that would have no effect.
    Draw* append(const DrawState& state, const DrawRange& range, const ActiveCounters& counters,
                 const Streams* streams);
    [[nodiscard]] uint32_t lastDraw() const { return static_cast<uint32_t>(draws_.size()) - 1; }

    Team& team_;
    const PassLayout& pass_;
    uint32_t firstState_; ///< Its number in the pass.
    ChunkPool memory_;
    Arena arena_{memory_};
    // The planners remember blocks of the arena, so they start afresh with it.
    std::optional<FragmentPlanner> fragments_;
    std::optional<GeometryPlanner> geometry_;
    std::vector<Draw> draws_;
    std::vector<FragmentState> states_;
    Chunks chunks_;
    uint32_t clearedAttachments_ = 0;
    bool usesSubgroups_ = false;
};

} // namespace scoria
