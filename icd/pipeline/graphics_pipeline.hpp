// A graphics pipeline or pipeline library. It reads its state from the create info, and owns its shaders.
#pragma once

#include "src/recording/pipeline_state.hpp"

#include <vector>

namespace scoria {

class Device;

class GraphicsPipeline : public PipelineState {
public:
    /// `codeStore` must outlive it.
    GraphicsPipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                     const std::shared_ptr<jit::CodeStore>& codeStore);
    GraphicsPipeline(const GraphicsPipeline&) = delete;
    GraphicsPipeline& operator=(const GraphicsPipeline&) = delete;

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
    std::vector<VertexAttribute> attributes_;
    std::vector<std::shared_ptr<const jit::Shader>> preRasterizationShaders_;
    std::shared_ptr<const jit::Shader> fragmentShader_;
};

} // namespace scoria
