// Sequences of commands that the device reads from a buffer, by VK_EXT_device_generated_commands.
#pragma once

#include "common/pipeline.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::harness {

std::vector<Extension> generatedCommandExtensions();

VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, size_t offset,
                                       VkIndirectCommandsTokenDataEXT data = {});

struct SequenceInfo {
    VkShaderStageFlags stages = 0;
    uint32_t strideBytes = 0;
    std::vector<VkIndirectCommandsLayoutTokenEXT> tokens;
    uint32_t maxCount = 1;
    /// For an execution set token, whose index chooses among these. The first must be bound.
    std::vector<VkPipeline> pipelines;
};

class GeneratedCommands {
public:
    /// `pipeline` is the one that will be bound.
    GeneratedCommands(const Device& device, const Layout& layout, VkPipeline pipeline, const SequenceInfo& info);

    /// Runs `maxCount` sequences, or as many as the word at `countAddress` says.
    void execute(VkCommandBuffer commands, const Buffer& sequences, VkDeviceAddress countAddress = 0) const;

private:
    void createExecutionSet(const std::vector<VkPipeline>& pipelines);
    const void* pipelineChain() const { return executionSet_ == VK_NULL_HANDLE ? &pipeline_ : nullptr; }

    const Device& device_;
    VkShaderStageFlags stages_;
    uint32_t maxCount_;
    VkGeneratedCommandsPipelineInfoEXT pipeline_;
    Owned<VkIndirectCommandsLayoutEXT> layout_;
    Owned<VkIndirectExecutionSetEXT> executionSet_;
    std::optional<Buffer> preprocess_;
};

} // namespace scoria::harness
