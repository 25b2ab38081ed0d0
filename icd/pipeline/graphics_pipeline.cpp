#include "icd/pipeline/graphics_pipeline.hpp"

#include "base/format/format.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/render_pass.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "icd/pipeline/state_readers.hpp"
#include "jit/shader/shader.hpp"

namespace scoria {
namespace {

VkGraphicsPipelineLibraryFlagsEXT partsGivenBy(const VkGraphicsPipelineCreateInfo& info) {
    if (const auto* library = findInChain<VkGraphicsPipelineLibraryCreateInfoEXT>(info.pNext)) {
        return library->flags;
    }
    const auto* linked = findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext);
    const bool isLibrary = (creationFlags(info) & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) != 0;
    if (isLibrary || (linked != nullptr && linked->libraryCount > 0)) {
        return 0;
    }
    return kVertexInputPart | kPreRasterizationPart | kFragmentShaderPart | kFragmentOutputPart;
}

StateSet dynamicStatesOf(const VkGraphicsPipelineCreateInfo& info) {
    StateSet states = 0;
    if (const VkPipelineDynamicStateCreateInfo* dynamic = info.pDynamicState) {
        for (const VkDynamicState state : std::span(dynamic->pDynamicStates, dynamic->dynamicStateCount)) {
            states |= statesOf(state);
        }
    }
    return states;
}

AttachmentsInUse attachmentsOf(const VkGraphicsPipelineCreateInfo& info) {
    AttachmentsInUse used = {0, false, false};
    if (const RenderPass* renderPass = RenderPass::from(info.renderPass)) {
        const Subpass& subpass = renderPass->subpass(info.subpass);
        for (size_t index = 0; index < subpass.colors.size(); ++index) {
            used.colorMask |= uint32_t{subpass.colors[index].isUsed()} << index;
        }
        if (subpass.depthStencil.isUsed()) {
            const FormatInfo& format = formatInfo(renderPass->attachment(subpass.depthStencil.index).format);
            used.depth = format.hasDepth();
            used.stencil = format.hasStencil();
        }
    } else if (const auto* rendering = findInChain<VkPipelineRenderingCreateInfo>(info.pNext)) {
        requireRange("colour attachments", 0, rendering->colorAttachmentCount, kMaxColorAttachments);
        for (uint32_t index = 0; index < rendering->colorAttachmentCount; ++index) {
            used.colorMask |= uint32_t{rendering->pColorAttachmentFormats[index] != VK_FORMAT_UNDEFINED} << index;
        }
        used.depth = rendering->depthAttachmentFormat != VK_FORMAT_UNDEFINED;
        used.stencil = rendering->stencilAttachmentFormat != VK_FORMAT_UNDEFINED;
    }
    return used;
}

std::vector<VertexAttribute> lowerVertexInput(const VkPipelineVertexInputStateCreateInfo& info,
                                              VertexStrides& strides) {
    std::span<const VkVertexInputBindingDivisorDescription> divisors;
    if (const auto* given = findInChain<VkPipelineVertexInputDivisorStateCreateInfo>(info.pNext)) {
        divisors = {given->pVertexBindingDivisors, given->vertexBindingDivisorCount};
    }
    std::vector<VkVertexInputBindingDescription2EXT> bindings;
    for (const auto& each : std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
        const auto divisor = std::find_if(divisors.begin(), divisors.end(),
                                          [&](const auto& candidate) { return candidate.binding == each.binding; });
        bindings.push_back({.binding = each.binding,
                            .stride = each.stride,
                            .inputRate = each.inputRate,
                            .divisor = divisor != divisors.end() ? divisor->divisor : 1});
    }
    std::vector<VkVertexInputAttributeDescription2EXT> attributes;
    for (const auto& each : std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
        attributes.push_back(
            {.location = each.location, .binding = each.binding, .format = each.format, .offset = each.offset});
    }
    std::array<VertexAttribute, kMaxVertexAttributes> room;
    const std::span<const VertexAttribute> joined = readVertexInput(bindings, attributes, room, strides);
    return {joined.begin(), joined.end()};
}

void readRasterization(const VkPipelineRasterizationStateCreateInfo& info, FixedState& fixed) {
    RasterizationState& state = fixed.rasterization;
    state.rasterizerDiscard = info.rasterizerDiscardEnable != VK_FALSE;
    state.depthClamp = info.depthClampEnable != VK_FALSE;
    state.polygonMode = info.polygonMode;
    state.cullMode = info.cullMode;
    state.frontFace = info.frontFace;
    state.depthBias = readDepthBias({.pNext = info.pNext,
                                     .depthBiasConstantFactor = info.depthBiasConstantFactor,
                                     .depthBiasClamp = info.depthBiasClamp,
                                     .depthBiasSlopeFactor = info.depthBiasSlopeFactor},
                                    info.depthBiasEnable != VK_FALSE);
    state.lineWidth = info.lineWidth;
    if (const auto* clip = findInChain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(info.pNext)) {
        state.depthClip = clip->depthClipEnable != VK_FALSE;
        fixed.depthClipIsGiven = true;
    }
    if (const auto* provoking = findInChain<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(info.pNext)) {
        state.provokingVertexLast = provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    }
    if (const auto* stream = findInChain<VkPipelineRasterizationStateStreamCreateInfoEXT>(info.pNext)) {
        state.rasterizationStream = stream->rasterizationStream;
    }
    if (const auto* line = findInChain<VkPipelineRasterizationLineStateCreateInfo>(info.pNext)) {
        state.lineMode = line->lineRasterizationMode;
        state.lineStipple = line->stippledLineEnable != VK_FALSE;
        state.lineStippleFactor = line->lineStippleFactor;
        state.lineStipplePattern = line->lineStipplePattern;
    }
}

DepthStencilState readDepthStencil(const VkPipelineDepthStencilStateCreateInfo& info) {
    constexpr VkFlags kInOrder =
        VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT |
        VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT;
    return {.depthTest = info.depthTestEnable != VK_FALSE,
            .depthWrite = info.depthWriteEnable != VK_FALSE,
            .depthCompare = info.depthCompareOp,
            .depthBoundsTest = info.depthBoundsTestEnable != VK_FALSE,
            .minDepthBounds = info.minDepthBounds,
            .maxDepthBounds = info.maxDepthBounds,
            .stencilTest = info.stencilTestEnable != VK_FALSE,
            .front = info.front,
            .back = info.back,
            .readsInOrder = (info.flags & kInOrder) != 0};
}

} // namespace

