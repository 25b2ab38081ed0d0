#include "src/recording/graphics_tracker.hpp"

#include "base/error.hpp"
#include "jit/shader/shader.hpp"
#include "src/state/draw_run.hpp"

#include <algorithm>

namespace scoria {
namespace {

uint32_t pushConstantBytesOf(const GraphicsShaders& shaders) {
    const auto bytesOf = [](const jit::Shader* shader) {
        return shader != nullptr ? shader->info().pushConstantBytes : 0;
    };
    uint32_t sizeBytes = bytesOf(shaders.fragment);
    for (const jit::Shader* shader : shaders.beforeRasterization()) {
        sizeBytes = std::max(sizeBytes, bytesOf(shader));
    }
    return sizeBytes;
}

} // namespace

void GraphicsTracker::bindPipeline(const PipelineState& pipeline) {
    if (pipeline_ != &pipeline) {
        pipeline_ = &pipeline;
        setStates_ &= pipeline.dynamicStates();
        shaderObjects_ = {};
        changed_ = kAllBlocks;
    }
}

void GraphicsTracker::bindShader(VkShaderStageFlagBits stage, const jit::Shader* shader) {
    changed_ |= pipeline_ != nullptr ? kAllBlocks : kShaders;
    pipeline_ = nullptr;
    setShader(shaderObjects_, stage, shader);
}

void GraphicsTracker::setVertexInput(Arena& arena, std::span<const VkVertexInputBindingDescription2EXT> bindings,
                                     std::span<const VkVertexInputAttributeDescription2EXT> descriptions) {
    const std::span<const VertexAttribute> attributes =
        readVertexInput(bindings, descriptions, attributeRoom_, changeStrides());
    changed_ |= kVertexInput;
    setStates_ |= kVertexInputState;
    setVertexInput_ =
        vertexInputs_.find([&](const VertexInput& each) { return sameBytes(each.attributes, attributes); });
    if (setVertexInput_ == nullptr) {
        setVertexInput_ = vertexInputs_.add(arena.copy(VertexInput{arena.copyAll(attributes)}));
    }
}

void GraphicsTracker::setAttachmentLocations(std::span<const uint32_t> given) {
    constexpr auto kOwnIndices = BlendState{}.locations;
    auto& locations = changeFixedState().blend.locations;
    locations = kOwnIndices;
    requireRange("colour attachments", 0, given.size(), kMaxColorAttachments);
    std::ranges::copy(given, locations.begin());
    locationsAreRemapped_ = locations != kOwnIndices;
}

const DrawState* GraphicsTracker::snapshot(Arena& arena, ResourceTracker& resources) {
    if ((changed_ & kShaders) != 0) {
        current_.shaders = snapshotShaders(arena);
        pushConstantBytes_ = pushConstantBytesOf(*current_.shaders);
    }
    const ShaderBindings bindings = resources.snapshot(arena, pushConstantBytes_);
    if (changed_ == 0 && bindings.descriptorSets == current_.bindings.descriptorSets &&
        bindings.pushConstants == current_.bindings.pushConstants) {
        return snapshot_;
    }
    if ((changed_ & kVertexInput) != 0) {
        current_.vertexInput = isDynamic(kVertexInputState) ? setVertexInput_ : &pipeline_->vertexInput();
    }
    if ((changed_ & kFixedState) != 0) {
        current_.fixedFunction = snapshotFixedState(arena);
    }
    if ((changed_ & kViewports) != 0) {
        current_.viewports = snapshotViewports(arena);
    }
    if ((changed_ & (kShaders | kVertexInput | kFixedState | kViewports)) != 0) {
        current_.unsetStates = (pipeline_ != nullptr ? pipeline_->dynamicStates() : ~StateSet{0}) & ~setStates_;
    }
    if ((changed_ & (kShaders | kFixedState)) != 0) {
        current_.isSimple = hasSimpleState(current_);
    }
    // What changes with most draws is set after the copy, whose wide loads would wait for the narrow stores before
    // them.
    DrawState* state = arena.copy(current_);
    if ((changed_ & kVertexBuffers) != 0) {
        state->vertexBuffers = current_.vertexBuffers = snapshotVertexBuffers(arena);
    }
    state->bindings = current_.bindings = bindings;
    snapshot_ = state;
    changed_ = 0;
    return snapshot_;
}

const GraphicsShaders* GraphicsTracker::snapshotShaders(Arena& arena) {
    return pipeline_ != nullptr ? &pipeline_->shaders() : shaderSets_.share(arena, shaderObjects_);
}

std::span<const VertexBuffer> GraphicsTracker::snapshotVertexBuffers(Arena& arena) const {
    const VertexStrides& strides = sourceOf(kStrideState).strides;
    auto* buffers = arena.allocate<VertexBuffer>(vertexBufferCount_);
    for (uint32_t binding = 0; binding < vertexBufferCount_; ++binding) {
        buffers[binding] = vertexBuffers_[binding];
        buffers[binding].strideBytes = strides[binding];
    }
    return {buffers, vertexBufferCount_};
}

const FixedFunctionState* GraphicsTracker::snapshotFixedState(Arena& arena) {
    if (!isDynamic(kFixedStates) && !locationsAreRemapped_) {
        return &pipeline_->finishedFixedState();
    }
    FixedState fixed = pipeline_ != nullptr ? pipeline_->state().fixed : set_.fixed;
    if (pipeline_ != nullptr) {
        copyStates(fixed, set_.fixed, pipeline_->dynamicStates());
        fixed.blend.locations = set_.fixed.blend.locations;
    }
    finishFixedState(fixed, pipeline_ != nullptr ? pipeline_->attachments() : AttachmentsInUse{});
    return fixedStates_.share(arena, fixed);
}

std::span<const ViewportAndScissor> GraphicsTracker::snapshotViewports(Arena& arena) const {
    // A pipeline that discards everything has no viewport, and the renderer always gets one.
    const uint32_t count = std::max(1U, sourceOf(kViewportCountState).viewportCount);
    if (!isDynamic(kViewportState | kScissorState)) {
        return {pipeline_->state().viewports.data(), count};
    }
    const auto& viewports = sourceOf(kViewportState).viewports;
    const auto& scissors = sourceOf(kScissorState).viewports;
    const auto joined = [&](uint32_t index) {
        return ViewportAndScissor{viewports[index].viewport, scissors[index].scissor};
    };
    bool isSame = current_.viewports.size() == count;
    for (uint32_t index = 0; isSame && index < count; ++index) {
        const ViewportAndScissor wanted = joined(index);
        isSame = sameBytes(std::span(&wanted, 1), current_.viewports.subspan(index, 1));
    }
    if (isSame) {
        return current_.viewports;
    }
    auto* copies = arena.allocate<ViewportAndScissor>(count);
    for (uint32_t index = 0; index < count; ++index) {
        copies[index] = joined(index);
    }
    return {copies, count};
}

} // namespace scoria
