// Device-generated commands: their layouts, their execution sets, and the command that runs them. Nothing is prepared
// ahead, so preprocessing needs no memory and does nothing.
#include "src/recording/generated_commands.hpp"

#include "base/error.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/core/api.hpp"
#include "icd/instance/memory_types.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/shader_object.hpp"

namespace scoria {
namespace {

CommandToken lowerToken(const VkIndirectCommandsLayoutTokenEXT& given) {
    CommandToken token = {given.type, given.offset};
    switch (static_cast<int>(given.type)) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT:
        if (given.data.pExecutionSet->type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT) {
            token.boundShaders = given.data.pExecutionSet->shaderStages;
        }
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT: token.pushed = given.data.pPushConstant->updateRange; break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT:
        token.pushed = {0, given.data.pPushConstant->updateRange.offset, sizeof(uint32_t)};
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT:
        token.binding = given.data.pVertexBuffer->vertexBindingUnit;
        break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT:
        token.hasDxgiFormat = given.data.pIndexBuffer->mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
        break;
    default: break;
    }
    requireRange("bytes of push constants", token.pushed.offset, token.pushed.size, kMaxPushConstantBytes);
    requireRange("vertex bindings", token.binding, 1, kMaxVertexBindings);
    return token;
}

struct CommandsLayout : Object<CommandsLayout, VkIndirectCommandsLayoutEXT> {
    explicit CommandsLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info) : strideBytes(info.indirectStride) {
        for (const VkIndirectCommandsLayoutTokenEXT& given : std::span(info.pTokens, info.tokenCount)) {
            tokens.push_back(lowerToken(given));
            if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT) {
                point = BindPoint::Compute;
            } else if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT) {
                point = BindPoint::RayTracing;
            }
        }
        const auto isForDraws = [](const CommandToken& token) {
            return (token.type >= VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT &&
                    token.type <= VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT) ||
                   token.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT ||
                   token.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT;
        };
        if (point != BindPoint::Graphics && std::ranges::any_of(tokens, isForDraws)) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a layout that dispatches or traces has a token for draws");
        }
    }

    std::vector<CommandToken> tokens;
    uint32_t strideBytes;
    BindPoint point = BindPoint::Graphics;
};

struct ExecutionSet : Object<ExecutionSet, VkIndirectExecutionSetEXT> {
    explicit ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info) {
        if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) {
            entries.resize(info.info.pPipelineInfo->maxPipelineCount);
            set(0, info.info.pPipelineInfo->initialPipeline);
            return;
        }
        const VkIndirectExecutionSetShaderInfoEXT& shaders = *info.info.pShaderInfo;
        entries.resize(shaders.maxShaderCount);
        for (uint32_t index = 0; index < shaders.shaderCount; ++index) {
            set(index, shaders.pInitialShaders[index]);
        }
    }

    void set(uint32_t index, VkPipeline handle) {
        const Pipeline& pipeline = *Pipeline::from(handle);
        at(index) = {pipeline.graphics(), pipeline.compute().shader != nullptr ? &pipeline.compute() : nullptr,
                     pipeline.rays()};
    }

    void set(uint32_t index, VkShaderEXT shader) { at(index) = {.program = &ShaderObject::from(shader)->program()}; }

    Executable& at(uint32_t index) {
        requireRange("entries of an execution set", index, 1, entries.size());
        return entries[index];
    }

    std::vector<Executable> entries;
};

} // namespace

VkResult api::vkCreateIndirectCommandsLayoutEXT(VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT* info,
                                                const VkAllocationCallbacks* callbacks,
                                                VkIndirectCommandsLayoutEXT* layout) {
    return createObject<CommandsLayout>(device, callbacks, layout, *info);
}

void api::vkDestroyIndirectCommandsLayoutEXT(VkDevice device, VkIndirectCommandsLayoutEXT layout,
                                             const VkAllocationCallbacks* callbacks) {
    destroyObject<CommandsLayout>(device, layout, callbacks);
}

VkResult api::vkCreateIndirectExecutionSetEXT(VkDevice device, const VkIndirectExecutionSetCreateInfoEXT* info,
                                              const VkAllocationCallbacks* callbacks, VkIndirectExecutionSetEXT* set) {
    return createObject<ExecutionSet>(device, callbacks, set, *info);
}

void api::vkDestroyIndirectExecutionSetEXT(VkDevice device, VkIndirectExecutionSetEXT set,
                                           const VkAllocationCallbacks* callbacks) {
    destroyObject<ExecutionSet>(device, set, callbacks);
}

void api::vkUpdateIndirectExecutionSetPipelineEXT(VkDevice /*device*/, VkIndirectExecutionSetEXT set, uint32_t count,
                                                  const VkWriteIndirectExecutionSetPipelineEXT* writes) {
    for (const VkWriteIndirectExecutionSetPipelineEXT& write : std::span(writes, count)) {
        ExecutionSet::from(set)->set(write.index, write.pipeline);
    }
}

void api::vkUpdateIndirectExecutionSetShaderEXT(VkDevice /*device*/, VkIndirectExecutionSetEXT set, uint32_t count,
                                                const VkWriteIndirectExecutionSetShaderEXT* writes) {
    for (const VkWriteIndirectExecutionSetShaderEXT& write : std::span(writes, count)) {
        ExecutionSet::from(set)->set(write.index, write.shader);
    }
}

void api::vkGetGeneratedCommandsMemoryRequirementsEXT(VkDevice /*device*/,
                                                      const VkGeneratedCommandsMemoryRequirementsInfoEXT* /*info*/,
                                                      VkMemoryRequirements2* requirements) {
    requirements->memoryRequirements = {0, kMemoryAlignment, 1U << kPrivateMemoryType};
}

void api::vkCmdPreprocessGeneratedCommandsEXT(VkCommandBuffer /*commandBuffer*/,
                                              const VkGeneratedCommandsInfoEXT* /*info*/,
                                              VkCommandBuffer /*stateCommandBuffer*/) {}

void api::vkCmdExecuteGeneratedCommandsEXT(VkCommandBuffer handle, VkBool32 /*isPreprocessed*/,
                                           const VkGeneratedCommandsInfoEXT* info) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    CommandList& commands = commandBuffer.commands;
    RecordingState& state = commandBuffer.state;
    const CommandsLayout& layout = *CommandsLayout::from(info->indirectCommandsLayout);
    const ExecutionSet* set = ExecutionSet::from(info->indirectExecutionSet);
    const bool draws = layout.point == BindPoint::Graphics;
    const GeneratedCommands* generated = commands.copy(
        GeneratedCommands{.tokens = commands.copyAll(std::span(layout.tokens)),
                          .strideBytes = layout.strideBytes,
                          .executionSet = set != nullptr ? std::span(set->entries) : std::span<const Executable>(),
                          .sequences = {hostAddress(info->indirectAddress), info->indirectAddressSize},
                          .maxSequenceCount = info->maxSequenceCount,
                          .sequenceCount = hostAddress(info->sequenceCountAddress),
                          .maxDrawCount = info->maxDrawCount,
                          .graphics = draws ? commands.copy(state.graphics) : nullptr,
                          .resources = state.at(layout.point).resources,
                          .bound = {.program = state.compute, .rays = state.rays}});
    commandBuffer.numberCommand(layout.point);
    if (draws) {
        commands.record(command::GeneratedDraws{generated});
    } else {
        commands.record(command::GeneratedWork{generated});
    }
}

} // namespace scoria
