// The state that one queue carries from command to command: the render pass under way, the active queries and the
// open debug labels. Everything else that a command needs is in its own record.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/commands/query.hpp"
#include "src/queue/watchdog.hpp"
#include "src/render/renderer.hpp"

#include <string>
#include <vector>

namespace scoria {

class CommandList;
class Monitor;

class Executor {
public:
    Executor(Engine& engine, Monitor& monitor);

    /// A command may call this too, which is how secondary command buffers run.
    void run(const CommandList& commands);

    [[nodiscard]] Engine& engine() const { return engine_; }
    [[nodiscard]] Watchdog& watchdog() { return watchdog_; }
    [[nodiscard]] const ActiveCounters& counters() const { return counters_; }

    void beginRendering(const RenderTargets& targets);
    /// Says that the render pass writes through a view of compressed blocks.
    void writeBlocks(const ImageData& view) { writtenBlocks_.push_back(&view); }
    /// `range` is a DrawRange or a MeshRange.
    template <typename Range>
    void draw(const DrawState& state, const Range& range) {
        if (!isDiscarding_) {
            activeRenderer().draw(state, range, counters_, hasStreams_ ? &streams_ : nullptr);
        }
    }
    void clear(const VkClearAttachment& attachment, const VkClearRect& rect);
    void endRendering();
    /// Completes all earlier commands. Only those inside a render pass can still be under way.
    void barrier();

    /// Conditional rendering: whether draws, dispatches and clears of attachments do nothing.
    void setDiscarding(bool isDiscarding) { isDiscarding_ = isDiscarding; }
    [[nodiscard]] bool isDiscarding() const { return isDiscarding_; }

    void beginFeedback(const FeedbackBuffers& buffers);
    /// Completes the draws so far, and gives the buffers as they left them.
    const FeedbackBuffers& endFeedback();

    void beginQuery(Query& query, VkQueryType type, uint32_t stream);
    void endQuery(std::span<Query> queries, VkQueryType type, uint32_t stream);
    /// Stamps the time on a query and makes it available, once earlier work is done. Multiview takes one query for
    /// each view, so `queries` runs to the end of the pool.
    void finishQueries(std::span<Query> queries);

    void signal(std::atomic<uint64_t>& timeline, uint64_t value);
    /// This and requireDevice() throw if the device is lost.
    void waitUntil(FunctionRef<bool()> isReady);
    void requireDevice() const;

    void pushLabel(std::string_view label) { labels_.emplace_back(label); }
    void popLabel();
    /// The open labels, as the end of a message.
    [[nodiscard]] std::string describePlace() const;

private:
    Renderer& activeRenderer() {
        if (!isRendering_) {
            refuseOutsideRenderPass();
        }
        return *renderer_;
    }

    [[noreturn]] static void refuseOutsideRenderPass();
    void setActiveQuery(VkQueryType type, uint32_t stream, Counters* counters);
    void publishQueries();

    Engine& engine_;
    Monitor& monitor_;
    Watchdog watchdog_;
    std::unique_ptr<Renderer> renderer_; ///< Made for the first render pass, as many queues never render.
    bool isRendering_ = false;
    uint32_t viewCount_ = 1;
    bool isDiscarding_ = false;
    ActiveCounters counters_;
    bool hasStreams_ = false; ///< Whether any part of `streams_` is active.
    Streams streams_;
    FeedbackBuffers feedbackBuffers_;
    std::vector<Query*> finishedQueries_; ///< They wait for the work of the render pass.
    std::vector<const ImageData*> writtenBlocks_;
    std::vector<std::string> labels_;
};

} // namespace scoria