// A pointer to state that the pipeline does not need may hold anything, so each is followed only where it counts.
GraphicsPipeline::GraphicsPipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                                   const std::shared_ptr<jit::CodeStore>& codeStore) {
    if (const auto* linked = findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext)) {
        for (VkPipeline library : std::span(linked->pLibraries, linked->libraryCount)) {
            link(*Pipeline::from(library)->graphics());
        }
    }
    const VkGraphicsPipelineLibraryFlagsEXT parts = partsGivenBy(info);
    parts_ |= parts;
    dynamic_ |= dynamicStatesOf(info) & statesOfParts(parts);
    if ((parts & kPreRasterizationPart) != 0) {
        readPreRasterizationPart(info);
    }
    const VkGraphicsPipelineLibraryFlagsEXT fragmentParts =
        alwaysDiscards() ? 0 : parts & (kFragmentShaderPart | kFragmentOutputPart);
    if (fragmentParts != 0) {
        readFragmentParts(info, fragmentParts);
    }
    createShaders(device, info, (parts & kPreRasterizationPart) | (fragmentParts & kFragmentShaderPart));
    shaders_ = {.fragment = fragmentShader_.get(), .codeStore = codeStore != nullptr ? &codeStore : nullptr};
    for (const auto& shader : preRasterizationShaders_) {
        setShader(shaders_, shader->info().stage, shader.get());
    }
    if ((parts & kVertexInputPart) != 0 && shaders_.mesh == nullptr) {
        readVertexInputPart(info);
    }
    if ((parts & kPreRasterizationPart) != 0 && shaders_.tessellates()) {
        readTessellation(info);
    }
    constexpr VkFlags kFeedbackLoops = VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT |
                                       VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    state_.fixed.hasFeedbackLoop |= (creationFlags(info) & kFeedbackLoops) != 0;
    vertexInput_.attributes = attributes_;
    finished_ = state_.fixed;
    finishFixedState(finished_, attachments_);
}

