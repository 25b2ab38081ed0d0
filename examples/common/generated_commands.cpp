#include "common/generated_commands.hpp"

namespace scoria::harness {

std::vector<Extension> generatedCommandExtensions() {
    return {{VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME,
             VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT{
                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT, nullptr, VK_TRUE}},
            {VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
             VkPhysicalDeviceMaintenance5Features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES, nullptr,
                                                  VK_TRUE}}};
}

VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, size_t offset,
                                       VkIndirectCommandsTokenDataEXT data) {
    return {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, static_cast<uint32_t>(offset)};
}

GeneratedCommands::GeneratedCommands(const Device& device, const Layout& layout, VkPipeline pipeline,
                                     const SequenceInfo& info)
    : device_(device), stages_(info.stages), maxCount_(info.maxCount),
      pipeline_{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, nullptr, pipeline} {
    layout_ =
        device.create(device.function<PFN_vkCreateIndirectCommandsLayoutEXT>("vkCreateIndirectCommandsLayoutEXT"),
                      device.function<PFN_vkDestroyIndirectCommandsLayoutEXT>("vkDestroyIndirectCommandsLayoutEXT"),
                      {.sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
                       .shaderStages = info.stages,
                       .indirectStride = info.strideBytes,
                       .pipelineLayout = layout,
                       .tokenCount = count(info.tokens),
                       .pTokens = info.tokens.data()});
    if (!info.pipelines.empty()) {
        createExecutionSet(info.pipelines);
    }
    const VkGeneratedCommandsMemoryRequirementsInfoEXT question{
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT, pipelineChain(), executionSet_, layout_,
        maxCount_};
    VkMemoryRequirements2 answer{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    device.function<PFN_vkGetGeneratedCommandsMemoryRequirementsEXT>("vkGetGeneratedCommandsMemoryRequirementsEXT")(
        device, &question, &answer);
    if (answer.memoryRequirements.size != 0) {
        preprocess_.emplace(device, answer.memoryRequirements.size, VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT);
    }
}

void GeneratedCommands::createExecutionSet(const std::vector<VkPipeline>& pipelines) {
    const VkIndirectExecutionSetPipelineInfoEXT first{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                      nullptr, pipelines.front(), count(pipelines)};
    executionSet_ =
        device_.create(device_.function<PFN_vkCreateIndirectExecutionSetEXT>("vkCreateIndirectExecutionSetEXT"),
                       device_.function<PFN_vkDestroyIndirectExecutionSetEXT>("vkDestroyIndirectExecutionSetEXT"),
                       {.sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
                        .type = VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                        .info = {.pPipelineInfo = &first}});
    const auto update =
        device_.function<PFN_vkUpdateIndirectExecutionSetPipelineEXT>("vkUpdateIndirectExecutionSetPipelineEXT");
    for (uint32_t index = 1; index < pipelines.size(); ++index) {
        const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                           nullptr, index, pipelines[index]};
        update(device_, executionSet_, 1, &write);
    }
}

void GeneratedCommands::execute(VkCommandBuffer commands, const Buffer& sequences, VkDeviceAddress countAddress) const {
    const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                          .pNext = pipelineChain(),
                                          .shaderStages = stages_,
                                          .indirectExecutionSet = executionSet_,
                                          .indirectCommandsLayout = layout_,
                                          .indirectAddress = sequences.address(),
                                          .indirectAddressSize = sequences.size(),
                                          .preprocessAddress = preprocess_ ? preprocess_->address() : 0,
                                          .preprocessSize = preprocess_ ? preprocess_->size() : 0,
                                          .maxSequenceCount = maxCount_,
                                          .sequenceCountAddress = countAddress};
    device_.function<PFN_vkCmdExecuteGeneratedCommandsEXT>("vkCmdExecuteGeneratedCommandsEXT")(commands, VK_FALSE,
                                                                                               &info);
}

} // namespace scoria::harness
