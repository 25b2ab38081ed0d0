// The graphics state that either a pipeline or a command can give, and the table that knows which part of it each
// VkDynamicState stands for. Linking libraries and applying dynamic state are both a copy of some of those parts.
#pragma once

#include "src/state/graphics_state.hpp"

#include <span>

namespace scoria {

struct FixedState : FixedFunctionState {
    /// Until depth clipping is given, it is the opposite of depth clamping.
    bool depthClipIsGiven = false;
};

using VertexStrides = std::array<uint32_t, kMaxVertexBindings>;

struct SettableState {
    FixedState fixed;
    VertexStrides strides = {};
    uint32_t viewportCount = 0;
    std::array<ViewportAndScissor, kMaxViewports> viewports = {};
};

// The parts of a pipeline that a library can hold.
inline constexpr VkFlags kVertexInputPart = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
inline constexpr VkFlags kPreRasterizationPart = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
inline constexpr VkFlags kFragmentShaderPart = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
inline constexpr VkFlags kFragmentOutputPart = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

/// A bit for each row of the table.
using StateSet = uint64_t;

/// The first rows are the states that lie outside FixedState.
inline constexpr StateSet kVertexInputState = 1 << 0;
inline constexpr StateSet kStrideState = 1 << 1;
inline constexpr StateSet kViewportState = 1 << 2;
inline constexpr StateSet kViewportCountState = 1 << 3;
inline constexpr StateSet kScissorState = 1 << 4;
inline constexpr StateSet kFixedStates = ~StateSet{0} << 5;

/// Empty for a state that the driver has no use for.
StateSet statesOf(VkDynamicState state);
StateSet statesOfParts(VkGraphicsPipelineLibraryFlagsEXT parts);
/// Copies those of `states` that lie in FixedState.
void copyStates(FixedState& to, const FixedState& from, StateSet states);

/// Joins each attribute to its binding, sorts them by location, and sets the strides of the bindings that are named.
/// Gives the part of `room` that it filled. Throws Error for a binding or a location past the limits.
std::span<VertexAttribute> readVertexInput(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                                           std::span<const VkVertexInputAttributeDescription2EXT> attributes,
                                           std::span<VertexAttribute, kMaxVertexAttributes> room,
                                           VertexStrides& strides);

} // namespace scoria
