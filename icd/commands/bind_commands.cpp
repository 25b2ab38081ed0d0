// The commands that bind pipelines, shaders, vertex buffers and index buffers, and that set the layout of vertices.
// Each older form is lowered onto the newest, which works on address ranges. They change a GraphicsTracker, and
// record no state: the next draw takes a snapshot.
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/instance.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/pipeline/shader_object.hpp"

namespace scoria {
namespace {

/// The stride is the one that vkCmdSetVertexInputEXT sets too, so the later of the two commands wins.
void bindVertexBuffer(GraphicsTracker& graphics, uint32_t binding, const VkStridedDeviceAddressRangeKHR& range,
                      bool setStride) {
    graphics.bindVertexBuffer(binding, hostAddress(range.address), range.address != 0 ? range.size : 0);
    if (setStride) {
        graphics.changeStrides()[binding] = static_cast<uint32_t>(range.stride);
    }
}

/// Tells the queue what to call these shaders if SCORIA_TIMEOUT stops them.
void nameShaders(VkCommandBuffer handle, const void* shaders, const char* kind, const ObjectBase* owner) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    if (owner != nullptr && commandBuffer.device.instance().settings().timeoutSeconds > 0) {
        commandBuffer.commands.record(command::NameShaders{shaders, kind, owner});
    }
}

} // namespace

void api::vkCmdBindPipeline(VkCommandBuffer commandBuffer, VkPipelineBindPoint /*bindPoint*/, VkPipeline handle) {
    RecordingState& state = CommandBuffer::from(commandBuffer)->state;
    if (handle == VK_NULL_HANDLE) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "the pipeline to bind is null, as after a creation that failed");
    }
    const Pipeline& pipeline = *Pipeline::from(handle);
    if (pipeline.graphics() != nullptr) {
        state.graphics.bindPipeline(*pipeline.graphics());
        state.at(BindPoint::Graphics).pipeline = &pipeline;
        nameShaders(commandBuffer, &pipeline.graphics()->shaders(), "pipeline ", &pipeline);
    } else if (pipeline.rays() != nullptr) {
        state.rays = pipeline.rays();
        state.at(BindPoint::RayTracing).pipeline = &pipeline;
        nameShaders(commandBuffer, pipeline.rays(), "pipeline ", &pipeline);
    } else {
        state.compute = &pipeline.compute();
        state.at(BindPoint::Compute).pipeline = &pipeline;
        nameShaders(commandBuffer, pipeline.compute().shader.get(), "pipeline ", &pipeline);
    }
}

void api::vkCmdBindShadersEXT(VkCommandBuffer commandBuffer, uint32_t count, const VkShaderStageFlagBits* stages,
                              const VkShaderEXT* shaders) {
    RecordingState& state = CommandBuffer::from(commandBuffer)->state;
    for (uint32_t index = 0; index < count; ++index) {
        const ShaderObject* object = shaders != nullptr ? ShaderObject::from(shaders[index]) : nullptr;
        const jit::Shader* shader = object != nullptr ? object->program().shader.get() : nullptr;
        nameShaders(commandBuffer, shader, "shader object ", object);
        if (stages[index] == VK_SHADER_STAGE_COMPUTE_BIT) {
            state.compute = object != nullptr ? &object->program() : nullptr;
            state.at(BindPoint::Compute).pipeline = nullptr;
        } else {
            state.graphics.bindShader(stages[index], shader);
            state.at(BindPoint::Graphics).pipeline = nullptr;
        }
    }
}

void api::vkCmdBindVertexBuffers3KHR(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t count,
                                     const VkBindVertexBuffer3InfoKHR* infos) {
    requireRange("vertex bindings", firstBinding, count, kMaxVertexBindings);
    for (uint32_t index = 0; index < count; ++index) {
        bindVertexBuffer(graphicsOf(commandBuffer), firstBinding + index, infos[index].addressRange,
                         infos[index].setStride != VK_FALSE);
    }
}

void api::vkCmdBindVertexBuffers2(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t count,
                                  const VkBuffer* buffers, const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                                  const VkDeviceSize* strides) {
    requireRange("vertex bindings", firstBinding, count, kMaxVertexBindings);
    for (uint32_t index = 0; index < count; ++index) {
        const VkDeviceAddressRangeKHR range =
            bufferRange(buffers[index], offsets[index], sizes != nullptr ? sizes[index] : VK_WHOLE_SIZE);
        bindVertexBuffer(graphicsOf(commandBuffer), firstBinding + index,
                         withStride(range, strides != nullptr ? strides[index] : 0), strides != nullptr);
    }
}

void api::vkCmdBindVertexBuffers(VkCommandBuffer commandBuffer, uint32_t firstBinding, uint32_t count,
                                 const VkBuffer* buffers, const VkDeviceSize* offsets) {
    api::vkCmdBindVertexBuffers2(commandBuffer, firstBinding, count, buffers, offsets, nullptr, nullptr);
}

void api::vkCmdSetVertexInputEXT(VkCommandBuffer handle, uint32_t bindingCount,
                                 const VkVertexInputBindingDescription2EXT* bindings, uint32_t attributeCount,
                                 const VkVertexInputAttributeDescription2EXT* attributes) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    commandBuffer.state.graphics.setVertexInput(commandBuffer.commands, {bindings, bindingCount},
                                                {attributes, attributeCount});
}

/// Binding an index buffer also ends the effect of vkCmdSetPrimitiveRestartIndexEXT.
void api::vkCmdBindIndexBuffer3KHR(VkCommandBuffer commandBuffer, const VkBindIndexBuffer3InfoKHR* info) {
    const uint32_t indexBytes =
        indexBytesOf(info->indexType != VK_INDEX_TYPE_NONE_KHR ? info->indexType : VK_INDEX_TYPE_UINT32);
    graphicsOf(commandBuffer).changeIndexBuffer() = IndexBuffer::of(info->addressRange, indexBytes);
}

void api::vkCmdBindIndexBuffer2(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                                VkIndexType type) {
    const VkBindIndexBuffer3InfoKHR info = {.addressRange = bufferRange(buffer, offset, size), .indexType = type};
    api::vkCmdBindIndexBuffer3KHR(commandBuffer, &info);
}

void api::vkCmdBindIndexBuffer(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offset, VkIndexType type) {
    api::vkCmdBindIndexBuffer2(commandBuffer, buffer, offset, VK_WHOLE_SIZE, type);
}

void api::vkCmdSetPrimitiveRestartIndexEXT(VkCommandBuffer commandBuffer, uint32_t restartIndex) {
    graphicsOf(commandBuffer).changeIndexBuffer().restartIndex = restartIndex;
}

} // namespace scoria
