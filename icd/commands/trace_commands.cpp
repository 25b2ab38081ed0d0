// The commands that trace rays.
#include "icd/commands/command_buffer.hpp"
#include "icd/commands/recording.hpp"
#include "src/checks/buffer_addresses.hpp"

namespace scoria {
namespace {

using Table = VkStridedDeviceAddressRegionKHR;

RayGrid gridOf(const Table& generation, const Table& miss, const Table& hit, const Table& callable,
               VkExtent3D size = {}) {
    return {generation.deviceAddress,
            generation.size,
            miss.deviceAddress,
            miss.size,
            miss.stride,
            hit.deviceAddress,
            hit.size,
            hit.stride,
            callable.deviceAddress,
            callable.size,
            callable.stride,
            size.width,
            size.height,
            size.depth};
}

void recordTrace(VkCommandBuffer handle, const RayGrid& grid, std::span<const std::byte> indirectEnd = {}) {
    CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
    const RayPipeline* pipeline = commandBuffer.state.rays;
    if (pipeline == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a trace needs a ray tracing pipeline to be bound");
    }
    if (!indirectEnd.empty()) {
        bufferAddressesOf(handle).requireHeld("an indirect trace", indirectEnd.data(), indirectEnd.size());
    }
    const ShaderBindings bindings = commandBuffer.state.at(BindPoint::RayTracing)
                                        .resources.snapshot(commandBuffer.commands, pipeline->pushConstantBytes);
    commandBuffer.numberCommand(BindPoint::RayTracing);
    commandBuffer.commands.record(command::TraceRays{pipeline, bindings, grid, indirectEnd});
}

} // namespace

void api::vkCmdTraceRaysKHR(VkCommandBuffer commandBuffer, const Table* generation, const Table* miss, const Table* hit,
                            const Table* callable, uint32_t width, uint32_t height, uint32_t depth) {
    recordTrace(commandBuffer, gridOf(*generation, *miss, *hit, *callable, {width, height, depth}));
}

void api::vkCmdTraceRaysIndirectKHR(VkCommandBuffer commandBuffer, const Table* generation, const Table* miss,
                                    const Table* hit, const Table* callable, VkDeviceAddress size) {
    recordTrace(commandBuffer, gridOf(*generation, *miss, *hit, *callable),
                {hostAddress(size), sizeof(VkTraceRaysIndirectCommandKHR)});
}

void api::vkCmdTraceRaysIndirect2KHR(VkCommandBuffer commandBuffer, VkDeviceAddress grid) {
    recordTrace(commandBuffer, {}, {hostAddress(grid), kRayGridBytes});
}

/// Each level of calls gets the memory that it turns out to need.
void api::vkCmdSetRayTracingPipelineStackSizeKHR(VkCommandBuffer /*commandBuffer*/, uint32_t /*sizeBytes*/) {}

} // namespace scoria