void GraphicsPipeline::link(const GraphicsPipeline& library) {
    parts_ |= library.parts_;
    dynamic_ |= library.dynamic_;
    copyStates(state_.fixed, library.state_.fixed, statesOfParts(library.parts_));
    if ((library.parts_ & kVertexInputPart) != 0) {
        attributes_ = library.attributes_;
        state_.strides = library.state_.strides;
    }
    if ((library.parts_ & kPreRasterizationPart) != 0) {
        preRasterizationShaders_ = library.preRasterizationShaders_;
        state_.viewportCount = library.state_.viewportCount;
        state_.viewports = library.state_.viewports;
    }
    if ((library.parts_ & kFragmentShaderPart) != 0) {
        fragmentShader_ = library.fragmentShader_;
    }
    if ((library.parts_ & kFragmentOutputPart) != 0) {
        attachments_ = library.attachments_;
    }
    // Either fragment part may be the one that gives sample shading.
    if (const MultisampleState& multisample = library.state_.fixed.multisample; multisample.sampleShading) {
        state_.fixed.multisample.sampleShading = true;
        state_.fixed.multisample.minSampleShading = multisample.minSampleShading;
    }
}

void GraphicsPipeline::createShaders(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                                     VkGraphicsPipelineLibraryFlagsEXT parts) {
    if (parts == 0) {
        return;
    }
    for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
        const bool isFragment = stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT;
        if (isFragment && (parts & kFragmentShaderPart) != 0) {
            fragmentShader_ = createShader(device, stage, info.layout, info.pNext, creationFlags(info));
        } else if (!isFragment && (parts & kPreRasterizationPart) != 0) {
            preRasterizationShaders_.push_back(
                createShader(device, stage, info.layout, info.pNext, creationFlags(info)));
        }
    }
}

void GraphicsPipeline::readVertexInputPart(const VkGraphicsPipelineCreateInfo& info) {
    if ((dynamic_ & kVertexInputState) == 0 && info.pVertexInputState != nullptr) {
        attributes_ = lowerVertexInput(*info.pVertexInputState, state_.strides);
    }
    const bool isAllDynamic =
        isDynamic(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY) && isDynamic(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
    if (!isAllDynamic && info.pInputAssemblyState != nullptr) {
        state_.fixed.rasterization.topology = info.pInputAssemblyState->topology;
        state_.fixed.rasterization.primitiveRestart = info.pInputAssemblyState->primitiveRestartEnable != VK_FALSE;
    }
}

void GraphicsPipeline::readPreRasterizationPart(const VkGraphicsPipelineCreateInfo& info) {
    if (info.pRasterizationState != nullptr) {
        readRasterization(*info.pRasterizationState, state_.fixed);
    }
    if (const auto* rate = findInChain<VkPipelineFragmentShadingRateStateCreateInfoKHR>(info.pNext);
        rate != nullptr && !isDynamic(VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR)) {
        state_.fixed.shadingRate = {rate->fragmentSize, {rate->combinerOps[0], rate->combinerOps[1]}};
    }
    if (!alwaysDiscards() && info.pViewportState != nullptr) {
        readViewports(*info.pViewportState);
    }
}

void GraphicsPipeline::readTessellation(const VkGraphicsPipelineCreateInfo& info) {
    const bool isAllDynamic = isDynamic(VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT) &&
                              isDynamic(VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT);
    if (isAllDynamic || info.pTessellationState == nullptr) {
        return;
    }
    RasterizationState& state = state_.fixed.rasterization;
    state.patchControlPoints = info.pTessellationState->patchControlPoints;
    if (const auto* origin =
            findInChain<VkPipelineTessellationDomainOriginStateCreateInfo>(info.pTessellationState->pNext)) {
        state.domainOriginLowerLeft = origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
    }
}

void GraphicsPipeline::readViewports(const VkPipelineViewportStateCreateInfo& info) {
    requireRange("viewports", 0, std::max(info.viewportCount, info.scissorCount), kMaxViewports);
    state_.viewportCount = info.viewportCount;
    if ((dynamic_ & kViewportState) == 0 && info.pViewports != nullptr) {
        for (uint32_t index = 0; index < info.viewportCount; ++index) {
            state_.viewports[index].viewport = info.pViewports[index];
        }
    }
    if ((dynamic_ & kScissorState) == 0 && info.pScissors != nullptr) {
        for (uint32_t index = 0; index < info.scissorCount; ++index) {
            state_.viewports[index].scissor = info.pScissors[index];
        }
    }
    if (const auto* control = findInChain<VkPipelineViewportDepthClipControlCreateInfoEXT>(info.pNext)) {
        state_.fixed.rasterization.depthNegativeOneToOne = control->negativeOneToOne != VK_FALSE;
    }
}

void GraphicsPipeline::readFragmentParts(const VkGraphicsPipelineCreateInfo& info,
                                         VkGraphicsPipelineLibraryFlagsEXT parts) {
    const bool hasOutput = (parts & kFragmentOutputPart) != 0;
    // With dynamic rendering, the formats belong to the output part, so a fragment shader alone cannot know them.
    const AttachmentsInUse used =
        hasOutput || info.renderPass != VK_NULL_HANDLE ? attachmentsOf(info) : AttachmentsInUse{};
    if (const VkPipelineMultisampleStateCreateInfo* multisample = info.pMultisampleState) {
        if (multisample->sampleShadingEnable != VK_FALSE) {
            state_.fixed.multisample.sampleShading = true;
            state_.fixed.multisample.minSampleShading = multisample->minSampleShading;
        }
        if (hasOutput) {
            readMultisample(*multisample);
        }
    }
    if ((parts & kFragmentShaderPart) != 0 && (used.depth || used.stencil) && info.pDepthStencilState != nullptr) {
        state_.fixed.depthStencil = readDepthStencil(*info.pDepthStencilState);
    }
    if (hasOutput) {
        attachments_ = used;
        if (used.colorMask != 0 && info.pColorBlendState != nullptr) {
            readBlend(*info.pColorBlendState);
        }
    }
}

void GraphicsPipeline::readMultisample(const VkPipelineMultisampleStateCreateInfo& info) {
    MultisampleState& state = state_.fixed.multisample;
    state.samples = info.rasterizationSamples;
    state.alphaToCoverage = info.alphaToCoverageEnable != VK_FALSE;
    state.alphaToOne = info.alphaToOneEnable != VK_FALSE;
    if (!isDynamic(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT) && info.pSampleMask != nullptr) {
        state.sampleMask = *info.pSampleMask;
    }
    if (const auto* locations = findInChain<VkPipelineSampleLocationsStateCreateInfoEXT>(info.pNext)) {
        state.usesOwnPattern = locations->sampleLocationsEnable != VK_FALSE;
        const bool mayUse = state.usesOwnPattern || isDynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT);
        if (mayUse && !isDynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT)) {
            state.ownPattern = readSamplePattern(locations->sampleLocationsInfo);
        }
    }
}

