#include "src/render/renderer.hpp"

#include "jit/stages/tile_resolve.hpp"
#include "scoria/format.hpp"
#include "scoria/trace.hpp"
#include "src/binning/pixel_bounds.hpp"
#include "src/render/fragment_planner.hpp"
#include "src/render/geometry_planner.hpp"
#include "src/render/mesh_launcher.hpp"
#include "src/render/pass_runner.hpp"
#include "src/render/running_draw.hpp"

#include <algorithm>
#include <bit>
#include <optional>

namespace scoria {
namespace {

/// Bounds the memory of a pass with very many draws, or very many layers of rectangles to clear.
constexpr size_t kMaxPendingDraws = 1 << 15;

/// Calls `visit` with each view of a mask, or with view 0 if it is empty.
void forEachView(uint32_t viewMask, FunctionRef<void(uint32_t)> visit) {
    for (uint32_t views = std::max(viewMask, 1U); views != 0; views &= views - 1) {
        visit(std::countr_zero(views));
    }
}

/// Whether a shader before rasterization writes memory.
bool hasEarlySideEffects(const GraphicsShaders& shaders) {
    return std::ranges::any_of(
        std::array{shaders.vertex, shaders.control, shaders.evaluation, shaders.geometry, shaders.task, shaders.mesh},
        [](const jit::Shader* shader) { return shader != nullptr && shader->info().hasSideEffects; });
}

bool hasSideEffects(const GraphicsShaders& shaders) {
    return hasEarlySideEffects(shaders) || (shaders.fragment != nullptr && shaders.fragment->info().hasSideEffects);
}

bool readsAttachments(const DrawState& state) {
    const jit::Shader* fragment = state.shaders->fragment;
    return state.fixedFunction->hasFeedbackLoop || (fragment != nullptr && fragment->info().readsInputAttachments);
}

/// The samples of a single-sampled attachment. They get memory only if the pass is flushed before its end.
Surface withSamples(Surface surface, uint32_t samples) {
    surface.samples = samples;
    surface.rowPitchBytes = size_t{surface.width} * formatInfo(surface.format).blockBytes;
    surface.samplePitchBytes = surface.rowPitchBytes * surface.height;
    surface.layerPitchBytes = surface.samplePitchBytes * samples;
    return surface;
}

} // namespace

class Renderer::Pass {
public:
    explicit Pass(Engine& engine)
        : resources_(engine), work_(engine.routines), runner_(engine, work_), launcher_(engine.workersForWrites()) {}

    void begin(const RenderTargets& targets) {
        span_.emplace("render pass");
        PixelBounds area = boundsOf(targets.area);
        hasPendingClears_ = false;
        for (uint32_t i = 0; i < kAttachmentCount; ++i) {
            const Attachment& from = i == kDepthAttachment     ? targets.depth
                                     : i == kStencilAttachment ? targets.stencil
                                                               : targets.colors[i];
            const TileAttachment& attachment = work_.attachments[i] =
                from.surface ? adopt(i, from, targets) : TileAttachment{};
            hasPendingClears_ = hasPendingClears_ || attachment.clears;
            for (const Surface* surface : {&attachment.surface, &attachment.resolveSurface}) {
                area = *surface ? intersect(area, boundsOf({{}, {surface->width, surface->height}})) : area;
            }
        }
        hasOwnSamplePattern_ = false;
        findResolves();
        work_.viewMask = targets.viewMask;
        work_.grid = TileGrid(area, targets.viewMask != 0 ? std::bit_width(targets.viewMask) : targets.layerCount);
        depthFormat_ = targets.depth.surface.format;
        runner_.begin();
        startPlanning();
    }

    void draw(const DrawState& state, const DrawRange& range, const ActiveCounters& counters, const Streams* streams) {
        if (range.count == 0 || range.instanceCount == 0 || state.shaders->vertex == nullptr) {
            return;
        }
        Draw* draw = add(state, range, counters, streams);
        if (draw == nullptr) {
            return;
        }
        geometry_->plan(*draw, fragments_->samples(), streams);
        forEachView(work_.viewMask, [&](uint32_t view) {
            work_.chunks.add(*draw, static_cast<uint32_t>(work_.draws.size() - 1), view,
                             [&] { runChunks(Flush::Budget); });
        });
    }

