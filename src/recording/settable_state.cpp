#include "src/recording/settable_state.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <bit>

namespace scoria {
namespace {

template <auto... Path>
void copyMember(FixedState& to, const FixedState& from) {
    (to.*....*Path) = (from.*....*Path);
}

template <auto... Members>
void rasterization(FixedState& to, const FixedState& from) {
    (copyMember<&FixedState::rasterization, Members>(to, from), ...);
}

template <auto... Members>
void depthBias(FixedState& to, const FixedState& from) {
    (copyMember<&FixedState::rasterization, &RasterizationState::depthBias, Members>(to, from), ...);
}

template <auto... Members>
void depthStencil(FixedState& to, const FixedState& from) {
    (copyMember<&FixedState::depthStencil, Members>(to, from), ...);
}

template <auto... Members>
void bothFaces(FixedState& to, const FixedState& from) {
    (copyMember<&FixedState::depthStencil, &DepthStencilState::front, Members>(to, from), ...);
    (copyMember<&FixedState::depthStencil, &DepthStencilState::back, Members>(to, from), ...);
}

template <auto... Members>
void eachAttachment(FixedState& to, const FixedState& from) {
    for (uint32_t index = 0; index < kMaxColorAttachments; ++index) {
        ((to.blend.attachments[index].*Members = from.blend.attachments[index].*Members), ...);
    }
}

void depthClip(FixedState& to, const FixedState& from) {
    to.rasterization.depthClip = from.rasterization.depthClip;
    to.depthClipIsGiven = from.depthClipIsGiven;
}

/// The operation shares its place with that of an ordinary equation, which this state does not give.
void advancedBlend(FixedState& to, const FixedState& from) {
    to.blend.advanced = from.blend.advanced;
    for (uint32_t index = 0; index < kMaxColorAttachments; ++index) {
        if (const VkBlendOp operation = from.blend.attachments[index].colorBlendOp; operation >= VK_BLEND_OP_ZERO_EXT) {
            to.blend.attachments[index].colorBlendOp = operation;
        }
    }
}

template <auto Member>
constexpr auto multisample = copyMember<&FixedState::multisample, Member>;
template <auto Member>
constexpr auto blend = copyMember<&FixedState::blend, Member>;

struct Row {
    VkDynamicState state;
    VkGraphicsPipelineLibraryFlagsEXT part;
    void (*copy)(FixedState& to, const FixedState& from);
};

using Raster = RasterizationState;
using Depth = DepthStencilState;
using Stencil = VkStencilOpState;
using Color = VkPipelineColorBlendAttachmentState;

constexpr VkDynamicState kNeverDynamic = VK_DYNAMIC_STATE_MAX_ENUM;

constexpr Row kRows[] = {
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, kVertexInputPart, nullptr},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, kVertexInputPart, nullptr},
    {VK_DYNAMIC_STATE_VIEWPORT, kPreRasterizationPart, nullptr},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, kPreRasterizationPart, nullptr},
    {VK_DYNAMIC_STATE_SCISSOR, kPreRasterizationPart, nullptr},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, kVertexInputPart, rasterization<&Raster::topology>},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, kVertexInputPart, rasterization<&Raster::primitiveRestart>},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, kPreRasterizationPart, rasterization<&Raster::rasterizerDiscard>},
    {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, kPreRasterizationPart, rasterization<&Raster::depthClamp>},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, kPreRasterizationPart, depthClip},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, kPreRasterizationPart,
     rasterization<&Raster::depthNegativeOneToOne>},
    {VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT, kPreRasterizationPart, rasterization<&Raster::provokingVertexLast>},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, kPreRasterizationPart, rasterization<&Raster::patchControlPoints>},
    {VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, kPreRasterizationPart,
     rasterization<&Raster::domainOriginLowerLeft>},
    {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, kPreRasterizationPart, rasterization<&Raster::rasterizationStream>},
    {VK_DYNAMIC_STATE_POLYGON_MODE_EXT, kPreRasterizationPart, rasterization<&Raster::polygonMode>},
    {VK_DYNAMIC_STATE_CULL_MODE, kPreRasterizationPart, rasterization<&Raster::cullMode>},
    {VK_DYNAMIC_STATE_FRONT_FACE, kPreRasterizationPart, rasterization<&Raster::frontFace>},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, kPreRasterizationPart, depthBias<&DepthBias::enable>},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, kPreRasterizationPart,
     depthBias<&DepthBias::constantFactor, &DepthBias::clamp, &DepthBias::slopeFactor, &DepthBias::representation,
               &DepthBias::isExact>},
    {VK_DYNAMIC_STATE_LINE_WIDTH, kPreRasterizationPart, rasterization<&Raster::lineWidth>},
    {VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, kPreRasterizationPart, rasterization<&Raster::lineMode>},
    {VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, kPreRasterizationPart, rasterization<&Raster::lineStipple>},
    {VK_DYNAMIC_STATE_LINE_STIPPLE, kPreRasterizationPart,
     rasterization<&Raster::lineStippleFactor, &Raster::lineStipplePattern>},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, kFragmentShaderPart, depthStencil<&Depth::depthTest>},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, kFragmentShaderPart, depthStencil<&Depth::depthWrite>},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, kFragmentShaderPart, depthStencil<&Depth::depthCompare>},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, kFragmentShaderPart, depthStencil<&Depth::depthBoundsTest>},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, kFragmentShaderPart, depthStencil<&Depth::minDepthBounds, &Depth::maxDepthBounds>},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, kFragmentShaderPart, depthStencil<&Depth::stencilTest>},
    {VK_DYNAMIC_STATE_STENCIL_OP, kFragmentShaderPart,
     bothFaces<&Stencil::failOp, &Stencil::passOp, &Stencil::depthFailOp, &Stencil::compareOp>},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, kFragmentShaderPart, bothFaces<&Stencil::compareMask>},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, kFragmentShaderPart, bothFaces<&Stencil::writeMask>},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, kFragmentShaderPart, bothFaces<&Stencil::reference>},
    {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, kFragmentOutputPart, multisample<&MultisampleState::samples>},
    {VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, kFragmentOutputPart, multisample<&MultisampleState::sampleMask>},
    {VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, kFragmentOutputPart,
     multisample<&MultisampleState::alphaToCoverage>},
    {VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, kFragmentOutputPart, multisample<&MultisampleState::alphaToOne>},
    {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, kFragmentOutputPart, blend<&BlendState::logicOpEnable>},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, kFragmentOutputPart, blend<&BlendState::logicOp>},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, kFragmentOutputPart, blend<&BlendState::constants>},
    {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, kFragmentOutputPart, blend<&BlendState::colorWriteEnable>},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, kFragmentOutputPart, eachAttachment<&Color::blendEnable>},
    {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, kFragmentOutputPart, eachAttachment<&Color::colorWriteMask>},
    {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, kFragmentOutputPart,
     eachAttachment<&Color::srcColorBlendFactor, &Color::dstColorBlendFactor, &Color::colorBlendOp,
                    &Color::srcAlphaBlendFactor, &Color::dstAlphaBlendFactor, &Color::alphaBlendOp>},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT, kFragmentOutputPart, advancedBlend},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, kFragmentOutputPart, multisample<&MultisampleState::usesOwnPattern>},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT, kFragmentOutputPart, multisample<&MultisampleState::ownPattern>},
    {VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, kFragmentOutputPart,
     copyMember<&FixedState::hasFeedbackLoop>},
    {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR, kPreRasterizationPart, copyMember<&FixedState::shadingRate>},
    {kNeverDynamic, kFragmentShaderPart, depthStencil<&Depth::readsInOrder>},
    {kNeverDynamic, kFragmentOutputPart, blend<&BlendState::readsInOrder>},
};
static_assert(std::size(kRows) < 64);

