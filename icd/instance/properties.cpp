#include "icd/instance/properties.hpp"

#include "base/hash.hpp"
#include "base/settings/strict.hpp"
#include "icd/instance/memory_types.hpp"
#include "jit/image/image_keys.hpp"
#include "jit/shader/shader.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/fragment_abi.hpp"
#include "scoria/limits.hpp"
#include "scoria/sample_pattern.hpp"
#include "src/hierarchy/structure.hpp"
#include "src/state/graphics_state.hpp"

#include <cstdio>
#include <cstring>

namespace scoria {
namespace {

constexpr uint32_t kDriverVersion =
    VK_MAKE_API_VERSION(0, SCORIA_VERSION_MAJOR, SCORIA_VERSION_MINOR, SCORIA_VERSION_PATCH);
constexpr uint32_t kMaxDescriptors = 1U << 20;
constexpr uint32_t kMaxDynamicBuffers = kMaxDescriptors;
constexpr uint32_t kMaxInlineUniformBlocks = 64;
constexpr uint32_t kMaxWorkgroupInvocations = 1024;
constexpr uint32_t kMaxVaryingComponents = 4 * kMaxVaryingLocations;
constexpr VkSampleCountFlags kSampleCounts = VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT | VK_SAMPLE_COUNT_8_BIT;
constexpr float kSizeGranularity = 1.0F / 128;

constexpr VkPhysicalDeviceLimits kLimits = {
    .maxImageDimension1D = kMaxImageExtent,
    .maxImageDimension2D = kMaxImageExtent,
    .maxImageDimension3D = kMaxImageDepth,
    .maxImageDimensionCube = kMaxImageExtent,
    .maxImageArrayLayers = kMaxImageLayers,
    .maxTexelBufferElements = 1U << 27,
    .maxUniformBufferRange = 1U << 30,
    .maxStorageBufferRange = kMaxBufferRangeBytes,
    .maxPushConstantsSize = kMaxPushConstantBytes,
    .maxMemoryAllocationCount = UINT32_MAX,
    .maxSamplerAllocationCount = kMaxDescriptors,
    .bufferImageGranularity = 1,
    .sparseAddressSpaceSize = VkDeviceSize{1} << 40,
    .maxBoundDescriptorSets = kMaxDescriptorSets,
    .maxPerStageDescriptorSamplers = kMaxDescriptors,
    .maxPerStageDescriptorUniformBuffers = kMaxDescriptors,
    .maxPerStageDescriptorStorageBuffers = kMaxDescriptors,
    .maxPerStageDescriptorSampledImages = kMaxDescriptors,
    .maxPerStageDescriptorStorageImages = kMaxDescriptors,
    .maxPerStageDescriptorInputAttachments = kMaxDescriptors,
    .maxPerStageResources = kMaxDescriptorsPerSet,
    .maxDescriptorSetSamplers = kMaxDescriptors,
    .maxDescriptorSetUniformBuffers = kMaxDescriptors,
    .maxDescriptorSetUniformBuffersDynamic = kMaxDynamicBuffers,
    .maxDescriptorSetStorageBuffers = kMaxDescriptors,
    .maxDescriptorSetStorageBuffersDynamic = kMaxDynamicBuffers,
    .maxDescriptorSetSampledImages = kMaxDescriptors,
    .maxDescriptorSetStorageImages = kMaxDescriptors,
    .maxDescriptorSetInputAttachments = kMaxDescriptors,
    .maxVertexInputAttributes = kMaxVertexAttributes,
    .maxVertexInputBindings = kMaxVertexBindings,
    .maxVertexInputAttributeOffset = 4095,
    .maxVertexInputBindingStride = 4096,
    .maxVertexOutputComponents = kMaxVaryingComponents,
    .maxTessellationGenerationLevel = kMaxTessellationLevel,
    .maxTessellationPatchSize = kMaxPatchVertices,
    .maxTessellationControlPerVertexInputComponents = kMaxVaryingComponents,
    .maxTessellationControlPerVertexOutputComponents = kMaxVaryingComponents,
    .maxTessellationControlPerPatchOutputComponents = kMaxVaryingComponents,
    .maxTessellationControlTotalOutputComponents = kMaxPatchVertices * kMaxVaryingComponents,
    .maxTessellationEvaluationInputComponents = kMaxVaryingComponents,
    .maxTessellationEvaluationOutputComponents = kMaxVaryingComponents,
    .maxGeometryShaderInvocations = kMaxGeometryInvocations,
    .maxGeometryInputComponents = kMaxVaryingComponents,
    .maxGeometryOutputComponents = kMaxVaryingComponents,
    .maxGeometryOutputVertices = kMaxGeometryVertices,
    .maxGeometryTotalOutputComponents = 1024,
    .maxFragmentInputComponents = kMaxVaryingComponents,
    .maxFragmentOutputAttachments = kMaxColorAttachments,
    .maxFragmentDualSrcAttachments = 1,
    .maxFragmentCombinedOutputResources = kMaxDescriptors,
    .maxComputeSharedMemorySize = 1U << 16,
    .maxComputeWorkGroupCount = {65535, 65535, 65535},
    .maxComputeWorkGroupInvocations = kMaxWorkgroupInvocations,
    .maxComputeWorkGroupSize = {kMaxWorkgroupInvocations, kMaxWorkgroupInvocations, kMaxWorkgroupInvocations},
    .subPixelPrecisionBits = kSubpixelBits,
    .subTexelPrecisionBits = 8,
    .mipmapPrecisionBits = 6,
    .maxDrawIndexedIndexValue = UINT32_MAX,
    .maxDrawIndirectCount = UINT32_MAX,
    .maxSamplerLodBias = kMaxSamplerLodBias,
    .maxSamplerAnisotropy = kMaxSamplerAnisotropy,
    .maxViewports = kMaxViewports,
    .maxViewportDimensions = {kMaxImageExtent, kMaxImageExtent},
    .viewportBoundsRange = {-32768, 32768},
    .viewportSubPixelBits = kSubpixelBits,
    .minMemoryMapAlignment = kMemoryAlignment,
    .minTexelBufferOffsetAlignment = 16,
    .minUniformBufferOffsetAlignment = 16,
    .minStorageBufferOffsetAlignment = 16,
    .minTexelOffset = -32,
    .maxTexelOffset = 31,
    .minTexelGatherOffset = -32,
    .maxTexelGatherOffset = 31,
    .minInterpolationOffset = -2,
    .maxInterpolationOffset = 2,
    .subPixelInterpolationOffsetBits = 8,
    .maxFramebufferWidth = kMaxImageExtent,
    .maxFramebufferHeight = kMaxImageExtent,
    .maxFramebufferLayers = kMaxImageLayers,
    .framebufferColorSampleCounts = kSampleCounts,
    .framebufferDepthSampleCounts = kSampleCounts,
    .framebufferStencilSampleCounts = kSampleCounts,
    .framebufferNoAttachmentsSampleCounts = kSampleCounts,
    .maxColorAttachments = kMaxColorAttachments,
    .sampledImageColorSampleCounts = kSampleCounts,
    .sampledImageIntegerSampleCounts = kSampleCounts,
    .sampledImageDepthSampleCounts = kSampleCounts,
    .sampledImageStencilSampleCounts = kSampleCounts,
    .storageImageSampleCounts = kSampleCounts,
    .maxSampleMaskWords = 1,
    .timestampComputeAndGraphics = VK_TRUE,
    .timestampPeriod = 1,
    .maxClipDistances = kMaxClipAndCullDistances,
    .maxCullDistances = kMaxClipAndCullDistances,
    .maxCombinedClipAndCullDistances = kMaxClipAndCullDistances,
    .discreteQueuePriorities = 2,
    .pointSizeRange = {1, kMaxPointSize},
    .lineWidthRange = {1, kMaxLineWidth},
    .pointSizeGranularity = kSizeGranularity,
    .lineWidthGranularity = kSizeGranularity,
    .strictLines = VK_TRUE,
    .standardSampleLocations = VK_TRUE,
    .optimalBufferCopyOffsetAlignment = kMemoryAlignment,
    .optimalBufferCopyRowPitchAlignment = 1,
    .nonCoherentAtomSize = kMemoryAlignment,
};

void setUuid(std::span<uint8_t, VK_UUID_SIZE> uuid, std::string_view purpose, uint32_t version = kDriverVersion) {
    const Hash hash = Hash{}.with(version).withBytes(std::as_bytes(std::span(purpose)));
    std::memcpy(uuid.data(), &hash, uuid.size());
}

/// Khronos has given Scoria neither a vendor ID nor a driver ID, so both stay zero.
void setIdentity(Properties& all) {
    all.core.apiVersion = kApiVersion;
    all.core.driverVersion = kDriverVersion;
    all.core.deviceType = VK_PHYSICAL_DEVICE_TYPE_CPU;
    std::snprintf(all.core.deviceName, sizeof(all.core.deviceName), "Scoria");
    std::snprintf(all.driverName, sizeof(all.driverName), "Scoria");
    std::snprintf(all.driverInfo, sizeof(all.driverInfo), "%d.%d.%d", SCORIA_VERSION_MAJOR, SCORIA_VERSION_MINOR,
                  SCORIA_VERSION_PATCH);
    setUuid(all.core.pipelineCacheUUID, "Scoria pipeline cache");
    setUuid(all.deviceUUID, "Scoria device");
    setUuid(all.driverUUID, "Scoria driver");
    setUuid(all.optimalTilingLayoutUUID, "Scoria image layout");
    // A shader binary holds SPIR-V, which every later version can read.
    setUuid(all.shaderBinaryUUID, "Scoria shader binary", VK_MAKE_API_VERSION(0, 0, 1, 0));
    all.shaderBinaryVersion = 1;
}

void setShaderProperties(Properties& all) {
    all.subgroupSize = StrictSettings::fromEnvironment().subgroupSize;
    all.minSubgroupSize = all.subgroupSize;
    all.maxSubgroupSize = all.subgroupSize;
    all.maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / all.subgroupSize;
    all.requiredSubgroupSizeStages = VK_SHADER_STAGE_ALL_GRAPHICS | jit::kWorkgroupStages;
    all.subgroupSupportedStages = all.requiredSubgroupSizeStages | jit::kRayStages;
    all.subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                      VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                      VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                      VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |
                                      VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT;
    all.subgroupQuadOperationsInAllStages = VK_TRUE;
    all.cooperativeMatrixSupportedStages = jit::kWorkgroupStages;
    all.cooperativeMatrixFlexibleDimensionsMaxDimension = kMaxCooperativeMatrixSide;
    all.denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL;
    all.roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL;
    all.shaderSignedZeroInfNanPreserveFloat16 = VK_TRUE;
    all.shaderSignedZeroInfNanPreserveFloat32 = VK_TRUE;
    all.shaderSignedZeroInfNanPreserveFloat64 = VK_TRUE;
    all.shaderDenormPreserveFloat16 = VK_TRUE;
    all.shaderDenormPreserveFloat32 = VK_TRUE;
    all.shaderDenormPreserveFloat64 = VK_TRUE;
    all.shaderRoundingModeRTEFloat16 = VK_TRUE;
    all.shaderRoundingModeRTEFloat32 = VK_TRUE;
    all.shaderRoundingModeRTEFloat64 = VK_TRUE;
    all.graphicsPipelineLibraryFastLinking = VK_TRUE;
    all.graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE;
}

void setDescriptorProperties(Properties& all) {
    all.maxPerSetDescriptors = kMaxDescriptorsPerSet;
    all.maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX;
    all.maxPerStageDescriptorUpdateAfterBindSamplers = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindUniformBuffers = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindStorageBuffers = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindSampledImages = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindStorageImages = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindInputAttachments = kMaxDescriptors;
    all.maxPerStageUpdateAfterBindResources = kMaxDescriptorsPerSet;
    all.maxDescriptorSetUpdateAfterBindSamplers = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindUniformBuffers = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetUpdateAfterBindStorageBuffers = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetUpdateAfterBindSampledImages = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindStorageImages = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindInputAttachments = kMaxDescriptors;
    all.maxInlineUniformBlockSize = kMaxInlineUniformBlockBytes;
    all.maxPerStageDescriptorInlineUniformBlocks = kMaxInlineUniformBlocks;
    all.maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = kMaxInlineUniformBlocks;
    all.maxDescriptorSetInlineUniformBlocks = kMaxInlineUniformBlocks;
    all.maxDescriptorSetUpdateAfterBindInlineUniformBlocks = kMaxInlineUniformBlocks;
    all.maxInlineUniformTotalSize = kMaxInlineUniformBlocks * kMaxInlineUniformBlockBytes;
    all.maxCustomBorderColorSamplers = kMaxDescriptors;
    all.maxPushDescriptors = 32;
    all.maxCombinedImageSamplerDescriptorCount = 1;
    all.shaderUniformBufferArrayNonUniformIndexingNative = VK_TRUE;
    all.shaderStorageBufferArrayNonUniformIndexingNative = VK_TRUE;
    all.robustBufferAccessUpdateAfterBind = VK_TRUE;
}

void setResourceProperties(Properties& all) {
    all.maxMemoryAllocationSize = std::max(heapSizeBytes(), VkDeviceSize{1} << 30);
    all.maxBufferSize = all.maxMemoryAllocationSize;
    all.minImportedHostPointerAlignment = 4096;
    all.core.sparseProperties = {.residencyStandard2DBlockShape = VK_TRUE, .residencyStandard3DBlockShape = VK_TRUE};
    all.image2DViewOf3DSparse = VK_TRUE;
    all.storageTexelBufferOffsetAlignmentBytes = kLimits.minTexelBufferOffsetAlignment;
    all.storageTexelBufferOffsetSingleTexelAlignment = VK_TRUE;
    all.uniformTexelBufferOffsetAlignmentBytes = kLimits.minTexelBufferOffsetAlignment;
    all.uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE;
    all.filterMinmaxSingleComponentFormats = VK_TRUE;
    all.filterMinmaxImageComponentMapping = VK_TRUE;
    all.depthStencilSwizzleOneSupport = VK_TRUE;
    all.blockTexelViewCompatibleMultipleLayers = VK_TRUE;
    all.defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ZERO_KHR;
    all.identicalMemoryTypeRequirements = VK_TRUE;
    all.robustStorageBufferAccessSizeAlignment = 1;
    all.robustUniformBufferAccessSizeAlignment = 1;
    all.defaultRobustnessStorageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS;
    all.defaultRobustnessUniformBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS;
    all.defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
    all.defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2;
    all.maxTimelineSemaphoreValueDifference = UINT64_MAX;
}

void setDrawingProperties(Properties& all) {
    all.maxVertexAttribDivisor = UINT32_MAX;
    all.supportsNonZeroFirstInstance = VK_TRUE;
    all.nativeUnalignedPerformance = VK_TRUE;
    all.maxMultiDrawCount = 1U << 16;
    all.maxCommandBufferNestingLevel = 1024;
    all.dynamicPrimitiveTopologyUnrestricted = VK_TRUE;
    all.provokingVertexModePerPipeline = VK_TRUE;
    all.pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES;
    all.lineSubPixelPrecisionBits = kSubpixelBits;
    all.maxMultiviewViewCount = kMaxViews;
    all.maxMultiviewInstanceIndex = UINT32_MAX;
    all.framebufferIntegerColorSampleCounts = kSampleCounts;
    all.supportedStencilResolveModes =
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
    all.supportedDepthResolveModes = all.supportedStencilResolveModes | VK_RESOLVE_MODE_AVERAGE_BIT;
    all.independentResolveNone = VK_TRUE;
    all.independentResolve = VK_TRUE;
    all.dynamicRenderingLocalReadDepthStencilAttachments = VK_TRUE;
    all.dynamicRenderingLocalReadMultisampledAttachments = VK_TRUE;
}

void setMaintenanceProperties(Properties& all) {
    all.separateDepthStencilAttachmentAccess = VK_TRUE;
    all.maxDescriptorSetTotalUniformBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetTotalStorageBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetTotalBuffersDynamic = 2 * kMaxDynamicBuffers;
    all.maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = kMaxDynamicBuffers;
    all.maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * kMaxDynamicBuffers;
    all.rgba4OpaqueBlackSwizzled = VK_TRUE;
    all.resolveSrgbFormatAppliesTransferFunction = VK_TRUE;
    // Those of indirect copies.
    all.supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
}

void setFragmentProperties(Properties& all) {
    all.polygonModePointSize = VK_TRUE;
    all.sampleLocationSampleCounts = kSampleCounts & ~VK_SAMPLE_COUNT_1_BIT;
    all.maxSampleLocationGridSize = {1, 1};
    all.sampleLocationCoordinateRange[1] = 1 - 1.0F / SamplePattern::kSteps;
    all.sampleLocationSubPixelBits = SamplePattern::kBits;
    all.variableSampleLocations = VK_TRUE;
    all.advancedBlendMaxColorAttachments = kMaxColorAttachments;
    all.advancedBlendIndependentBlend = VK_TRUE;
    all.advancedBlendNonPremultipliedSrcColor = VK_TRUE;
    all.advancedBlendNonPremultipliedDstColor = VK_TRUE;
    all.advancedBlendCorrelatedOverlap = VK_TRUE;
    all.advancedBlendAllOperations = VK_TRUE;
}

void setMeshProperties(Properties& all) {
    std::ranges::fill(all.maxTaskWorkGroupCount, 1U << 16);
    std::ranges::fill(all.maxMeshWorkGroupCount, 1U << 16);
    std::ranges::copy(kLimits.maxComputeWorkGroupSize, all.maxTaskWorkGroupSize);
    std::ranges::copy(kLimits.maxComputeWorkGroupSize, all.maxMeshWorkGroupSize);
    all.maxTaskWorkGroupTotalCount = kMaxMeshGroups;
    all.maxMeshWorkGroupTotalCount = kMaxMeshGroups;
    all.maxTaskWorkGroupInvocations = kMaxWorkgroupInvocations;
    all.maxMeshWorkGroupInvocations = kMaxWorkgroupInvocations;
    all.maxTaskPayloadSize = 1U << 14;
    all.maxTaskSharedMemorySize = kLimits.maxComputeSharedMemorySize;
    all.maxMeshSharedMemorySize = kLimits.maxComputeSharedMemorySize;
    all.maxTaskPayloadAndSharedMemorySize = all.maxTaskPayloadSize + all.maxTaskSharedMemorySize;
    all.maxMeshPayloadAndSharedMemorySize = all.maxTaskPayloadSize + all.maxMeshSharedMemorySize;
    all.maxMeshOutputMemorySize = 1U << 16;
    all.maxMeshPayloadAndOutputMemorySize = all.maxTaskPayloadSize + all.maxMeshOutputMemorySize;
    all.maxMeshOutputComponents = kMaxVaryingComponents;
    all.maxMeshOutputVertices = jit::kMaxMeshOutputs;
    all.maxMeshOutputPrimitives = jit::kMaxMeshOutputs;
    all.maxMeshOutputLayers = kMaxImageLayers;
    all.maxMeshMultiviewViewCount = kMaxViews;
    all.meshOutputPerVertexGranularity = 1;
    all.meshOutputPerPrimitiveGranularity = 1;
    all.maxPreferredTaskWorkGroupInvocations = 4 * kLanes;
    all.maxPreferredMeshWorkGroupInvocations = 4 * kLanes;
    all.prefersCompactPrimitiveOutput = VK_TRUE;
    all.meshAndTaskShaderDerivatives = VK_TRUE;
}

void setFeedbackProperties(Properties& all) {
    all.maxTransformFeedbackStreams = kMaxVertexStreams;
    all.maxTransformFeedbackBuffers = kMaxFeedbackBuffers;
    all.maxTransformFeedbackBufferSize = UINT32_MAX;
    all.maxTransformFeedbackStreamDataSize = 4 * kMaxVaryingComponents;
    all.maxTransformFeedbackBufferDataSize = 4 * kMaxVaryingComponents;
    all.maxTransformFeedbackBufferDataStride = 2048;
    all.transformFeedbackQueries = VK_TRUE;
    all.transformFeedbackStreamsLinesTriangles = VK_TRUE;
    all.transformFeedbackRasterizationStreamSelect = VK_TRUE;
    all.transformFeedbackDraw = VK_TRUE;
    all.transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE;
}

void setRayProperties(Properties& all) {
    all.maxGeometryCount = (1U << 24) - 1;
    all.maxInstanceCount = (1U << 24) - 1;
    all.maxPrimitiveCount = hierarchy::kMaxPrimitives;
    all.maxPerStageDescriptorAccelerationStructures = kMaxDescriptors;
    all.maxPerStageDescriptorUpdateAfterBindAccelerationStructures = kMaxDescriptors;
    all.maxDescriptorSetAccelerationStructures = kMaxDescriptors;
    all.maxDescriptorSetUpdateAfterBindAccelerationStructures = kMaxDescriptors;
    all.minAccelerationStructureScratchOffsetAlignment = 8;
    all.shaderGroupHandleSize = kGroupHandleBytes;
    all.shaderGroupHandleCaptureReplaySize = kGroupHandleBytes;
    all.shaderGroupHandleAlignment = 16;
    all.shaderGroupBaseAlignment = kGroupHandleBytes;
    all.maxShaderGroupStride = kMaxShaderGroupStride;
    all.maxRayRecursionDepth = kMaxRayRecursionDepth;
    all.maxRayDispatchInvocationCount = kMaxRayLaunches;
    all.maxRayHitAttributeSize = kMaxHitAttributeBytes;
}

void setDescriptorBufferProperties(Properties& all) {
    all.combinedImageSamplerDescriptorSingleArray = VK_TRUE;
    all.bufferlessPushDescriptors = VK_TRUE;
    all.allowSamplerImageViewPostSubmitCreation = VK_TRUE;
    all.descriptorBufferOffsetAlignment = 4;
    all.maxDescriptorBufferBindings = kMaxDescriptorBuffers;
    all.maxResourceDescriptorBufferBindings = kMaxDescriptorBuffers;
    all.maxSamplerDescriptorBufferBindings = kMaxDescriptorBuffers;
    all.maxEmbeddedImmutableSamplerBindings = kMaxDescriptorSets;
    all.maxEmbeddedImmutableSamplers = kMaxDescriptors;
    for (size_t* sizeBytes :
         {&all.combinedImageSamplerDescriptorSize, &all.sampledImageDescriptorSize, &all.storageImageDescriptorSize,
          &all.uniformTexelBufferDescriptorSize, &all.robustUniformTexelBufferDescriptorSize,
          &all.storageTexelBufferDescriptorSize, &all.robustStorageTexelBufferDescriptorSize,
          &all.uniformBufferDescriptorSize, &all.robustUniformBufferDescriptorSize, &all.storageBufferDescriptorSize,
          &all.robustStorageBufferDescriptorSize, &all.inputAttachmentDescriptorSize,
          &all.accelerationStructureDescriptorSize}) {
        *sizeBytes = sizeof(ImageDescriptor);
    }
    all.maxSamplerDescriptorBufferRange = all.maxResourceDescriptorBufferRange = UINT32_MAX;
    all.samplerDescriptorBufferAddressSpaceSize = all.resourceDescriptorBufferAddressSpaceSize =
        kLimits.sparseAddressSpaceSize;
    all.descriptorBufferAddressSpaceSize = kLimits.sparseAddressSpaceSize;
}

void setHeapProperties(Properties& all) {
    all.samplerHeapAlignment = all.resourceHeapAlignment = all.descriptorBufferOffsetAlignment;
    all.maxSamplerHeapSize = all.maxResourceHeapSize = VkDeviceSize{1} << 30;
    all.samplerDescriptorSize = all.imageDescriptorSize = sizeof(ImageDescriptor);
    // Less would do, but programs take an alignment for the room that a descriptor needs.
    all.samplerDescriptorAlignment = all.imageDescriptorAlignment = sizeof(ImageDescriptor);
    all.bufferDescriptorSize = all.bufferDescriptorAlignment = sizeof(BufferDescriptor);
    all.maxPushDataSize = kMaxPushConstantBytes;
    all.maxDescriptorHeapEmbeddedSamplers = kMaxEmbeddedSamplers;
    all.samplerYcbcrConversionCount = 1;
    all.sparseDescriptorHeaps = VK_TRUE;
}

void setGeneratedCommandProperties(Properties& all) {
    constexpr VkShaderStageFlags kObjectStages = VK_SHADER_STAGE_ALL_GRAPHICS | jit::kWorkgroupStages;
    all.maxIndirectPipelineCount = all.maxIndirectShaderObjectCount = kMaxDescriptors;
    all.maxIndirectSequenceCount = 1U << 22;
    all.maxIndirectCommandsTokenCount = 128;
    all.maxIndirectCommandsTokenOffset = UINT16_MAX;
    all.maxIndirectCommandsIndirectStride = 1U << 16;
    all.supportedIndirectCommandsInputModes =
        VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT | VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
    all.supportedIndirectCommandsShaderStages = kObjectStages | jit::kRayStages;
    all.supportedIndirectCommandsShaderStagesPipelineBinding = kObjectStages | jit::kRayStages;
    all.supportedIndirectCommandsShaderStagesShaderBinding = kObjectStages;
    all.deviceGeneratedCommandsTransformFeedback = VK_TRUE;
    all.deviceGeneratedCommandsMultiDrawIndirectCount = VK_TRUE;
}

void setShadingRateProperties(Properties& all) {
    // A texel then holds whole blocks, and so whole quads of fragments.
    all.minFragmentShadingRateAttachmentTexelSize = {8, 8};
    all.maxFragmentShadingRateAttachmentTexelSize = {32, 32};
    all.maxFragmentShadingRateAttachmentTexelSizeAspectRatio = 4;
    all.primitiveFragmentShadingRateWithMultipleViewports = VK_TRUE;
    all.layeredShadingRateAttachments = VK_TRUE;
    all.fragmentShadingRateNonTrivialCombinerOps = VK_TRUE;
    all.maxFragmentSize = {2, 2};
    all.maxFragmentSizeAspectRatio = 2;
    all.maxFragmentShadingRateCoverageSamples = 4 * CoarseWord::kMaxSamples;
    all.maxFragmentShadingRateRasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
    all.fragmentShadingRateWithShaderDepthStencilWrites = VK_TRUE;
    all.fragmentShadingRateWithSampleMask = VK_TRUE;
    all.fragmentShadingRateStrictMultiplyCombiner = VK_TRUE;
    all.fragmentShadingRateClampCombinerInputs = VK_TRUE;
}

} // namespace

Properties deviceProperties() {
    Properties all = {};
    all.core.limits = kLimits;
    setIdentity(all);
    setShaderProperties(all);
    setDescriptorProperties(all);
    setResourceProperties(all);
    setDrawingProperties(all);
    setMaintenanceProperties(all);
    setFragmentProperties(all);
    setFeedbackProperties(all);
    setMeshProperties(all);
    setRayProperties(all);
    setDescriptorBufferProperties(all);
    setHeapProperties(all);
    setGeneratedCommandProperties(all);
    setShadingRateProperties(all);
    return all;
}

} // namespace scoria