    void draw(const DrawState& state, const MeshRange& range, const ActiveCounters& counters, const Streams* streams) {
        Draw* draw = add(state, {.drawIndex = range.drawIndex}, counters, streams);
        if (draw == nullptr) {
            return;
        }
        geometry_->planMeshes(*draw, fragments_->samples(), streams, launcher_.launches());
        forEachView(work_.viewMask, [&](uint32_t view) {
            launcher_.launch(*draw, range, {static_cast<uint32_t>(work_.draws.size() - 1), view}, work_.chunks,
                             [&] { runChunks(Flush::Budget); });
        });
    }

    void clear(uint32_t attachment, const VkClearValue& value, const VkClearRect& rect) {
        if (pendingCount_ >= kMaxPendingDraws) {
            run(Flush::Budget);
        }
        TileAttachment& target = work_.attachments[attachment];
        ClearPiece piece{static_cast<uint32_t>(work_.fragmentStates.size()),
                         intersect(boundsOf(rect.rect), work_.grid.area)};
        if (!target.surface || piece.pixels.isEmpty()) {
            return;
        }
        target.isWritten = true;
        pendingCount_ += std::clamp(rect.layerCount, 1U, kMaxImageLayers);
        work_.fragmentStates.push_back({.mode = FragmentState::Mode::Clear,
                                        .clearedAttachment = attachment,
                                        .clearValue = clearBits(attachment, target, value)});
        for (piece.layer = 0; piece.layer < work_.grid.layers; ++piece.layer) {
            if (work_.viewMask != 0 ? (work_.viewMask >> piece.layer & 1) != 0
                                    : piece.layer - rect.baseArrayLayer < rect.layerCount) {
                work_.chunks.add(piece);
            }
        }
    }

    void run(Flush flush) {
        // A flush for the budget resolves no implicit attachment, so it leaves work for a barrier.
        const bool isUpToDate = work_.chunks.count() == 0 && !hasPendingClears_ && lastFlush_ != Flush::Budget;
        if (flush == Flush::Barrier && isUpToDate) {
            return;
        }
        runChunks(flush);
        work_.draws.clear();
        launcher_.clear();
        work_.fragmentStates.clear();
        hasPendingClears_ = hasPendingClears_ && flush == Flush::Budget;
        if (flush == Flush::End) {
            resources_.clear();
            span_.reset();
        } else {
            startPlanning();
        }
    }

private:
    /// For when no draw is pending. The planners remember blocks of the arena, so they start afresh with it.
    void startPlanning() {
        pendingCount_ = 0;
        resources_.arena.reset();
        geometry_.emplace(resources_, work_.grid, work_.viewMask != 0, depthFormat_);
        fragments_.emplace(resources_, work_.attachments, work_.fragmentStates);
    }

    /// Gives null for a draw that would have no effect.
    Draw* add(const DrawState& state, const DrawRange& range, const ActiveCounters& counters, const Streams* streams) {
        // An application that places the samples may number them in any order, so their order must not show.
        if (state.fixedFunction->multisample.usesOwnPattern && !hasOwnSamplePattern_) {
            hasOwnSamplePattern_ = true;
            findResolves();
        }
        // Shaders read attachments from image memory, which must show the load operations first.
        if (hasPendingClears_ && readsAttachments(state)) {
            run(Flush::Barrier);
        } else if (pendingCount_ >= kMaxPendingDraws) {
            run(Flush::Budget);
        }
        if (resources_.engine.settings.repeatable && !runner_.keepsOrder() && hasSideEffects(*state.shaders)) {
            // Earlier draws run first, so that how they were shared out cannot move a later flush.
            run(Flush::Budget);
            runner_.keepOrder();
        }
        ++pendingCount_;
        const uint32_t fragmentState = work_.grid.count() != 0 ? fragments_->plan(state, counters) : Draw::kNoFragments;
        if (fragmentState == Draw::kNoFragments && counters.statistics == nullptr && streams == nullptr &&
            !hasEarlySideEffects(*state.shaders)) {
            return nullptr;
        }
        return &work_.draws.emplace_back(
            Draw{.state = state, .range = range, .fragmentState = fragmentState, .statistics = counters.statistics});
    }

