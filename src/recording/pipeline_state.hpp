// What binding a graphics pipeline gives the tracker: shaders, and plain state in the blocks that a draw points to.
#pragma once

#include "src/recording/settable_state.hpp"

namespace scoria {

/// The attachments that a pipeline was made for. It leaves any others of the render pass alone.
struct AttachmentsInUse {
    uint32_t colorMask = UINT32_MAX;
    bool depth = true;
    bool stencil = true;
};

/// Settles the state that depends on other state, once all of it is known.
void finishFixedState(FixedState& fixed, const AttachmentsInUse& attachments);

/// Does nothing for a stage that the driver lacks.
void setShader(GraphicsShaders& shaders, VkShaderStageFlagBits stage, const jit::Shader* shader);

class PipelineState {
public:
    [[nodiscard]] StateSet dynamicStates() const { return dynamic_; }
    [[nodiscard]] const GraphicsShaders& shaders() const { return shaders_; }
    [[nodiscard]] const VertexInput& vertexInput() const { return vertexInput_; }
    /// Its static state. The fixed part is as given, not finished.
    [[nodiscard]] const SettableState& state() const { return state_; }
    /// Ready for a draw, if none of it is dynamic.
    [[nodiscard]] const FixedState& finishedFixedState() const { return finished_; }
    [[nodiscard]] const AttachmentsInUse& attachments() const { return attachments_; }

protected:
    StateSet dynamic_ = 0;
    GraphicsShaders shaders_;
    VertexInput vertexInput_;
    SettableState state_;
    FixedState finished_;
    AttachmentsInUse attachments_;
};

} // namespace scoria
