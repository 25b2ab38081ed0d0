// Pipelines with tessellation and geometry shaders, and one that runs a piece of GLSL in any stage.
#pragma once

#include "support/gpu.hpp"

namespace scoria::test {

using Stages = std::vector<std::pair<VkShaderStageFlagBits, std::string>>;

/// A pipeline with more stages between those of `info`. A patch has one control point.
Pipeline pipelineWith(const Gpu& gpu, const Layout& layout, GraphicsInfo info, const Stages& more);

inline const std::vector<VkShaderStageFlagBits> kClassicStages = {VK_SHADER_STAGE_VERTEX_BIT,
                                                                  VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                                                                  VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
                                                                  VK_SHADER_STAGE_GEOMETRY_BIT,
                                                                  VK_SHADER_STAGE_FRAGMENT_BIT,
                                                                  VK_SHADER_STAGE_COMPUTE_BIT};

/// Runs `statements` in a few invocations of one stage. They see `words` as an array of that name.
class InStage {
public:
    InStage(const Gpu& gpu, VkShaderStageFlagBits stage, const std::string& statements, const Buffer& words);

    /// A dispatch, or a pass that draws points. `size` is the number of workgroups in x and in y, or of vertices and
    /// of instances.
    void record(VkCommandBuffer commands, uint32_t size = 1);

    Layout layout;
    Pipeline pipeline;

private:
    VkShaderStageFlagBits stage_;
    VkDescriptorSet set_;
    Image target_;
};

} // namespace scoria::test
