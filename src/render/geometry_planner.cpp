#include "src/render/geometry_planner.hpp"

#include "src/binning/pixel_bounds.hpp"
#include "src/geometry/points_and_lines.hpp"
#include "src/render/fragment_plan.hpp"
#include "src/render/shading_rate.hpp"

#include <algorithm>
#include <cmath>

namespace scoria {
namespace {

/// Draws of this many vertices tell their routines what is coming.
constexpr uint64_t kLargeDrawVertices = 1 << 14;

/// The first pixel whose centre is not before `edge`.
int32_t firstPixelFrom(float edge) {
    return static_cast<int32_t>(std::ceil(edge > -1e6F ? std::min(edge, 1e6F) - 0.5F : -1e6F));
}

ViewportSetup setUpViewport(const ViewportAndScissor& state, const PixelBounds& area, bool depthNegativeOneToOne) {
    const VkViewport& viewport = state.viewport;
    const float depthExtent = viewport.maxDepth - viewport.minDepth;
    ViewportSetup setup;
    setup.transform = {{viewport.width / 2 * kSubpixels, viewport.height / 2 * kSubpixels,
                        depthNegativeOneToOne ? depthExtent / 2 : depthExtent},
                       {(viewport.x + viewport.width / 2) * kSubpixels, (viewport.y + viewport.height / 2) * kSubpixels,
                        depthNegativeOneToOne ? (viewport.maxDepth + viewport.minDepth) / 2 : viewport.minDepth}};
    setup.scissor = intersect(boundsOf(state.scissor), area);
    const auto [top, bottom] = std::minmax({viewport.y, viewport.y + viewport.height});
    setup.scissor =
        intersect(setup.scissor, {firstPixelFrom(viewport.x), firstPixelFrom(top),
                                  firstPixelFrom(viewport.x + viewport.width) - 1, firstPixelFrom(bottom) - 1});
    return setup;
}

/// The spec's r, or zero where it depends on each triangle's depth.
float biasUnitOf(const DepthBias& bias, VkFormat depthFormat) {
    if (bias.representation == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT) {
        return 1;
    }
    const float scale = depthScale(depthFormat);
    if (scale == 0 && bias.representation == VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT) {
        // No float below 1 has a larger step, and a float attachment does not round again.
        return 0x1p-24F;
    }
    // Unless it must be exact, it is the largest that the spec allows: a smaller one could be lost in rounding.
    return scale > 0 ? (bias.isExact ? 1.0F : 2.0F) / (scale + 1) : 0;
}

/// Whether a line is one rectangle, and all the same along its length.
bool hasPlainLines(const RasterizationState& state) {
    return !state.lineStipple && !linesCoverWholePixels(state);
}

/// Vulkan runs the shader for the vertices that a draw specifies ("Vertex Shader Execution"), so the attributes of any
/// other may be junk. Shading one must not write, count, fault, spin or show in a subgroup.
VertexRanges vertexRangesOf(const Draw& draw, const Engine& engine) {
    const jit::ShaderInfo& shader = draw.state.shaders->vertex->info();
    if (shader.hasSideEffects || draw.statistics != nullptr || engine.settings.debug.plain) {
        return VertexRanges::Never;
    }
    const bool survivesJunk =
        !shader.followsAddresses && !shader.hasLoops && !shader.needsQuads && engine.checker == nullptr;
    return survivesJunk ? VertexRanges::Always : VertexRanges::WithoutHoles;
}

jit::VertexFetchKey fetchKeyOf(const VertexInput& input, bool hasHugeBuffers) {
    jit::VertexFetchKey key;
    for (const VertexAttribute& attribute : input.attributes) {
        jit::ElementRate rate = jit::ElementRate::Vertex;
        if (attribute.rate == VK_VERTEX_INPUT_RATE_INSTANCE) {
            rate = attribute.divisor == 1 ? jit::ElementRate::Instance : jit::ElementRate::DividedInstance;
        }
        key[attribute.location % kMaxVertexAttributes] = {attribute.format, rate, hasHugeBuffers};
    }
    return key;
}

} // namespace

void GeometryPlanner::plan(Draw& draw, uint32_t samples, const Streams* streams) {
    const DrawState& state = draw.state;
    const bool stagesChanged = state.shaders != last_.shaders || state.fixedFunction != last_.fixedFunction;
    if (!state.makesPrimitivesLike(last_)) {
        primitives_ = planPrimitives(state, samples);
    }
    const bool hasHugeBuffers = std::ranges::any_of(
        state.vertexBuffers, [](const VertexBuffer& buffer) { return buffer.sizeBytes > INT32_MAX; });
    const bool shaderChanged = vertexShader_.update(team_, state.shaders->vertex, state.bindings.descriptorSets);
    const bool usesRecords = streams != nullptr || state.shaders->amplifies();
    if (shaderChanged || stagesChanged || usesRecords != usesRecords_ || state.vertexInput != last_.vertexInput ||
        hasHugeBuffers != hasHugeBuffers_) {
        hasHugeBuffers_ = hasHugeBuffers;
        usesRecords_ = usesRecords;
        vertex_ = findVertexRoutine(state);
    }
    last_ = state;

    draw.uniforms = team_.uniformsOf(state.bindings);
    draw.primitives = primitives_;
    draw.vertex = vertex_;
    draw.vertexRanges = vertexRangesOf(draw, team_.engine);
    draw.stages = usesRecords ? stages_.plan(draw, streams) : nullptr;
    draw.indexFetch = draw.range.indexed ? findIndexRoutine(state) : jit::IndexFetchRoutine();

    const uint64_t vertices = draw.range.vertexCount();
    if (vertices >= kLargeDrawVertices) {
        const uint64_t batches = vertices / kLanes / 4;
        draw.vertex.expect(batches);
        primitives_->cull.expect(batches);
        (primitives_->expand ? primitives_->expand : primitives_->setup).expect(batches);
    }
}

void GeometryPlanner::planMeshes(Draw& draw, uint32_t samples, const Streams* streams, const MeshLaunches& launches) {
    if (!draw.state.makesPrimitivesLike(last_)) {
        primitives_ = planPrimitives(draw.state, samples);
    }
    last_ = draw.state;
    draw.uniforms = team_.uniformsOf(draw.state.bindings);
    draw.primitives = primitives_;
    draw.stages = stages_.planMeshes(draw, streams, launches);
}

const PrimitiveState* GeometryPlanner::planPrimitives(const DrawState& state, uint32_t samples) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    const size_t viewportCount = std::clamp<size_t>(state.viewports.size(), 1, kMaxViewports);
    auto* viewports = arena_.allocate<ViewportSetup>(viewportCount);
    for (size_t i = 0; i < viewportCount; ++i) {
        viewports[i] = setUpViewport(i < state.viewports.size() ? state.viewports[i] : ViewportAndScissor{},
                                     pass_.grid.area, rasterization.depthNegativeOneToOne);
    }

