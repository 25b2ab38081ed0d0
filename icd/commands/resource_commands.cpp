// The commands that bind descriptor sets, buffers and heaps, push descriptors and push constants.
#include "icd/commands/command_buffer.hpp"
#include "icd/descriptors/descriptor_set.hpp"
#include "icd/descriptors/descriptor_store.hpp"
#include "jit/shader/shader.hpp"
#include <algorithm>

namespace scoria {
namespace {

VkShaderStageFlags stagesOf(VkPipelineBindPoint bindPoint) {
    if (bindPoint == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR) {
        return jit::kRayStages;
    }
    return bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT : VK_SHADER_STAGE_ALL_GRAPHICS;
}

template <typename Visit>
void forEachBindPoint(CommandBuffer& commandBuffer, VkShaderStageFlags stages, const Visit& visit) {
    if ((stages & (VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT)) != 0) {
        visit(commandBuffer.state.at(BindPoint::Graphics).resources);
    }
    if ((stages & VK_SHADER_STAGE_COMPUTE_BIT) != 0) {
        visit(commandBuffer.state.at(BindPoint::Compute).resources);
    }
    if ((stages & jit::kRayStages) != 0) {
        visit(commandBuffer.state.at(BindPoint::RayTracing).resources);
    }
}

template <typename Write>
void pushDescriptors(VkCommandBuffer handle, VkShaderStageFlags stages, VkPipelineLayout pipelineLayout, uint32_t set,
                     const Write& write) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const SetLayout& layout = *PipelineLayout::from(pipelineLayout)->set(set);
    forEachBindPoint(commandBuffer, stages, [&](ResourceTracker& resources) {
        const SetWriter writer(layout, resources.pushSet(commandBuffer.commands, set, layout.sizeBytes));
        writer.writeImmutableSamplers();
        write(writer);
    });
}

/// A heap is bound at every bind point.
void bindHeap(VkCommandBuffer handle, uint32_t table, const VkBindHeapInfoEXT* info) {
    if (info == nullptr) {
        return;
    }
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    // No descriptor that starts inside it then ends outside.
    const uint32_t descriptorBytes = table == kSamplerHeap ? sizeof(ImageDescriptor) : sizeof(BufferDescriptor);
    const size_t sizeBytes =
        std::min<VkDeviceSize>(info->heapRange.size, INT32_MAX) / descriptorBytes * descriptorBytes;
    const std::span<const std::byte> embedded = DescriptorStore::of(commandBuffer.device).embeddedSamplers();
    for (BindPointState& point : commandBuffer.state.points) {
        point.resources.bindSet(table, {hostAddress(info->heapRange.address), sizeBytes}, nullptr);
        point.resources.bindSet(kEmbeddedSamplers, embedded, nullptr);
    }
}

} // namespace

void inheritHeaps(VkCommandBuffer commandBuffer, const void* chain) {
    if (const auto* heaps = findInChain<VkCommandBufferInheritanceDescriptorHeapInfoEXT>(chain)) {
        bindHeap(commandBuffer, kSamplerHeap, heaps->pSamplerHeapBindInfo);
        bindHeap(commandBuffer, kResourceHeap, heaps->pResourceHeapBindInfo);
    }
}

void api::vkCmdBindSamplerHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT* info) {
    bindHeap(commandBuffer, kSamplerHeap, info);
}

void api::vkCmdBindResourceHeapEXT(VkCommandBuffer commandBuffer, const VkBindHeapInfoEXT* info) {
    bindHeap(commandBuffer, kResourceHeap, info);
}

void api::vkCmdPushDataEXT(VkCommandBuffer commandBuffer, const VkPushDataInfoEXT* info) {
    requireRange("bytes of push data", info->offset, info->data.size, kMaxPushConstantBytes);
    api::vkCmdPushConstants(commandBuffer, VK_NULL_HANDLE, VK_SHADER_STAGE_ALL, info->offset,
                            static_cast<uint32_t>(info->data.size), info->data.address);
}

void api::vkCmdBindDescriptorBuffersEXT(VkCommandBuffer commandBuffer, uint32_t count,
                                        const VkDescriptorBufferBindingInfoEXT* infos) {
    auto& addresses = CommandBuffer::from(commandBuffer)->state.descriptorBuffers;
    requireRange("descriptor buffers", 0, count, addresses.size());
    addresses = {};
    for (uint32_t index = 0; index < count; ++index) {
        addresses[index] = infos[index].address;
    }
}

void api::vkCmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer handle, const VkSetDescriptorBufferOffsetsInfoEXT* info) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const auto& addresses = commandBuffer.state.descriptorBuffers;
    for (uint32_t index = 0; index < info->setCount; ++index) {
        const uint32_t set = info->firstSet + index;
        const SetLayout& layout = *PipelineLayout::from(info->layout)->set(set);
        requireRange("descriptor buffers", info->pBufferIndices[index], 1, addresses.size());
        const VkDeviceAddress address = addresses[info->pBufferIndices[index]];
        forEachBindPoint(commandBuffer, info->stageFlags, [&](ResourceTracker& resources) {
            resources.bindSet(set, {hostAddress(address + info->pOffsets[index]), address != 0 ? layout.sizeBytes : 0},
                              nullptr);
        });
    }
}

void api::vkCmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer commandBuffer, VkPipelineBindPoint bindPoint,
                                             VkPipelineLayout layout, uint32_t firstSet, uint32_t setCount,
                                             const uint32_t* bufferIndices, const VkDeviceSize* offsets) {
    const VkSetDescriptorBufferOffsetsInfoEXT info = {.stageFlags = stagesOf(bindPoint),
                                                      .layout = layout,
                                                      .firstSet = firstSet,
                                                      .setCount = setCount,
                                                      .pBufferIndices = bufferIndices,
                                                      .pOffsets = offsets};
    api::vkCmdSetDescriptorBufferOffsets2EXT(commandBuffer, &info);
}

