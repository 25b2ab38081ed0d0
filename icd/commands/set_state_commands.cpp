// The vkCmdSet commands for dynamic state. Vertex input is with the bind commands.
#include "icd/commands/command_buffer.hpp"
#include "icd/pipeline/state_readers.hpp"

namespace scoria {
namespace {

RasterizationState& rasterization(VkCommandBuffer commandBuffer) {
    return graphicsOf(commandBuffer).changeFixedState().rasterization;
}

MultisampleState& multisample(VkCommandBuffer commandBuffer) {
    return graphicsOf(commandBuffer).changeFixedState().multisample;
}

DepthStencilState& depthStencil(VkCommandBuffer commandBuffer) {
    return graphicsOf(commandBuffer).changeFixedState().depthStencil;
}

BlendState& blend(VkCommandBuffer commandBuffer) {
    return graphicsOf(commandBuffer).changeFixedState().blend;
}

template <typename Change>
void changeFaces(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, const Change& change) {
    if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) {
        change(depthStencil(commandBuffer).front);
    }
    if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) {
        change(depthStencil(commandBuffer).back);
    }
}

std::span<ViewportAndScissor> viewportRange(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count) {
    requireRange("viewports", first, count, kMaxViewports);
    return graphicsOf(commandBuffer).changeViewports().subspan(first, count);
}

std::span<VkPipelineColorBlendAttachmentState> attachmentRange(VkCommandBuffer commandBuffer, uint32_t first,
                                                               uint32_t count) {
    requireRange("colour attachments", first, count, kMaxColorAttachments);
    return std::span(blend(commandBuffer).attachments).subspan(first, count);
}

} // namespace

void api::vkCmdSetViewport(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count, const VkViewport* viewports) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_VIEWPORT>();
    for (ViewportAndScissor& each : viewportRange(commandBuffer, first, count)) {
        each.viewport = *viewports++;
    }
}

void api::vkCmdSetViewportWithCount(VkCommandBuffer commandBuffer, uint32_t count, const VkViewport* viewports) {
    api::vkCmdSetViewport(commandBuffer, 0, count, viewports);
    graphicsOf(commandBuffer).changeViewportCount() = count;
}

void api::vkCmdSetScissor(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count, const VkRect2D* scissors) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_SCISSOR>();
    for (ViewportAndScissor& each : viewportRange(commandBuffer, first, count)) {
        each.scissor = *scissors++;
    }
}

void api::vkCmdSetScissorWithCount(VkCommandBuffer commandBuffer, uint32_t count, const VkRect2D* scissors) {
    api::vkCmdSetScissor(commandBuffer, 0, count, scissors);
}

void api::vkCmdSetPatchControlPointsEXT(VkCommandBuffer commandBuffer, uint32_t count) {
    rasterization(commandBuffer).patchControlPoints = count;
}

void api::vkCmdSetTessellationDomainOriginEXT(VkCommandBuffer commandBuffer, VkTessellationDomainOrigin origin) {
    rasterization(commandBuffer).domainOriginLowerLeft = origin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
}

void api::vkCmdSetRasterizationStreamEXT(VkCommandBuffer commandBuffer, uint32_t stream) {
    rasterization(commandBuffer).rasterizationStream = stream;
}

void api::vkCmdSetPrimitiveTopology(VkCommandBuffer commandBuffer, VkPrimitiveTopology topology) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY>();
    rasterization(commandBuffer).topology = topology;
}

void api::vkCmdSetPrimitiveRestartEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE>();
    rasterization(commandBuffer).primitiveRestart = enable != VK_FALSE;
}

void api::vkCmdSetRasterizerDiscardEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE>();
    rasterization(commandBuffer).rasterizerDiscard = enable != VK_FALSE;
}

void api::vkCmdSetDepthClampEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    rasterization(commandBuffer).depthClamp = enable != VK_FALSE;
}

void api::vkCmdSetDepthClipEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    rasterization(commandBuffer).depthClip = enable != VK_FALSE;
    graphicsOf(commandBuffer).changeFixedState().depthClipIsGiven = true;
}

void api::vkCmdSetDepthClipNegativeOneToOneEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    rasterization(commandBuffer).depthNegativeOneToOne = enable != VK_FALSE;
}

void api::vkCmdSetProvokingVertexModeEXT(VkCommandBuffer commandBuffer, VkProvokingVertexModeEXT mode) {
    rasterization(commandBuffer).provokingVertexLast = mode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
}

void api::vkCmdSetPolygonModeEXT(VkCommandBuffer commandBuffer, VkPolygonMode mode) {
    rasterization(commandBuffer).polygonMode = mode;
}