    const DepthBias& bias = rasterization.depthBias;
    // Lines may have their samples at the centre, whatever the pattern.
    SetupUniforms uniforms{.lowestSampleOffset = kPixelCenter.x,
                           .highestSampleOffset = kPixelCenter.x,
                           .biasConstant = bias.constantFactor,
                           .biasSlope = bias.slopeFactor,
                           .biasClamp = bias.clamp,
                           .biasUnit = biasUnitOf(bias, pass_.attachments[kDepthAttachment].surface.format),
                           .lineWidth = std::min(rasterization.lineWidth, kMaxLineWidth)};
    for (uint32_t sample = 0; sample < samples; ++sample) {
        const SampleOffset offset = state.fixedFunction->multisample.pattern(samples).offset(sample);
        uniforms.lowestSampleOffset = std::min({uniforms.lowestSampleOffset, offset.x, offset.y});
        uniforms.highestSampleOffset = std::max({uniforms.highestSampleOffset, offset.x, offset.y});
    }

    const jit::ShaderInfo& shader = state.shaders->lastBeforeRasterization().info();
    RoutineFinder& routines = team_.member().routines;
    const jit::VaryingLayout& layout = routines.varyingsOf(state.shaders->fragment, hasPrimitiveRate(state));
    const auto isFlat = [](const jit::InterfaceSlot& slot) { return slot.interpolation == jit::Interpolation::Flat; };
    const uint32_t clipBytes = jit::ClipShape(shader).storedBytes;
    const uint32_t corners = rasterizedCorners(state);
    const bool makesParallelograms = team_.engine.settings.arithmetic >= Arithmetic::Revision2;
    const bool expands = makesParallelograms && (corners == 1 || (corners == 2 && hasPlainLines(rasterization)));
    const bool hasSizes = corners == 1 && shader.writes(jit::BuiltIn::PointSize);
    return arena_.copy(
        PrimitiveState{.rasterization = &rasterization,
                       .shader = &shader,
                       .layout = &layout,
                       .viewports = {viewports, viewportCount},
                       .cull = routines.find(jit::CullKey{expands ? corners : 3}),
                       .setup = routines.find(jit::SetupKey{bias.enable}),
                       .expand = expands ? routines.find(jit::SetupKey{false, corners, hasSizes ? clipBytes : 0})
                                         : jit::SetupRoutine(),
                       .setupUniforms = uniforms,
                       .clipOutputsStrideBytes = clipBytes,
                       .layerCount = pass_.grid.layers,
                       .isMultiview = pass_.isMultiview(),
                       .hasFlatVaryings = std::ranges::any_of(layout.inputs, isFlat) || hasPrimitiveRate(state),
                       .makesParallelograms = makesParallelograms});
}

jit::VertexRoutine GeometryPlanner::findVertexRoutine(const DrawState& state) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    const jit::ClipVolume volume{rasterization.depthClip, rasterization.depthNegativeOneToOne};
    const jit::VertexFetchKey fetch = fetchKeyOf(*state.vertexInput, hasHugeBuffers_);
    RoutineFinder& routines = team_.member().routines;
    if (usesRecords_) {
        return routines.find(jit::VertexToRecordsKey{vertexShader_.variant(), fetch}, state.shaders->codeStore);
    }
    return routines.find(jit::VertexKey{vertexShader_.variant(), fetch, *primitives_->layout, volume},
                         state.shaders->codeStore);
}

jit::IndexFetchRoutine GeometryPlanner::findIndexRoutine(const DrawState& state) {
    const uint32_t indexBytes = state.indexBuffer.indexBytes;
    const bool restart = state.fixedFunction->rasterization.primitiveRestart;
    jit::IndexFetchRoutine& routine = indexFetch_[indexBytes / 2 * 2 + (restart ? 1 : 0)];
    if (!routine) {
        routine = team_.member().routines.find(jit::IndexFetchKey{indexBytes, restart});
    }
    return routine;
}

} // namespace scoria