void api::vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(VkCommandBuffer handle,
                                                        const VkBindDescriptorBufferEmbeddedSamplersInfoEXT* info) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const SetLayout& layout = *PipelineLayout::from(info->layout)->set(info->set);
    const std::span bytes(commandBuffer.commands.allocate<std::byte>(layout.sizeBytes), layout.sizeBytes);
    std::ranges::fill(bytes, std::byte{});
    SetWriter(layout, bytes).writeImmutableSamplers();
    forEachBindPoint(commandBuffer, info->stageFlags,
                     [&](ResourceTracker& resources) { resources.bindSet(info->set, bytes, nullptr); });
}

void api::vkCmdBindDescriptorBufferEmbeddedSamplersEXT(VkCommandBuffer commandBuffer, VkPipelineBindPoint bindPoint,
                                                       VkPipelineLayout layout, uint32_t set) {
    const VkBindDescriptorBufferEmbeddedSamplersInfoEXT info = {
        .stageFlags = stagesOf(bindPoint), .layout = layout, .set = set};
    api::vkCmdBindDescriptorBufferEmbeddedSamplers2EXT(commandBuffer, &info);
}

void api::vkCmdBindDescriptorSets2(VkCommandBuffer handle, const VkBindDescriptorSetsInfo* info) {
    requireRange("descriptor sets", info->firstSet, info->descriptorSetCount, kMaxDescriptorSets);
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    std::span<const uint32_t> offsets =
        commandBuffer.commands.copyAll(std::span(info->pDynamicOffsets, info->dynamicOffsetCount));
    for (uint32_t index = 0; index < info->descriptorSetCount; ++index) {
        const DescriptorSet* set = DescriptorSet::from(info->pDescriptorSets[index]);
        if (set == nullptr) {
            continue;
        }
        requireRange("dynamic offsets", 0, set->layout().dynamicOffsetCount, offsets.size());
        forEachBindPoint(commandBuffer, info->stageFlags, [&](ResourceTracker& resources) {
            resources.bindSet(info->firstSet + index, set->bytes(), offsets.data());
        });
        offsets = offsets.subspan(set->layout().dynamicOffsetCount);
    }
}

void api::vkCmdBindDescriptorSets(VkCommandBuffer commandBuffer, VkPipelineBindPoint bindPoint, VkPipelineLayout layout,
                                  uint32_t firstSet, uint32_t setCount, const VkDescriptorSet* sets,
                                  uint32_t offsetCount, const uint32_t* offsets) {
    const VkBindDescriptorSetsInfo info = {.stageFlags = stagesOf(bindPoint),
                                           .layout = layout,
                                           .firstSet = firstSet,
                                           .descriptorSetCount = setCount,
                                           .pDescriptorSets = sets,
                                           .dynamicOffsetCount = offsetCount,
                                           .pDynamicOffsets = offsets};
    api::vkCmdBindDescriptorSets2(commandBuffer, &info);
}

void api::vkCmdPushDescriptorSet2(VkCommandBuffer commandBuffer, const VkPushDescriptorSetInfo* info) {
    pushDescriptors(commandBuffer, info->stageFlags, info->layout, info->set, [&](const SetWriter& writer) {
        for (const VkWriteDescriptorSet& write : std::span(info->pDescriptorWrites, info->descriptorWriteCount)) {
            writer.write(write);
        }
    });
}

void api::vkCmdPushDescriptorSet(VkCommandBuffer commandBuffer, VkPipelineBindPoint bindPoint, VkPipelineLayout layout,
                                 uint32_t set, uint32_t writeCount, const VkWriteDescriptorSet* writes) {
    const VkPushDescriptorSetInfo info = {.stageFlags = stagesOf(bindPoint),
                                          .layout = layout,
                                          .set = set,
                                          .descriptorWriteCount = writeCount,
                                          .pDescriptorWrites = writes};
    api::vkCmdPushDescriptorSet2(commandBuffer, &info);
}

void api::vkCmdPushDescriptorSetWithTemplate(VkCommandBuffer commandBuffer, VkDescriptorUpdateTemplate handle,
                                             VkPipelineLayout layout, uint32_t set, const void* data) {
    const UpdateTemplate& updateTemplate = *UpdateTemplate::from(handle);
    pushDescriptors(commandBuffer, stagesOf(updateTemplate.bindPoint), layout, set,
                    [&](const SetWriter& writer) { writer.write(updateTemplate, data); });
}

void api::vkCmdPushDescriptorSetWithTemplate2(VkCommandBuffer commandBuffer,
                                              const VkPushDescriptorSetWithTemplateInfo* info) {
    api::vkCmdPushDescriptorSetWithTemplate(commandBuffer, info->descriptorUpdateTemplate, info->layout, info->set,
                                            info->pData);
}

void api::vkCmdPushConstants(VkCommandBuffer commandBuffer, VkPipelineLayout /*layout*/, VkShaderStageFlags stages,
                             uint32_t offsetBytes, uint32_t sizeBytes, const void* values) {
    requireRange("bytes of push constants", offsetBytes, sizeBytes, kMaxPushConstantBytes);
    forEachBindPoint(*CommandBuffer::from(commandBuffer), stages,
                     [&](ResourceTracker& resources) { resources.pushConstants(offsetBytes, sizeBytes, values); });
}

void api::vkCmdPushConstants2(VkCommandBuffer commandBuffer, const VkPushConstantsInfo* info) {
    api::vkCmdPushConstants(commandBuffer, info->layout, info->stageFlags, info->offset, info->size, info->pValues);
}

} // namespace scoria
