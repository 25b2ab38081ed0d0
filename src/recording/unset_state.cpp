#include "src/recording/unset_state.hpp"

#include "src/recording/settable_state.hpp"

#include <algorithm>

namespace scoria {
namespace {

bool usesBlendConstants(const BlendState& blend) {
    const auto isConstant = [](VkBlendFactor factor) {
        return factor >= VK_BLEND_FACTOR_CONSTANT_COLOR && factor <= VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
    };
    return std::ranges::any_of(blend.attachments, [&](const VkPipelineColorBlendAttachmentState& each) {
        return each.blendEnable != VK_FALSE &&
               std::ranges::any_of(std::array{each.srcColorBlendFactor, each.dstColorBlendFactor,
                                              each.srcAlphaBlendFactor, each.dstAlphaBlendFactor},
                                   isConstant);
    });
}

} // namespace

std::string describeUnsetState(const DrawState& draw, bool hasDepth) {
    if (draw.unsetStates == 0) {
        return {};
    }
    const FixedFunctionState& fixed = *draw.fixedFunction;
    const RasterizationState& raster = fixed.rasterization;
    const bool rasterizes = !raster.rasterizerDiscard;
    const bool hasVertices = draw.shaders->mesh == nullptr;
    const bool hasLineTopology =
        raster.topology == VK_PRIMITIVE_TOPOLOGY_LINE_LIST || raster.topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
    const bool drawsLines =
        raster.polygonMode == VK_POLYGON_MODE_LINE || (hasLineTopology && hasVertices && !draw.shaders->amplifies());
    const bool testsDepth = rasterizes && hasDepth && fixed.depthStencil.depthTest;
    const bool testsStencil = rasterizes && fixed.depthStencil.stencilTest;

    std::string names;
    const auto check = [&](VkDynamicState state, const char* name, bool isRead) {
        // The lowest row is the state's own.
        const StateSet rows = isRead ? statesOf(state) : 0;
        if ((draw.unsetStates & rows & -rows) != 0) {
            names.append(names.empty() ? "" : ", ").append("VK_DYNAMIC_STATE_").append(name);
        }
    };
    check(VK_DYNAMIC_STATE_VIEWPORT, "VIEWPORT", rasterizes);
    check(VK_DYNAMIC_STATE_SCISSOR, "SCISSOR", rasterizes);
    check(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, "VERTEX_INPUT_EXT", hasVertices);
    check(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, "PRIMITIVE_TOPOLOGY", hasVertices);
    check(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, "PRIMITIVE_RESTART_ENABLE", hasVertices);
    check(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, "RASTERIZER_DISCARD_ENABLE", true);
    check(VK_DYNAMIC_STATE_CULL_MODE, "CULL_MODE", rasterizes);
    check(VK_DYNAMIC_STATE_FRONT_FACE, "FRONT_FACE", rasterizes && raster.cullMode != VK_CULL_MODE_NONE);
    check(VK_DYNAMIC_STATE_LINE_WIDTH, "LINE_WIDTH", rasterizes && drawsLines);
    check(VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, "DEPTH_BIAS_ENABLE", rasterizes);
    check(VK_DYNAMIC_STATE_DEPTH_BIAS, "DEPTH_BIAS", rasterizes && raster.depthBias.enable);
    check(VK_DYNAMIC_STATE_BLEND_CONSTANTS, "BLEND_CONSTANTS", rasterizes && usesBlendConstants(fixed.blend));
    check(VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, "DEPTH_TEST_ENABLE", rasterizes && hasDepth);
    check(VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, "DEPTH_WRITE_ENABLE", testsDepth);
    check(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, "DEPTH_COMPARE_OP", testsDepth);
    check(VK_DYNAMIC_STATE_DEPTH_BOUNDS, "DEPTH_BOUNDS", rasterizes && fixed.depthStencil.depthBoundsTest);
    check(VK_DYNAMIC_STATE_STENCIL_OP, "STENCIL_OP", testsStencil);
    check(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, "STENCIL_COMPARE_MASK", testsStencil);
    check(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, "STENCIL_WRITE_MASK", testsStencil);
    check(VK_DYNAMIC_STATE_STENCIL_REFERENCE, "STENCIL_REFERENCE", testsStencil);
    return names;
}

} // namespace scoria