void api::vkCmdSetCullMode(VkCommandBuffer commandBuffer, VkCullModeFlags mode) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_CULL_MODE>();
    rasterization(commandBuffer).cullMode = mode;
}

void api::vkCmdSetFrontFace(VkCommandBuffer commandBuffer, VkFrontFace face) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_FRONT_FACE>();
    rasterization(commandBuffer).frontFace = face;
}

void api::vkCmdSetDepthBiasEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE>();
    rasterization(commandBuffer).depthBias.enable = enable != VK_FALSE;
}

void api::vkCmdSetDepthBias(VkCommandBuffer commandBuffer, float constantFactor, float clamp, float slopeFactor) {
    const VkDepthBiasInfoEXT info = {
        .depthBiasConstantFactor = constantFactor, .depthBiasClamp = clamp, .depthBiasSlopeFactor = slopeFactor};
    api::vkCmdSetDepthBias2EXT(commandBuffer, &info);
}

void api::vkCmdSetDepthBias2EXT(VkCommandBuffer commandBuffer, const VkDepthBiasInfoEXT* info) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_BIAS>();
    DepthBias& bias = rasterization(commandBuffer).depthBias;
    bias = readDepthBias(*info, bias.enable);
}

void api::vkCmdSetLineWidth(VkCommandBuffer commandBuffer, float width) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_LINE_WIDTH>();
    rasterization(commandBuffer).lineWidth = width;
}

void api::vkCmdSetLineRasterizationModeEXT(VkCommandBuffer commandBuffer, VkLineRasterizationModeEXT mode) {
    rasterization(commandBuffer).lineMode = mode;
}

void api::vkCmdSetLineStippleEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    rasterization(commandBuffer).lineStipple = enable != VK_FALSE;
}

void api::vkCmdSetLineStipple(VkCommandBuffer commandBuffer, uint32_t factor, uint16_t pattern) {
    rasterization(commandBuffer).lineStippleFactor = factor;
    rasterization(commandBuffer).lineStipplePattern = pattern;
}

void api::vkCmdSetRasterizationSamplesEXT(VkCommandBuffer commandBuffer, VkSampleCountFlagBits samples) {
    multisample(commandBuffer).samples = samples;
}

void api::vkCmdSetSampleMaskEXT(VkCommandBuffer commandBuffer, VkSampleCountFlagBits /*samples*/,
                                const VkSampleMask* mask) {
    multisample(commandBuffer).sampleMask = mask != nullptr ? *mask : UINT32_MAX;
}

void api::vkCmdSetAlphaToCoverageEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    multisample(commandBuffer).alphaToCoverage = enable != VK_FALSE;
}

void api::vkCmdSetAlphaToOneEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    multisample(commandBuffer).alphaToOne = enable != VK_FALSE;
}

void api::vkCmdSetSampleLocationsEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    multisample(commandBuffer).usesOwnPattern = enable != VK_FALSE;
}

void api::vkCmdSetSampleLocationsEXT(VkCommandBuffer commandBuffer, const VkSampleLocationsInfoEXT* info) {
    multisample(commandBuffer).ownPattern = readSamplePattern(*info);
}

void api::vkCmdSetDepthTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE>();
    depthStencil(commandBuffer).depthTest = enable != VK_FALSE;
}

void api::vkCmdSetDepthWriteEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE>();
    depthStencil(commandBuffer).depthWrite = enable != VK_FALSE;
}

void api::vkCmdSetDepthCompareOp(VkCommandBuffer commandBuffer, VkCompareOp compareOp) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_COMPARE_OP>();
    depthStencil(commandBuffer).depthCompare = compareOp;
}

void api::vkCmdSetDepthBoundsTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    depthStencil(commandBuffer).depthBoundsTest = enable != VK_FALSE;
}

void api::vkCmdSetDepthBounds(VkCommandBuffer commandBuffer, float minDepth, float maxDepth) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_DEPTH_BOUNDS>();
    depthStencil(commandBuffer).minDepthBounds = minDepth;
    depthStencil(commandBuffer).maxDepthBounds = maxDepth;
}

void api::vkCmdSetStencilTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
    depthStencil(commandBuffer).stencilTest = enable != VK_FALSE;
}

void api::vkCmdSetStencilOp(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, VkStencilOp failOp,
                            VkStencilOp passOp, VkStencilOp depthFailOp, VkCompareOp compareOp) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_STENCIL_OP>();
    changeFaces(commandBuffer, faces, [&](VkStencilOpState& face) {
        face = {failOp, passOp, depthFailOp, compareOp, face.compareMask, face.writeMask, face.reference};
    });
}

void api::vkCmdSetStencilCompareMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, uint32_t mask) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK>();
    changeFaces(commandBuffer, faces, [&](VkStencilOpState& face) { face.compareMask = mask; });
}

void api::vkCmdSetStencilWriteMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, uint32_t mask) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_STENCIL_WRITE_MASK>();
    changeFaces(commandBuffer, faces, [&](VkStencilOpState& face) { face.writeMask = mask; });
}

void api::vkCmdSetStencilReference(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, uint32_t reference) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_STENCIL_REFERENCE>();
    changeFaces(commandBuffer, faces, [&](VkStencilOpState& face) { face.reference = reference; });
}

void api::vkCmdSetLogicOpEnableEXT(VkCommandBuffer commandBuffer, VkBool32 enable) {
    blend(commandBuffer).logicOpEnable = enable != VK_FALSE;
}

void api::vkCmdSetLogicOpEXT(VkCommandBuffer commandBuffer, VkLogicOp logicOp) {
    blend(commandBuffer).logicOp = logicOp;
}

void api::vkCmdSetBlendConstants(VkCommandBuffer commandBuffer, const float constants[4]) {
    graphicsOf(commandBuffer).noteSet<VK_DYNAMIC_STATE_BLEND_CONSTANTS>();
    std::copy_n(constants, 4, blend(commandBuffer).constants.begin());
}

void api::vkCmdSetColorWriteEnableEXT(VkCommandBuffer commandBuffer, uint32_t count, const VkBool32* enables) {
    blend(commandBuffer).colorWriteEnable = colorWriteEnableMask({enables, count});
}

void api::vkCmdSetColorBlendEnableEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                      const VkBool32* enables) {
    for (VkPipelineColorBlendAttachmentState& each : attachmentRange(commandBuffer, first, count)) {
        each.blendEnable = *enables++;
    }
}

void api::vkCmdSetColorWriteMaskEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                    const VkColorComponentFlags* masks) {
    for (VkPipelineColorBlendAttachmentState& each : attachmentRange(commandBuffer, first, count)) {
        each.colorWriteMask = *masks++;
    }
}

void api::vkCmdSetColorBlendEquationEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                        const VkColorBlendEquationEXT* equations) {
    for (VkPipelineColorBlendAttachmentState& each : attachmentRange(commandBuffer, first, count)) {
        const VkColorBlendEquationEXT& equation = *equations++;
        each.srcColorBlendFactor = equation.srcColorBlendFactor;
        each.dstColorBlendFactor = equation.dstColorBlendFactor;
        each.colorBlendOp = equation.colorBlendOp;
        each.srcAlphaBlendFactor = equation.srcAlphaBlendFactor;
        each.dstAlphaBlendFactor = equation.dstAlphaBlendFactor;
        each.alphaBlendOp = equation.alphaBlendOp;
    }
}

void api::vkCmdSetColorBlendAdvancedEXT(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                                        const VkColorBlendAdvancedEXT* operations) {
    for (VkPipelineColorBlendAttachmentState& each : attachmentRange(commandBuffer, first, count)) {
        const VkColorBlendAdvancedEXT& given = *operations++;
        each.colorBlendOp = given.advancedBlendOp;
        blend(commandBuffer).advanced[first++] = {given.srcPremultiplied != VK_FALSE,
                                                  given.dstPremultiplied != VK_FALSE, given.clampResults != VK_FALSE,
                                                  static_cast<uint8_t>(given.blendOverlap)};
    }
}

void api::vkCmdSetFragmentShadingRateKHR(VkCommandBuffer commandBuffer, const VkExtent2D* fragmentSize,
                                         const VkFragmentShadingRateCombinerOpKHR combiners[2]) {
    graphicsOf(commandBuffer).changeFixedState().shadingRate = {*fragmentSize, {combiners[0], combiners[1]}};
}

void api::vkCmdSetAttachmentFeedbackLoopEnableEXT(VkCommandBuffer commandBuffer, VkImageAspectFlags aspects) {
    graphicsOf(commandBuffer).changeFixedState().hasFeedbackLoop = aspects != 0;
}

void api::vkCmdSetRenderingAttachmentLocations(VkCommandBuffer commandBuffer,
                                               const VkRenderingAttachmentLocationInfo* info) {
    setAttachmentLocations(commandBuffer, info);
}

/// Input attachments are read through their descriptors, so their indices play no part.
void api::vkCmdSetRenderingInputAttachmentIndices(VkCommandBuffer /*commandBuffer*/,
                                                  const VkRenderingInputAttachmentIndexInfo* /*info*/) {}

} // namespace scoria
