// Runs render passes for one queue. Draws are gathered, and run on all cores when the pass is flushed or ends, so
// everything that they point to must stay as it is until then.
#pragma once

#include "src/state/counters.hpp"
#include "src/state/graphics_state.hpp"
#include "src/state/render_targets.hpp"
#include "src/state/streams.hpp"

namespace scoria {

struct Engine;

class Renderer {
public:
    explicit Renderer(Engine& engine);
    ~Renderer();

    void begin(const RenderTargets& targets);
    /// `streams` is null if no part of it is active.
    void draw(const DrawState& state, const DrawRange& range, const ActiveCounters& counters, const Streams* streams);
    void draw(const DrawState& state, const MeshRange& range, const ActiveCounters& counters, const Streams* streams);
    void clear(const VkClearAttachment& attachment, const VkClearRect& rect);
    /// Finishes the work so far and brings the attachments' memory up to date, as a barrier inside a pass needs.
    void flush();
    void end();

private:
    class Pass;
    std::unique_ptr<Pass> pass_; ///< Keeps its memory from one pass to the next.
};

} // namespace scoria
