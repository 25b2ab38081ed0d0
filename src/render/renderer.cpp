#include "src/render/renderer.hpp"

#include "src/render/running_draw.hpp"

namespace scoria {
namespace {

bool hasSideEffects(const GraphicsShaders& shaders) {
    return hasEarlySideEffects(shaders) || (shaders.fragment != nullptr && shaders.fragment->info().hasSideEffects);
}

} // namespace

void Renderer::begin(const RenderTargets& targets, TileGate gate) {
    layout_ = PassLayout(targets);
    hasPendingClears_ = layout_.clears();
    hasOwnSamplePattern_ = false;
    layout_.findResolves(team_.member().routines, false);
    runner_.begin(std::move(gate));
}

bool Renderer::mayDefer(const Streams* streams) const {
    return streams == nullptr && !team_.engine.settings.repeatable && !team_.engine.settings.debug.plain;
}

void Renderer::draw(const DrawRun& run, const ActiveCounters& counters, const Streams* streams) {
    if (mayDefer(streams)) {
        makeRoom();
        work_.defer(run, counters);
        return;
    }
    for (const DrawCall& call : run.calls()) {
        draw(*call.state, call.range, counters, streams);
    }
}

void Renderer::draw(const DrawState& state, const DrawRange& range, const ActiveCounters& counters,
                    const Streams* streams) {
    const DrawCall call = {&state, range};
    if (DrawRun::isSimple(call) && mayDefer(streams)) {
        makeRoom();
        work_.defer(call, counters);
    } else if (!range.isEmpty()) {
        prepareFor(state).add(call, counters, streams, [&] { runChunks(Flush::Budget); });
    }
}

void Renderer::draw(const DrawState& state, const MeshRange& range, const ActiveCounters& counters,
                    const Streams* streams) {
    prepareFor(state).add(state, range, counters, streams, launcher_, [&] { runChunks(Flush::Budget); });
}

DrawSlice& Renderer::prepareFor(const DrawState& state) {
    // An application that places the samples may number them in any order, so their order must not show.
    if (state.fixedFunction->multisample.usesOwnPattern && !hasOwnSamplePattern_) {
        hasOwnSamplePattern_ = true;
        layout_.findResolves(team_.member().routines, true);
    }
    // Shaders read attachments from image memory, which must show the load operations first.
    if (hasPendingClears_ && readsAttachments(state)) {
        run(Flush::Barrier);
    }
    makeRoom();
    if (team_.engine.settings.repeatable && !runner_.keepsOrder() && hasSideEffects(*state.shaders)) {
        // Earlier draws run first, so that how they were shared out cannot move a later flush.
        run(Flush::Budget);
        runner_.keepOrder();
    }
    return work_.sliceForNext();
}

void Renderer::clear(const VkClearAttachment& attachment, const VkClearRect& rect) {
    const auto clearIf = [&](VkImageAspectFlagBits aspect, uint32_t number) {
        if ((attachment.aspectMask & aspect) != 0) {
            makeRoom();
            work_.sliceForNext().addClear(number, attachment.clearValue, rect);
        }
    };
    if (attachment.colorAttachment < kMaxColorAttachments) {
        clearIf(VK_IMAGE_ASPECT_COLOR_BIT, attachment.colorAttachment);
    }
    clearIf(VK_IMAGE_ASPECT_DEPTH_BIT, kDepthAttachment);
    clearIf(VK_IMAGE_ASPECT_STENCIL_BIT, kStencilAttachment);
}

void Renderer::flush() {
    // A flush for the budget resolves no implicit attachment, so it leaves work for a barrier.
    if (!work_.isEmpty() || hasPendingClears_ || lastFlush_ == Flush::Budget) {
        run(Flush::Barrier);
    }
}

void Renderer::makeRoom() {
    if (work_.isFull()) {
        run(Flush::Budget);
    }
}

void Renderer::run(Flush flush) {
    runChunks(flush);
    work_.clear();
    launcher_.clear();
    hasPendingClears_ = hasPendingClears_ && flush == Flush::Budget;
}

void Renderer::runChunks(Flush flush) {
    work_.seal();
    try {
        runner_.run(flush);
    } catch (const jit::Interrupted& interrupted) {
        throw findRunningDraw(work_, interrupted);
    }
    work_.clearChunks();
    lastFlush_ = flush;
}

} // namespace scoria
