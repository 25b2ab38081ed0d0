#include "src/commands/executor.hpp"

#include "src/commands/command_list.hpp"
#include "src/engine.hpp"
#include "src/queue/monitor.hpp"
#include "src/render/running_draw.hpp"

#include <bit>
#include <chrono>
#include <stdexcept>
#include <utility>

namespace scoria {

Executor::Executor(Engine& engine, Monitor& monitor)
    : engine_(engine), monitor_(monitor), watchdog_(engine.routines, engine.settings.timeoutSeconds) {}

void Executor::run(const CommandList& commands) {
    requireDevice();
    try {
        commands.execute(*this, engine_);
    } catch (const jit::Interrupted& interrupted) {
        // All queues are interrupted, and the one whose time ran out gives the reason.
        waitUntil([&] { return watchdog_.hasExpired(); });
        const auto* draw = dynamic_cast<const InterruptedDraw*>(&interrupted);
        throw std::runtime_error(watchdog_.describeExpiry(draw != nullptr ? draw->shaders : nullptr));
    }
}

void Executor::beginRendering(const RenderTargets& targets) {
    if (isRendering_) {
        throw std::runtime_error("a render pass began inside another");
    }
    if (renderer_ == nullptr) {
        renderer_ = std::make_unique<Renderer>(engine_);
    }
    watchdog_.start(nullptr);
    renderer_->begin(targets);
    isRendering_ = true;
    viewCount_ = std::max(1, std::popcount(targets.viewMask));
}

void Executor::clear(const VkClearAttachment& attachment, const VkClearRect& rect) {
    if (!isDiscarding_) {
        activeRenderer().clear(attachment, rect);
    }
}

void Executor::endRendering() {
    activeRenderer().end();
    watchdog_.finish();
    for (const ImageData* view : std::exchange(writtenBlocks_, {})) {
        std::atomic_ref(view->isWritten).store(1);
    }
    engine_.blockViews.decodeWritten(engine_.workers);
    isRendering_ = false;
    viewCount_ = 1;
    publishQueries();
}

void Executor::barrier() {
    if (isRendering_) {
        renderer_->flush();
        publishQueries();
    }
}

void Executor::refuseOutsideRenderPass() {
    throw std::runtime_error("a command that needs a render pass ran outside one");
}

void Executor::beginFeedback(const FeedbackBuffers& buffers) {
    feedbackBuffers_ = buffers;
    streams_.buffers = &feedbackBuffers_;
    hasStreams_ = true;
}

const FeedbackBuffers& Executor::endFeedback() {
    barrier();
    streams_.buffers = nullptr;
    hasStreams_ = streams_ != Streams{};
    return feedbackBuffers_;
}

void Executor::setActiveQuery(VkQueryType type, uint32_t stream, Counters* counters) {
    switch (type) {
    case VK_QUERY_TYPE_OCCLUSION: counters_.occlusion = counters; break;
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT: streams_.feedbackQueries[stream] = counters; break;
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT: streams_.generatedQueries[stream] = counters; break;
    case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT: streams_.meshQuery = counters; break;
    default: counters_.statistics = counters; break;
    }
    hasStreams_ = streams_ != Streams{};
}

void Executor::beginQuery(Query& query, VkQueryType type, uint32_t stream) {
    setActiveQuery(type, stream, &query.counters);
}

void Executor::endQuery(std::span<Query> queries, VkQueryType type, uint32_t stream) {
    setActiveQuery(type, stream, nullptr);
    finishQueries(queries);
}

// The first query holds the counts of all views, and the others stay zero.
void Executor::finishQueries(std::span<Query> queries) {
    for (Query& query : queries.first(std::min<size_t>(viewCount_, queries.size()))) {
        finishedQueries_.push_back(&query);
    }
    if (!isRendering_) {
        publishQueries();
    }
}

void Executor::publishQueries() {
    if (finishedQueries_.empty()) {
        return;
    }
    const std::chrono::nanoseconds now = std::chrono::steady_clock::now().time_since_epoch();
    for (Query* query : finishedQueries_) {
        query->timestampNanoseconds = now.count();
        query->available = true;
    }
    finishedQueries_.clear();
    monitor_.notify();
}

void Executor::signal(Timeline& timeline, uint64_t value) {
    timeline = value;
    monitor_.notify();
}

void Executor::waitUntil(FunctionRef<bool()> isReady) {
    monitor_.waitOnQueue(isReady);
    requireDevice();
}

void Executor::requireDevice() const {
    if (monitor_.isFailing()) {
        throw std::runtime_error("the device is lost");
    }
}

void Executor::popLabel() {
    if (!labels_.empty()) {
        labels_.pop_back();
    }
}

std::string Executor::describePlace() const {
    std::string place;
    for (const std::string& label : labels_) {
        place.append(place.empty() ? ", under the label \"" : " > \"").append(label).append("\"");
    }
    return place;
}

} // namespace scoria
