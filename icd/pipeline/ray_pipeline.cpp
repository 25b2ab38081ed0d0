#include "icd/pipeline/ray_pipeline.hpp"

#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "jit/shader/shader.hpp"
#include "scoria/ray_abi.hpp"

namespace scoria {
namespace {

/// Returns what handles call it.
uint64_t addShader(RayPipeline& pipeline, const std::shared_ptr<const jit::Shader>& shader) {
    const uint64_t name = shader->hash().low | 1;
    if (pipeline.shaderNumbers.try_emplace(name, static_cast<uint32_t>(pipeline.shaders.size())).second) {
        pipeline.shaders.push_back(shader);
        pipeline.pushConstantBytes = std::max(pipeline.pushConstantBytes, shader->info().pushConstantBytes);
    }
    return name;
}

const RayPipeline& raysOf(VkPipeline pipeline) {
    if (pipeline == VK_NULL_HANDLE || Pipeline::from(pipeline)->rays() == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a ray tracing pipeline is needed");
    }
    return *Pipeline::from(pipeline)->rays();
}

void link(RayPipeline& pipeline, const RayPipeline& library) {
    for (const std::shared_ptr<const jit::Shader>& shader : library.shaders) {
        addShader(pipeline, shader);
    }
    pipeline.groups.insert(pipeline.groups.end(), library.groups.begin(), library.groups.end());
    pipeline.rayFlags |= library.rayFlags;
}

} // namespace

std::unique_ptr<const RayPipeline> createRayPipeline(const Device& device,
                                                     const VkRayTracingPipelineCreateInfoKHR& info,
                                                     std::shared_ptr<jit::CodeStore> codeStore) {
    auto pipeline = std::make_unique<RayPipeline>();
    const VkPipelineCreateFlags2 flags = creationFlags(info);
    pipeline->codeStore = std::move(codeStore);
    pipeline->rayFlags =
        ((flags & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_TRIANGLES_BIT_KHR) != 0 ? uint32_t{kRaySkipsTriangles} : 0) |
        ((flags & VK_PIPELINE_CREATE_RAY_TRACING_SKIP_AABBS_BIT_KHR) != 0 ? uint32_t{kRaySkipsBoxes} : 0);
    std::vector<uint64_t> names;
    for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
        if ((stage.stage & jit::kRayStages) == 0) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a ray tracing pipeline has a shader of another stage");
        }
        names.push_back(addShader(*pipeline, createShader(device, stage, info.layout, info.pNext, flags)));
    }
    const auto nameOf = [&](uint32_t stage) -> uint64_t {
        if (stage == VK_SHADER_UNUSED_KHR) {
            return 0;
        }
        requireRange("shader stages", stage, 1, names.size());
        return names[stage];
    };
    for (const VkRayTracingShaderGroupCreateInfoKHR& group : std::span(info.pGroups, info.groupCount)) {
        pipeline->groups.push_back(group.type == VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR
                                       ? GroupHandle{nameOf(group.generalShader)}
                                       : GroupHandle{nameOf(group.closestHitShader), nameOf(group.anyHitShader),
                                                     nameOf(group.intersectionShader)});
    }
    for (uint32_t i = 0; info.pLibraryInfo != nullptr && i < info.pLibraryInfo->libraryCount; ++i) {
        link(*pipeline, raysOf(info.pLibraryInfo->pLibraries[i]));
    }
    return pipeline;
}

VkResult api::vkGetRayTracingShaderGroupHandlesKHR(VkDevice /*device*/, VkPipeline pipeline, uint32_t first,
                                                   uint32_t count, size_t sizeBytes, void* data) {
    const std::span<const GroupHandle> groups = raysOf(pipeline).groups;
    requireRange("shader groups", first, count, groups.size());
    requireRange("bytes for shader group handles", 0, count * sizeof(GroupHandle), sizeBytes);
    std::ranges::copy(std::as_bytes(groups.subspan(first, count)), static_cast<std::byte*>(data));
    return VK_SUCCESS;
}

/// The same shaders have the same handles in every process.
VkResult api::vkGetRayTracingCaptureReplayShaderGroupHandlesKHR(VkDevice device, VkPipeline pipeline, uint32_t first,
                                                                uint32_t count, size_t sizeBytes, void* data) {
    return api::vkGetRayTracingShaderGroupHandlesKHR(device, pipeline, first, count, sizeBytes, data);
}

/// No shader needs any of the stack that an application can size.
VkDeviceSize api::vkGetRayTracingShaderGroupStackSizeKHR(VkDevice /*device*/, VkPipeline /*pipeline*/,
                                                         uint32_t /*group*/, VkShaderGroupShaderKHR /*shader*/) {
    return 0;
}

} // namespace scoria
