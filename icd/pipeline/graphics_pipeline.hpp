// A graphics pipeline or pipeline library: its shaders, and plain state in the blocks that a draw points to.
#pragma once

#include "icd/pipeline/settable_state.hpp"

#include <vector>

namespace scoria {

class Device;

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

class GraphicsPipeline {
public:
    /// `codeStore` must outlive it.
    GraphicsPipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                     const std::shared_ptr<jit::CodeStore>& codeStore);
    GraphicsPipeline(const GraphicsPipeline&) = delete;
    GraphicsPipeline& operator=(const GraphicsPipeline&) = delete;

    [[nodiscard]] StateSet dynamicStates() const { return dynamic_; }
    [[nodiscard]] const GraphicsShaders& shaders() const { return shaders_; }
    [[nodiscard]] const VertexInput& vertexInput() const { return vertexInput_; }
    /// Its static state. The fixed part is as given, not finished.
    [[nodiscard]] const SettableState& state() const { return state_; }
    /// Ready for a draw, if none of it is dynamic.
    [[nodiscard]] const FixedState& finishedFixedState() const { return finished_; }
    [[nodiscard]] const AttachmentsInUse& attachments() const { return attachments_; }

private:
    void link(const GraphicsPipeline& library);
    void createShaders(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                       VkGraphicsPipelineLibraryFlagsEXT parts);
    void readVertexInputPart(const VkGraphicsPipelineCreateInfo& info);
    void readPreRasterizationPart(const VkGraphicsPipelineCreateInfo& info);
    void readTessellation(const VkGraphicsPipelineCreateInfo& info);
    void readViewports(const VkPipelineViewportStateCreateInfo& info);
    void readFragmentParts(const VkGraphicsPipelineCreateInfo& info, VkGraphicsPipelineLibraryFlagsEXT parts);
    void readMultisample(const VkPipelineMultisampleStateCreateInfo& info);
    void readBlend(const VkPipelineColorBlendStateCreateInfo& info);
    [[nodiscard]] bool isDynamic(VkDynamicState state) const;
    [[nodiscard]] bool alwaysDiscards() const;

    VkGraphicsPipelineLibraryFlagsEXT parts_ = 0;
    StateSet dynamic_ = 0;
    GraphicsShaders shaders_;
    VertexInput vertexInput_;
    SettableState state_;
    FixedState finished_;
    AttachmentsInUse attachments_;
    std::vector<VertexAttribute> attributes_;
    std::vector<std::shared_ptr<const jit::Shader>> preRasterizationShaders_;
    std::shared_ptr<const jit::Shader> fragmentShader_;
};

} // namespace scoria
