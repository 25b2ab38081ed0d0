// The graphics state of a command buffer while it records, and the snapshot of it that each draw points to.
//
// What commands set is kept apart from the bound pipeline, and a draw takes each state from whichever of the two the
// pipeline names. So binding a pipeline copies nothing, and cannot disturb dynamic state or bound buffers.
#pragma once

#include "src/recording/pipeline_state.hpp"
#include "src/recording/recent_blocks.hpp"
#include "src/recording/resource_tracker.hpp"

namespace scoria {

class GraphicsTracker {
public:
    /// Unbinds any shader objects.
    void bindPipeline(const PipelineState& pipeline);
    /// Unbinds any pipeline. A null shader leaves the stage empty.
    void bindShader(VkShaderStageFlagBits stage, const jit::Shader* shader);

    void bindVertexBuffer(uint32_t binding, const std::byte* address, uint64_t sizeBytes) {
        vertexBuffers_[binding] = {address, sizeBytes, 0, true};
        vertexBufferCount_ = std::max(vertexBufferCount_, binding + 1);
        changed_ |= kVertexBuffers;
    }
    /// Sets the strides too.
    void setVertexInput(Arena& arena, std::span<const VkVertexInputBindingDescription2EXT> bindings,
                        std::span<const VkVertexInputAttributeDescription2EXT> descriptions);
    /// Any attachment past these has its own index.
    void setAttachmentLocations(std::span<const uint32_t> given);

    // Each of these gives state to change, and notes that the next draw needs a new copy of it.
    IndexBuffer& changeIndexBuffer() { return change(kIndexBuffer, current_.indexBuffer); }
    VertexStrides& changeStrides() { return change(kVertexBuffers, set_.strides); }
    FixedState& changeFixedState() { return change(kFixedState, set_.fixed); }
    std::span<ViewportAndScissor> changeViewports() { return change(kViewports, set_.viewports); }
    uint32_t& changeViewportCount() { return change(kViewports, set_.viewportCount); }

    /// Says that a command has set the state, for describeUnsetState().
    template <VkDynamicState state>
    void noteSet() {
        static const StateSet kRows = statesOf(state);
        setStates_ |= kRows;
    }

    /// Copies into `arena` only the blocks that have changed.
    const DrawState* snapshot(Arena& arena, ResourceTracker& resources);

private:
    enum Block : uint32_t {
        kShaders = 1 << 0,
        kVertexInput = 1 << 1,
        kVertexBuffers = 1 << 2,
        kIndexBuffer = 1 << 3,
        kFixedState = 1 << 4,
        kViewports = 1 << 5,
        kAllBlocks = (1 << 6) - 1,
    };

    template <typename T>
    T& change(Block block, T& state) {
        changed_ |= block;
        return state;
    }

    [[nodiscard]] bool isDynamic(StateSet states) const {
        return pipeline_ == nullptr || (pipeline_->dynamicStates() & states) != 0;
    }
    [[nodiscard]] const SettableState& sourceOf(StateSet states) const {
        return isDynamic(states) ? set_ : pipeline_->state();
    }

    const GraphicsShaders* snapshotShaders(Arena& arena);
    std::span<const VertexBuffer> snapshotVertexBuffers(Arena& arena) const;
    const FixedFunctionState* snapshotFixedState(Arena& arena);
    std::span<const ViewportAndScissor> snapshotViewports(Arena& arena) const;

    static constexpr VertexInput kNoVertexInput = {};

    uint32_t changed_ = kAllBlocks;
    const PipelineState* pipeline_ = nullptr;
    GraphicsShaders shaderObjects_;
    DrawState current_;
    uint32_t pushConstantBytes_ = 0; ///< That its shaders read.
    const DrawState* snapshot_ = nullptr;
    uint32_t vertexBufferCount_ = 0;
    std::array<VertexBuffer, kMaxVertexBindings> vertexBuffers_ = {};
    const VertexInput* setVertexInput_ = &kNoVertexInput;
    std::array<VertexAttribute, kMaxVertexAttributes> attributeRoom_; ///< Kept to save initialising it each time.
    SettableState set_;
    StateSet setStates_ = 0; ///< Binding a pipeline undoes those that it gives itself.
    bool locationsAreRemapped_ = false;
    RecentBlocks<GraphicsShaders> shaderSets_;
    RecentBlocks<VertexInput> vertexInputs_;
    RecentBlocks<FixedState> fixedStates_;
};

} // namespace scoria