    TileAttachment adopt(uint32_t number, const Attachment& from, const RenderTargets& targets) {
        const bool isImplicit = targets.implicitSamples > 1 && from.surface.samples == 1;
        const Surface surface = isImplicit ? withSamples(from.surface, targets.implicitSamples) : from.surface;
        // DONT_CARE loads too: what a tile held before depends on which thread takes it.
        TileAttachment attachment{.surface = surface,
                                  .resolveSurface = isImplicit ? from.surface : from.resolveSurface,
                                  .clears = from.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR,
                                  .stores = from.storeOp == VK_ATTACHMENT_STORE_OP_STORE,
                                  .isImplicit = isImplicit,
                                  .isUnrestricted =
                                      targets.hasUnrestrictedDepth && surface.format == VK_FORMAT_D32_SFLOAT};
        if (attachment.clears) {
            attachment.clearValue = clearBits(number, attachment, from.clearValue);
        }
        resolveModes_[number] = from.resolveMode;
        return attachment;
    }

    void findResolves() {
        for (uint32_t i = 0; i < kAttachmentCount; ++i) {
            TileAttachment& attachment = work_.attachments[i];
            const Surface& surface = attachment.surface;
            const VkResolveModeFlagBits mode = resolveModes_[i];
            if (attachment.resolveSurface && mode > VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) {
                const std::array<uint32_t, 4> key = {surface.format, surface.samples, mode, hasOwnSamplePattern_};
                attachment.resolve = resources_.routine(keyOf(RoutineKind::TileResolve).with(key), [&] {
                    return jit::buildTileResolve(surface.format, surface.samples, mode, hasOwnSamplePattern_);
                });
            }
        }
    }

    void runChunks(Flush flush) {
        try {
            runner_.run(flush);
        } catch (const jit::Interrupted& interrupted) {
            throw findRunningDraw(work_, interrupted);
        }
        work_.chunks.clear();
        lastFlush_ = flush;
    }

    PassResources resources_;
    PassWork work_;
    PassRunner runner_;
    MeshLauncher launcher_;
    std::optional<GeometryPlanner> geometry_;
    std::optional<FragmentPlanner> fragments_;
    std::optional<TraceSpan> span_;
    std::array<VkResolveModeFlagBits, kAttachmentCount> resolveModes_ = {};
    VkFormat depthFormat_ = VK_FORMAT_UNDEFINED;
    size_t pendingCount_ = 0; ///< Draws that were dropped count too, as planning them can take memory.
    Flush lastFlush_ = Flush::End;
    bool hasPendingClears_ = false;
    bool hasOwnSamplePattern_ = false;
};

Renderer::Renderer(Engine& engine) : pass_(std::make_unique<Pass>(engine)) {}

Renderer::~Renderer() = default;

void Renderer::begin(const RenderTargets& targets) {
    pass_->begin(targets);
}

void Renderer::draw(const DrawState& state, const DrawRange& range, const ActiveCounters& counters,
                    const Streams* streams) {
    pass_->draw(state, range, counters, streams);
}

void Renderer::draw(const DrawState& state, const MeshRange& range, const ActiveCounters& counters,
                    const Streams* streams) {
    pass_->draw(state, range, counters, streams);
}

void Renderer::clear(const VkClearAttachment& attachment, const VkClearRect& rect) {
    if ((attachment.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) != 0 && attachment.colorAttachment < kMaxColorAttachments) {
        pass_->clear(attachment.colorAttachment, attachment.clearValue, rect);
    }
    if ((attachment.aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) {
        pass_->clear(kDepthAttachment, attachment.clearValue, rect);
    }
    if ((attachment.aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) {
        pass_->clear(kStencilAttachment, attachment.clearValue, rect);
    }
}

void Renderer::flush() {
    pass_->run(Flush::Barrier);
}

void Renderer::end() {
    pass_->run(Flush::End);
}

} // namespace scoria
