#include "common/pipeline.hpp"

#include "common/shader_stages.hpp"

#include <algorithm>
#include <deque>

namespace scoria::harness {
namespace {

constexpr uint32_t kPushConstantBytes = 128;

std::vector<VkDynamicState> withViewportAndScissor(std::vector<VkDynamicState> states) {
    states.push_back(VK_DYNAMIC_STATE_VIEWPORT);
    states.push_back(VK_DYNAMIC_STATE_SCISSOR);
    return states;
}

/// The fixed-function create infos that a GraphicsInfo stands for.
struct FixedState {
    const GraphicsInfo& info;
    uint32_t colorCount = info.colorFormat != VK_FORMAT_UNDEFINED ? info.colorCount : 0;
    std::vector<VkFormat> colorFormats = std::vector(colorCount, info.colorFormat);
    std::vector<VkPipelineColorBlendAttachmentState> blends = std::vector(colorCount, info.blend);
    bool hasStencil = info.depthFormat >= VK_FORMAT_D16_UNORM_S8_UINT;
    std::vector<VkDynamicState> dynamicStates = withViewportAndScissor(info.dynamic);
    VkPipelineVertexInputDivisorStateCreateInfoEXT divisors{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT,
        .vertexBindingDivisorCount = count(info.input.divisors),
        .pVertexBindingDivisors = info.input.divisors.data()};
    VkPipelineVertexInputStateCreateInfo input{.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                               .pNext = info.input.divisors.empty() ? nullptr : &divisors,
                                               .vertexBindingDescriptionCount = count(info.input.bindings),
                                               .pVertexBindingDescriptions = info.input.bindings.data(),
                                               .vertexAttributeDescriptionCount = count(info.input.attributes),
                                               .pVertexAttributeDescriptions = info.input.attributes.data()};
    VkPipelineInputAssemblyStateCreateInfo assembly{.sType =
                                                        VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                    .topology = info.topology,
                                                    .primitiveRestartEnable = info.primitiveRestart};
    VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    VkPipelineRasterizationStateCreateInfo rasterization{.sType =
                                                             VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                         .rasterizerDiscardEnable = info.rasterizerDiscard,
                                                         .cullMode = info.cullMode,
                                                         .depthBiasEnable = info.depthBiasSlope != 0,
                                                         .depthBiasSlopeFactor = info.depthBiasSlope,
                                                         .lineWidth = 1};
    VkPipelineMultisampleStateCreateInfo multisample{.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                     .rasterizationSamples = info.samples};
    VkPipelineDepthStencilStateCreateInfo depthStencil{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = info.depthFormat != VK_FORMAT_UNDEFINED,
        .depthWriteEnable = info.depthFormat != VK_FORMAT_UNDEFINED && info.depthWrite,
        .depthCompareOp = info.depthCompare,
        .stencilTestEnable = info.stencil.has_value(),
        .front = info.stencil.value_or(VkStencilOpState{}),
        .back = info.backStencil.value_or(info.stencil.value_or(VkStencilOpState{}))};
    VkPipelineColorBlendStateCreateInfo blend{.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                              .attachmentCount = colorCount,
                                              .pAttachments = blends.data()};
    VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                             .dynamicStateCount = count(dynamicStates),
                                             .pDynamicStates = dynamicStates.data()};
    VkPipelineRenderingCreateInfo rendering{.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                            .colorAttachmentCount = colorCount,
                                            .pColorAttachmentFormats = colorFormats.data(),
                                            .depthAttachmentFormat = info.depthFormat,
                                            .stencilAttachmentFormat =
                                                hasStencil ? info.depthFormat : VK_FORMAT_UNDEFINED};
};

} // namespace

Layout::Layout(const Device& device, const std::vector<VkDescriptorType>& bindings, uint32_t lastCount,
               VkDescriptorSetLayoutCreateFlags flags)
    : device_(&device) {
    for (const VkDescriptorType type : bindings) {
        const VkShaderStageFlags stages =
            type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
        bindings_.push_back({count(bindings_), type, bindings_.size() + 1 == bindings.size() ? lastCount : 1, stages});
    }
    setLayout_ = device.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                               {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                .flags = flags,
                                .bindingCount = count(bindings_),
                                .pBindings = bindings_.data()});
    const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
    layout_ = device.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                            {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                             .setLayoutCount = 1,
                             .pSetLayouts = setLayout_.pointer(),
                             .pushConstantRangeCount = 1,
                             .pPushConstantRanges = &constants});
}

