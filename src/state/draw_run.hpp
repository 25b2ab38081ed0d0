// Simple draws that follow one another. A simple draw can be planned by any thread, beside those around it, and is cut
// into a modest number of pieces. The queue passes a run along without looking at its draws.
#pragma once

#include "src/state/graphics_state.hpp"
#include "src/system/arena.hpp"

namespace scoria {

/// Whether its shaders read an attachment, as an input or in a feedback loop.
bool readsAttachments(const DrawState& state);
/// Whether nothing in the state makes a draw change what the pass does with the draws before it.
bool hasSimpleState(const DrawState& state);

struct DrawCall {
    const DrawState* state;
    DrawRange range;
};

class DrawRun {
public:
    static constexpr uint32_t kMaxDraws = 128;
    static constexpr uint64_t kMaxVertices = 1 << 20;

    static bool isSimple(const DrawCall& call) {
        return call.state->isSimple && call.range.vertexCount() <= kMaxVertices;
    }

    DrawRun(Arena& arena, uint32_t capacity) : calls_(arena.allocate<DrawCall>(capacity)), capacity_(capacity) {}

    [[nodiscard]] std::span<const DrawCall> calls() const { return {calls_, count_}; }
    [[nodiscard]] uint64_t vertexCount() const { return vertexCount_; }

    /// For a simple draw. False if the run has no room for it.
    bool tryToAdd(const DrawCall& call) {
        if (count_ == capacity_ || vertexCount_ + call.range.vertexCount() > kMaxVertices) {
            return false;
        }
        new (calls_ + count_++) DrawCall(call);
        vertexCount_ += call.range.vertexCount();
        return true;
    }

private:
    DrawCall* calls_;
    uint32_t capacity_;
    uint32_t count_ = 0;
    uint64_t vertexCount_ = 0;
};

} // namespace scoria