template <typename Predicate>
StateSet rowsWhere(const Predicate& holds) {
    StateSet states = 0;
    for (size_t index = 0; index < std::size(kRows); ++index) {
        states |= StateSet{holds(kRows[index])} << index;
    }
    return states;
}

} // namespace

StateSet statesOf(VkDynamicState state) {
    switch (state) {
    case VK_DYNAMIC_STATE_VERTEX_INPUT_EXT: return kVertexInputState | kStrideState;
    case VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT: return kViewportState | kViewportCountState;
    case VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT: return kScissorState;
    default: return rowsWhere([&](const Row& row) { return row.state == state; });
    }
}

StateSet statesOfParts(VkGraphicsPipelineLibraryFlagsEXT parts) {
    return rowsWhere([&](const Row& row) { return (row.part & parts) != 0; });
}

void copyStates(FixedState& to, const FixedState& from, StateSet states) {
    for (states &= kFixedStates; states != 0; states &= states - 1) {
        kRows[std::countr_zero(states)].copy(to, from);
    }
}

std::span<VertexAttribute> readVertexInput(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                                           std::span<const VkVertexInputAttributeDescription2EXT> attributes,
                                           std::span<VertexAttribute, kMaxVertexAttributes> room,
                                           VertexStrides& strides) {
    for (const VkVertexInputBindingDescription2EXT& binding : bindings) {
        requireRange("vertex bindings", binding.binding, 1, kMaxVertexBindings);
        strides[binding.binding] = binding.stride;
    }
    requireRange("vertex attributes", 0, attributes.size(), kMaxVertexAttributes);
    auto end = room.begin();
    for (const VkVertexInputAttributeDescription2EXT& given : attributes) {
        requireRange("vertex attributes", given.location, 1, kMaxVertexAttributes);
        const auto binding = std::find_if(bindings.begin(), bindings.end(),
                                          [&](const auto& each) { return each.binding == given.binding; });
        if (binding == bindings.end()) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                        "vertex binding " + std::to_string(given.binding) + " has an attribute but no description");
        }
        const uint32_t divisor = binding->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE ? binding->divisor : 1;
        *end++ = {given.location, given.binding, given.format, given.offset, binding->inputRate, divisor};
    }
    std::sort(room.begin(), end, [](const auto& a, const auto& b) { return a.location < b.location; });
    return {room.begin(), end};
}

} // namespace scoria