void GraphicsPipeline::readBlend(const VkPipelineColorBlendStateCreateInfo& info) {
    BlendState& state = state_.fixed.blend;
    state.logicOpEnable = info.logicOpEnable != VK_FALSE;
    state.logicOp = info.logicOp;
    std::copy_n(info.blendConstants, state.constants.size(), state.constants.begin());
    const bool isAllDynamic = isDynamic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) &&
                              isDynamic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) &&
                              isDynamic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
    if (!isAllDynamic && info.pAttachments != nullptr) {
        requireRange("colour attachments", 0, info.attachmentCount, kMaxColorAttachments);
        std::copy_n(info.pAttachments, info.attachmentCount, state.attachments.begin());
    }
    state.readsInOrder =
        (info.flags & VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT) != 0;
    if (const auto* advanced = findInChain<VkPipelineColorBlendAdvancedStateCreateInfoEXT>(info.pNext)) {
        state.advanced.fill({.sourceIsPremultiplied = advanced->srcPremultiplied != VK_FALSE,
                             .destinationIsPremultiplied = advanced->dstPremultiplied != VK_FALSE,
                             .overlap = static_cast<uint8_t>(advanced->blendOverlap)});
    }
    const auto* writes = findInChain<VkPipelineColorWriteCreateInfoEXT>(info.pNext);
    if (writes != nullptr && !isDynamic(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) {
        state.colorWriteEnable = colorWriteEnableMask({writes->pColorWriteEnables, writes->attachmentCount});
    }
}

bool GraphicsPipeline::isDynamic(VkDynamicState state) const {
    return (dynamic_ & statesOf(state)) != 0;
}

bool GraphicsPipeline::alwaysDiscards() const {
    return state_.fixed.rasterization.rasterizerDiscard && !isDynamic(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
}

} // namespace scoria