VkDescriptorSet Layout::createSet(const std::vector<Resource>& resources) {
    std::vector<VkDescriptorPoolSize> sizes;
    for (const VkDescriptorSetLayoutBinding& binding : bindings_) {
        sizes.push_back({binding.descriptorType, binding.descriptorCount});
    }
    pools_.push_back(device_->create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                     {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                      .maxSets = 1,
                                      .poolSizeCount = count(sizes),
                                      .pPoolSizes = sizes.data()}));
    const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                           .descriptorPool = pools_.back(),
                                           .descriptorSetCount = 1,
                                           .pSetLayouts = setLayout_.pointer()};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(*device_, &info, &set), "allocate a descriptor set");

    std::vector<VkWriteDescriptorSet> writes;
    std::deque<VkWriteDescriptorSetAccelerationStructureKHR> structures;
    for (const Resource& resource : resources) {
        const VkDescriptorSetLayoutBinding& binding = bindings_.at(std::min(writes.size(), bindings_.size() - 1));
        structures.push_back(
            {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR, nullptr, 1, &resource.structure});
        const bool isStructure = binding.descriptorType == VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
        writes.push_back({.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                          .pNext = isStructure ? &structures.back() : nullptr,
                          .dstSet = set,
                          .dstBinding = binding.binding,
                          .dstArrayElement = count(writes) - binding.binding,
                          .descriptorCount = 1,
                          .descriptorType = binding.descriptorType,
                          .pImageInfo = &resource.image,
                          .pBufferInfo = &resource.buffer});
    }
    vkUpdateDescriptorSets(*device_, count(writes), writes.data(), 0, nullptr);
    return set;
}

void Layout::bind(VkCommandBuffer commands, VkDescriptorSet set, VkPipelineBindPoint point) const {
    vkCmdBindDescriptorSets(commands, point, layout_, 0, 1, &set, 0, nullptr);
}

DynamicVertexInput::DynamicVertexInput(const Device& device, const VertexInput& input)
    : setVertexInput_(device.function<PFN_vkCmdSetVertexInputEXT>("vkCmdSetVertexInputEXT")) {
    for (const auto& [binding, stride, rate] : input.bindings) {
        bindings_.push_back(
            {VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, binding, stride, rate, 1});
        for (const auto& divisor : input.divisors) {
            if (divisor.binding == binding) {
                bindings_.back().divisor = divisor.divisor;
            }
        }
    }
    for (const auto& [location, binding, format, offset] : input.attributes) {
        attributes_.push_back(
            {VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, location, binding, format, offset});
    }
}

void DynamicVertexInput::set(VkCommandBuffer commands) const {
    setVertexInput_(commands, count(bindings_), bindings_.data(), count(attributes_), attributes_.data());
}

Pipeline::Pipeline(const Device& device, const Layout& layout, const GraphicsInfo& info)
    : point_(VK_PIPELINE_BIND_POINT_GRAPHICS) {
    ShaderStages stages(device, info.constants);
    stages.add(VK_SHADER_STAGE_VERTEX_BIT, info.vertex);
    stages.add(VK_SHADER_STAGE_TASK_BIT_EXT, info.task);
    stages.add(VK_SHADER_STAGE_MESH_BIT_EXT, info.mesh);
    stages.add(VK_SHADER_STAGE_FRAGMENT_BIT, info.fragment);
    const FixedState state{info};
    VkGraphicsPipelineCreateInfo create{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                        .pNext = info.renderPass == VK_NULL_HANDLE ? &state.rendering : nullptr,
                                        .stageCount = count(stages.infos()),
                                        .pStages = stages.infos().data(),
                                        .pVertexInputState = &state.input,
                                        .pInputAssemblyState = &state.assembly,
                                        .pViewportState = &state.viewport,
                                        .pRasterizationState = &state.rasterization,
                                        .pMultisampleState = &state.multisample,
                                        .pDepthStencilState = &state.depthStencil,
                                        .pColorBlendState = &state.blend,
                                        .pDynamicState = &state.dynamic,
                                        .layout = layout,
                                        .renderPass = info.renderPass,
                                        .subpass = info.subpass};
    if (info.adjust) {
        info.adjust(create);
    }
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &create, nullptr, &pipeline),
          "create a graphics pipeline");
    pipeline_ = device.own(pipeline, vkDestroyPipeline);
}

Pipeline::Pipeline(const Device& device, VkPipelineLayout layout, Spirv compute, VkPipelineCache cache,
                   const std::function<void(VkComputePipelineCreateInfo&)>& adjust)
    : point_(VK_PIPELINE_BIND_POINT_COMPUTE) {
    ShaderStages stages(device, {});
    stages.add(VK_SHADER_STAGE_COMPUTE_BIT, compute);
    VkComputePipelineCreateInfo create{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stages.infos().front(), .layout = layout};
    if (adjust) {
        adjust(create);
    }
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(device, cache, 1, &create, nullptr, &pipeline), "create a compute pipeline");
    pipeline_ = device.own(pipeline, vkDestroyPipeline);
}

} // namespace scoria::harness
