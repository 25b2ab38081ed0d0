#include "pipelines.hpp"

namespace scoria::differential {
namespace {

using namespace harness;
using Stages = std::vector<VkPipelineShaderStageCreateInfo>;

VkPipeline createForDraw(const Device& device, const Pass& pass, const Draw& draw, const Stages& stages,
                         VkPipelineLayout layout) {
    const VkPipelineVertexInputDivisorStateCreateInfoEXT divisors{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT, nullptr, count(pass.input.divisors),
        pass.input.divisors.data()};
    const VkPipelineVertexInputStateCreateInfo input{.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                     .pNext = pass.input.divisors.empty() ? nullptr : &divisors,
                                                     .vertexBindingDescriptionCount = count(pass.input.bindings),
                                                     .pVertexBindingDescriptions = pass.input.bindings.data(),
                                                     .vertexAttributeDescriptionCount = count(pass.input.attributes),
                                                     .pVertexAttributeDescriptions = pass.input.attributes.data()};
    const VkPipelineViewportStateCreateInfo viewport{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &draw.viewport, 1, &draw.scissor};
    const VkPipelineMultisampleStateCreateInfo multisample{.sType =
                                                               VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                           .rasterizationSamples = pass.samples,
                                                           .pSampleMask = &draw.sampleMask,
                                                           .alphaToCoverageEnable = draw.alphaToCoverage};
    const VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                    .logicOpEnable = draw.logicOp.has_value(),
                                                    .logicOp = draw.logicOp.value_or(VK_LOGIC_OP_COPY),
                                                    .attachmentCount = count(draw.blends),
                                                    .pAttachments = draw.blends.data(),
                                                    .blendConstants = {0.3F, 1, 0, 0.6F}};
    const VkDynamicState dynamicInput = VK_DYNAMIC_STATE_VERTEX_INPUT_EXT;
    const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0,
                                                   pass.dynamicInput ? 1U : 0U, &dynamicInput};
    const FormatInfo& depthStencil = formatInfo(pass.depthStencil);
    const VkPipelineRenderingCreateInfo rendering{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = count(pass.colors),
        .pColorAttachmentFormats = pass.colors.data(),
        .depthAttachmentFormat = depthStencil.hasDepth() ? pass.depthStencil : VK_FORMAT_UNDEFINED,
        .stencilAttachmentFormat = depthStencil.hasStencil() ? pass.depthStencil : VK_FORMAT_UNDEFINED};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .pNext = &rendering,
                                            .stageCount = count(stages),
                                            .pStages = stages.data(),
                                            .pVertexInputState = pass.dynamicInput ? nullptr : &input,
                                            .pInputAssemblyState = &draw.assembly,
                                            .pViewportState = &viewport,
                                            .pRasterizationState = &draw.rasterization,
                                            .pMultisampleState = &multisample,
                                            .pDepthStencilState = &draw.depthStencil,
                                            .pColorBlendState = &blend,
                                            .pDynamicState = &dynamic,
                                            .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), "create a pipeline");
    return pipeline;
}

VkPipeline createForDispatch(const Device& device, const Stages& stages, VkPipelineLayout layout) {
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stages.front(), .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), "create a pipeline");
    return pipeline;
}

} // namespace

std::vector<Owned<VkPipeline>> createPipelines(const Device& device, const Program& program,
                                               const std::vector<Module>& modules, VkPipelineLayout layout) {
    std::vector<VkSpecializationMapEntry> entries;
    for (uint32_t id = 0; id < program.constants.size(); ++id) {
        entries.push_back({id, 4 * id, 4});
    }
    const VkSpecializationInfo constants{count(entries), entries.data(), 4 * entries.size(), program.constants.data()};
    std::vector<Owned<VkShaderModule>> shaders;
    Stages stages;
    for (const Module& module : modules) {
        shaders.push_back(
            device.create(vkCreateShaderModule, vkDestroyShaderModule,
                          {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, 4 * module.size(), module.data()}));
        stages.push_back({VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                          program.shaders[stages.size()].stage, shaders.back(), "main", &constants});
    }
    std::vector<Owned<VkPipeline>> pipelines;
    if (!program.pass) {
        pipelines.push_back(device.own(createForDispatch(device, stages, layout), vkDestroyPipeline));
        return pipelines;
    }
    for (const Draw& draw : program.pass->draws) {
        pipelines.push_back(device.own(createForDraw(device, *program.pass, draw, stages, layout), vkDestroyPipeline));
    }
    return pipelines;
}

} // namespace scoria::differential
