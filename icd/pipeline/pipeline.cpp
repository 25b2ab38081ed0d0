#include "icd/pipeline/pipeline.hpp"

#include "icd/core/deferred_operation.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/instance.hpp"
#include "icd/pipeline/pipeline_cache.hpp"
#include "icd/pipeline/shader_module.hpp"

#include <chrono>

namespace scoria {
namespace {

std::shared_ptr<jit::CodeStore> codeStoreOf(VkPipelineCache cache) {
    return cache != VK_NULL_HANDLE ? PipelineCache::from(cache)->codeStore() : nullptr;
}

void writeFeedback(const void* chain, std::chrono::nanoseconds duration) {
    if (const auto* feedback = findInChain<VkPipelineCreationFeedbackCreateInfo>(chain)) {
        *feedback->pPipelineCreationFeedback = {VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT,
                                                static_cast<uint64_t>(duration.count())};
        std::fill_n(feedback->pPipelineStageCreationFeedbacks, feedback->pipelineStageCreationFeedbackCount,
                    VkPipelineCreationFeedback{});
    }
}

/// One failure does not stop the others from being created, unless its flags say so.
template <typename Info>
VkResult createPipelines(VkDevice handle, VkPipelineCache cache, std::span<const Info> infos,
                         const VkAllocationCallbacks* callbacks, VkPipeline* pipelines) {
    const Device& device = *Device::from(handle);
    std::fill_n(pipelines, infos.size(), VkPipeline{});
    VkResult result = VK_SUCCESS;
    for (const Info& info : infos) {
        try {
            const auto start = std::chrono::steady_clock::now();
            createObject<Pipeline>(handle, callbacks, pipelines++, device, info, cache);
            writeFeedback(info.pNext, std::chrono::steady_clock::now() - start);
        } catch (...) {
            result = reportCurrentException(&device.instance().messengers());
            if ((creationFlags(info) & VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT) != 0) {
                break;
            }
        }
    }
    return result;
}

} // namespace

Pipeline::Pipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info, VkPipelineCache cache)
    : program_{nullptr, codeStoreOf(cache)},
      graphics_(std::make_unique<GraphicsPipeline>(device, info, program_.codeStore)) {}

Pipeline::Pipeline(const Device& device, const VkComputePipelineCreateInfo& info, VkPipelineCache cache)
    : program_{createShader(device, info.stage, info.layout, info.pNext, creationFlags(info)), codeStoreOf(cache)} {}

Pipeline::Pipeline(const Device& device, const VkRayTracingPipelineCreateInfoKHR& info, VkPipelineCache cache)
    : rays_(createRayPipeline(device, info, codeStoreOf(cache))) {}

VkResult api::vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                        const VkGraphicsPipelineCreateInfo* infos,
                                        const VkAllocationCallbacks* callbacks, VkPipeline* pipelines) {
    return createPipelines(device, cache, std::span(infos, count), callbacks, pipelines);
}

VkResult api::vkCreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                       const VkComputePipelineCreateInfo* infos, const VkAllocationCallbacks* callbacks,
                                       VkPipeline* pipelines) {
    return createPipelines(device, cache, std::span(infos, count), callbacks, pipelines);
}

VkResult api::vkCreateRayTracingPipelinesKHR(VkDevice device, VkDeferredOperationKHR operation, VkPipelineCache cache,
                                             uint32_t count, const VkRayTracingPipelineCreateInfoKHR* infos,
                                             const VkAllocationCallbacks* callbacks, VkPipeline* pipelines) {
    const VkResult result = createPipelines(device, cache, std::span(infos, count), callbacks, pipelines);
    return result == VK_SUCCESS ? doneAtOnce(operation) : result;
}

void api::vkDestroyPipeline(VkDevice device, VkPipeline pipeline, const VkAllocationCallbacks* callbacks) {
    destroyObject<Pipeline>(device, pipeline, callbacks);
}

} // namespace scoria
