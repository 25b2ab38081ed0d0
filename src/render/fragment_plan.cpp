#include "src/render/fragment_plan.hpp"

#include "base/format/format.hpp"
#include "src/geometry/assembly.hpp"
#include "src/render/raster_tests.hpp"
#include "src/render/shading_rate.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace scoria {
namespace {

using jit::BuiltIn;

constexpr uint8_t byte(uint32_t enumerator) {
    return static_cast<uint8_t>(enumerator);
}

/// The attachments decide, so that a pipeline that disagrees with them stays inside the tile.
uint32_t sampleCount(const MultisampleState& multisample, const TileAttachments& attachments) {
    uint32_t samples = UINT32_MAX;
    for (const TileAttachment& attachment : attachments) {
        samples = attachment.surface ? std::min(samples, attachment.surface.samples) : samples;
    }
    return std::bit_floor(std::clamp(samples == UINT32_MAX ? multisample.samples : samples, 1U, kMaxSamples));
}

jit::ColorKey colorKey(const BlendState& blend, uint32_t attachment, VkFormat format, const jit::ShaderInfo& shader) {
    const VkPipelineColorBlendAttachmentState& state = blend.attachments[attachment];
    const FormatInfo& info = formatInfo(format);
    uint32_t present = 0;
    for (uint32_t i = 0; i < 4; ++i) {
        present |= info.components[i].count != 0 ? 1U << i : 0;
    }
    const uint32_t location = blend.locations[attachment];
    const uint32_t writeMask = (blend.colorWriteEnable >> attachment & 1) != 0 ? state.colorWriteMask & present : 0;
    const auto isAtLocation = [&](const jit::InterfaceSlot& slot) { return slot.location == location; };
    if (writeMask == 0 || location >= kMaxColorAttachments || std::ranges::none_of(shader.outputs, isAtLocation)) {
        return {};
    }
    jit::ColorKey key{format, byte(location), byte(writeMask), writeMask == present};
    if (blend.logicOpEnable) {
        key.hasLogicOp =
            info.isInteger() || info.numeric == NumericFormat::Unorm || info.numeric == NumericFormat::Snorm;
        key.logicOp = byte(blend.logicOp);
        return key;
    }
    key.blends = state.blendEnable != VK_FALSE && !info.isInteger();
    if (key.blends && state.colorBlendOp >= VK_BLEND_OP_ZERO_EXT) {
        const AdvancedBlend& advanced = blend.advanced[attachment];
        key.color.blendOp = byte(jit::BlendEquation::kFirstAdvancedOp + state.colorBlendOp - VK_BLEND_OP_ZERO_EXT);
        key.advanced = {advanced.sourceIsPremultiplied, advanced.destinationIsPremultiplied, advanced.clampsResult,
                        advanced.overlap};
    } else if (key.blends) {
        key.color = {byte(state.srcColorBlendFactor), byte(state.dstColorBlendFactor), byte(state.colorBlendOp)};
        key.alpha = {byte(state.srcAlphaBlendFactor), byte(state.dstAlphaBlendFactor), byte(state.alphaBlendOp)};
    }
    return key;
}

jit::DepthStencilKey depthStencilKey(const DepthStencilState& state, const TileAttachments& attachments) {
    jit::DepthStencilKey key;
    if (const Surface& depth = attachments[kDepthAttachment].surface) {
        key.depthFormat = depth.format;
        key.depthCompareOp = byte(state.depthTest ? state.depthCompare : VK_COMPARE_OP_ALWAYS);
        key.writesDepth = state.depthTest && state.depthWrite;
        key.testsBounds = state.depthBoundsTest;
    }
    if (attachments[kStencilAttachment].surface && state.stencilTest) {
        const auto face = [](const VkStencilOpState& ops) -> jit::StencilFaceKey {
            if ((ops.writeMask & 255) == 0) {
                return {.compareOp = byte(ops.compareOp)};
            }
            return {byte(ops.failOp), byte(ops.passOp), byte(ops.depthFailOp), byte(ops.compareOp)};
        };
        key.testsStencil = true;
        key.front = face(state.front);
        key.back = face(state.back);
    }
    return key;
}

bool writesStencil(const jit::DepthStencilKey& key) {
    const auto writes = [](const jit::StencilFaceKey& face) {
        return (face.failOp | face.passOp | face.depthFailOp) != 0;
    };
    return writes(key.front) || writes(key.back);
}

/// Whether the shader's inputs depend on which samples have passed the tests that run before it.
bool hasMovingCentroid(const jit::FragmentKey& key, const jit::ShaderInfo& shader) {
    return shader.usesCentroid && (key.samples > 1 || key.isCoarse);
}

bool changesCoverage(const jit::FragmentKey& key, const jit::ShaderInfo& shader) {
    return shader.discards || shader.writes(BuiltIn::SampleMask) || key.alphaToCoverage;
}

/// Shares the depth and stencil tests between the rasterizer and the routine. Says whether the routine may still reject
/// a sample that the rasterizer has passed, before it is counted.
bool placeTests(FragmentPlan& plan, const DepthStencilState& state, const jit::ShaderInfo& shader, uint32_t readInOrder,
                bool isPlain) {
    jit::DepthStencilKey& tests = plan.key.depthStencil;
    const bool exports = (shader.writes(BuiltIn::FragDepth) && tests.usesDepth()) ||
                         (shader.writes(BuiltIn::FragStencilRef) && tests.testsStencil);
    const bool shaderSeesEveryFragment = exports || shader.hasSideEffects;
    const bool writes = tests.writesDepth || writesStencil(tests);
    const bool mayTestEarly = !shaderSeesEveryFragment && !(changesCoverage(plan.key, shader) && writes);
    const bool movesCentroid = hasMovingCentroid(plan.key, shader);
    plan.key.testsEarly = shader.earlyFragmentTests || (mayTestEarly && (!isPlain || movesCentroid));
    if (isPlain) {
        return true;
    }
    // The input sample mask is the coverage from before the tests.
    const bool needsRasterCoverage =
        shader.reads(BuiltIn::SampleMask) && plan.key.samples > 1 && !shader.postDepthCoverage;
    // The rasterizer runs ahead of the shader, which must not read the depth of a later fragment.
    const bool readsDepthInOrder = (readInOrder >> kDepthAttachment & 1) != 0;
    const bool needsRoutine = (tests.testsStencil && (plan.state.seesPacking || readsDepthInOrder)) ||
                              tests.testsBounds || needsRasterCoverage || (readsDepthInOrder && writes) ||
                              plan.key.maskAfterTests != UINT8_MAX;

    if (plan.key.testsEarly && !needsRoutine) {
        plan.state.depthTest = rasterDepthTest(plan.key, tests.writesDepth);
        plan.state.stencilTest = tests.testsStencil ? rasterStencilTest(state) : RasterStencilTest{};
        tests = {};
        return !shader.earlyFragmentTests && changesCoverage(plan.key, shader);
    }
    if (!shaderSeesEveryFragment && !writesStencil(tests) && !needsRasterCoverage &&
        (plan.key.testsEarly || !movesCentroid) && tests.depthCompareOp != VK_COMPARE_OP_NOT_EQUAL) {
        // Writes still to come can only make this test stricter, so what fails now need not be shaded.
        plan.state.depthTest = rasterDepthTest(plan.key, false);
    }
    return true;
}

void planSamples(FragmentPlan& plan, const MultisampleState& multisample, const jit::ShaderInfo& shader,
                 uint32_t samples) {
    const uint32_t everySample = (1U << samples) - 1;
    jit::FragmentKey& key = plan.key;
    plan.state.samples = samples;
    plan.state.sampleMask = multisample.sampleMask & everySample;
    plan.state.uniforms.samplePattern = multisample.pattern(samples);
    if (shader.postDepthCoverage && plan.state.sampleMask != everySample) {
        key.maskAfterTests = byte(std::exchange(plan.state.sampleMask, everySample));
    }
    key.samples = byte(samples);
    key.hasOwnSamplePattern = multisample.usesOwnPattern;
    key.runsPerSample =
        samples > 1 && (shader.runsPerSample ||
                        (multisample.sampleShading && multisample.minSampleShading * static_cast<float>(samples) > 1));
    key.alphaToOne = multisample.alphaToOne;
}

uint32_t attachmentsReadInOrder(const FixedFunctionState& state, const jit::ShaderInfo& shader) {
    constexpr uint32_t kColors = (1U << kMaxColorAttachments) - 1;
    constexpr uint32_t kDepthAndStencil = 1U << kDepthAttachment | 1U << kStencilAttachment;
    if (!shader.readsInputAttachments) {
        return 0;
    }
    return (state.blend.readsInOrder ? kColors : 0) | (state.depthStencil.readsInOrder ? kDepthAndStencil : 0);
}

/// Whether the shader does more than give colours, so that it must run for fragments that end up hidden.
bool mustSeeEveryFragment(const jit::FragmentKey& key, const jit::ShaderInfo& shader) {
    return shader.hasSideEffects || changesCoverage(key, shader) || !key.testsEarly || key.countsInvocations;
}

/// The rasterizer queues only quads that it covers, and pads a batch with copies of one. So for a shader that has
/// helpers, no lane is of a new kind. Without them, an uncovered lane has inputs that no fragment has, and must not
/// spin or fault on them. Such lanes write nothing ("Helper Invocations").
bool mayShadeAllLanes(const jit::FragmentKey& key, const jit::ShaderInfo& shader) {
    const bool testsFirst = key.testsEarly && (key.depthStencil.usesDepth() || key.depthStencil.testsStencil);
    const bool mayEmptyQuads = testsFirst || key.runsPerSample || key.maskAfterTests != UINT8_MAX;
    return !mayEmptyQuads && !shader.usesSubgroups && !shader.hasSideEffects && !shader.followsAddresses &&
           (shader.needsQuads || !shader.hasLoops);
}

/// Whether a fragment replaces all that the pass's colour attachments hold, so that those behind it leave no trace.
bool isOpaque(const jit::FragmentKey& key, const TileAttachments& attachments) {
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
        if (attachments[i].surface && key.colors[i].readsDestination()) {
            return false;
        }
    }
    return true;
}

/// Every draw can be shaded in order. This gives the cheapest way that has the same result.
FragmentWay cheapestWay(const FragmentPlan& plan, const jit::ShaderInfo& shader, const TileAttachments& attachments,
                        way::Ordered inOrder) {
    if (inOrder.routineDecides) {
        return inOrder;
    }
    if (!plan.runsShader) {
        return way::TestsOnly();
    }
    const bool seesCoverage = shader.reads(BuiltIn::SampleMask) || hasMovingCentroid(plan.key, shader);
    if (inOrder.attachmentsReadInOrder != 0 || !isOpaque(plan.key, attachments) || seesCoverage ||
        mustSeeEveryFragment(plan.key, shader)) {
        return inOrder;
    }
    return way::Deferred{.mixesQuads = !shader.needsQuads && !plan.key.isCoarse};
}

} // namespace

uint32_t rasterizedCorners(const DrawState& state) {
    const GraphicsShaders& shaders = *state.shaders;
    if (shaders.mesh != nullptr || shaders.geometry != nullptr) {
        return shapeOf(shaders.lastBeforeRasterization().info().outputTopology).corners;
    }
    if (!shaders.tessellates()) {
        return shapeOf(state.fixedFunction->rasterization.topology).corners;
    }
    const jit::TessellationModes modes =
        shaders.control->info().tessellation.mergedWith(shaders.evaluation->info().tessellation);
    return modes.makesPoints ? 1 : modes.domain == jit::Domain::Isolines ? 2 : 3;
}

bool drawsSmoothLines(const DrawState& state) {
    const RasterizationState& rasterization = state.fixedFunction->rasterization;
    if (rasterization.lineMode != VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT) {
        return false;
    }
    const uint32_t corners = rasterizedCorners(state);
    return corners == 2 || (corners == 3 && rasterization.polygonMode == VK_POLYGON_MODE_LINE);
}

FragmentPlan planFragments(const DrawState& draw, const TileAttachments& attachments, const RateAttachment& rates,
                           const ActiveCounters& counters, const Settings& settings) {
    const bool isPlain = settings.debug.plain;
    static const jit::ShaderInfo kNoShader;
    const FixedFunctionState& fixedFunction = *draw.fixedFunction;
    const jit::ShaderInfo* shaderOrNull = draw.shaders->fragment != nullptr ? &draw.shaders->fragment->info() : nullptr;
    const jit::ShaderInfo& shader = shaderOrNull != nullptr ? *shaderOrNull : kNoShader;
    const MultisampleState& multisample = fixedFunction.multisample;
    FragmentPlan plan;
    FragmentState& state = plan.state;
    jit::FragmentKey& key = plan.key;
    planSamples(plan, multisample, shader, sampleCount(multisample, attachments));
    state.counters = counters;
    state.seesPacking = shader.usesSubgroups || shader.hasSideEffects;
    state.separatesPixels = shader.isInterlocked && state.samples > 1;
    state.coarse = shaderOrNull != nullptr ? planShadingRate(draw, rates, state.samples) : std::nullopt;
    key.isCoarse = state.coarse.has_value();
    key.hasPrimitiveRate = hasPrimitiveRate(draw);
    key.arithmetic = settings.arithmetic;
    key.alphaToCoverage = multisample.alphaToCoverage && shaderOrNull != nullptr;
    // It changes how alpha rounds in a blend, so it must be off for other primitives.
    key.smoothsLines = drawsSmoothLines(draw);
    key.hasUnrestrictedDepth = attachments[kDepthAttachment].isUnrestricted;
    key.depthStencil = depthStencilKey(fixedFunction.depthStencil, attachments);

    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
        if (attachments[i].surface) {
            key.colors[i] = colorKey(fixedFunction.blend, i, attachments[i].surface.format, shader);
            plan.writtenAttachments |= key.colors[i].format != VK_FORMAT_UNDEFINED ? 1U << i : 0;
        }
    }
    const bool writesColor = plan.writtenAttachments != 0;
    const jit::DepthStencilKey& tests = key.depthStencil;
    plan.readAttachments =
        (tests.usesDepth() ? 1U << kDepthAttachment : 0) | (tests.testsStencil ? 1U << kStencilAttachment : 0);
    plan.writtenAttachments |=
        (tests.writesDepth ? 1U << kDepthAttachment : 0) | (writesStencil(tests) ? 1U << kStencilAttachment : 0);

    way::Ordered inOrder = {.attachmentsReadInOrder = attachmentsReadInOrder(fixedFunction, shader)};
    inOrder.routineDecides =
        placeTests(plan, fixedFunction.depthStencil, shader, inOrder.attachmentsReadInOrder, isPlain);
    key.countsSamples = counters.occlusion != nullptr && inOrder.routineDecides;
    key.countsInvocations = counters.statistics != nullptr && shaderOrNull != nullptr;
    plan.runsShader = shaderOrNull != nullptr && (writesColor || mustSeeEveryFragment(key, shader));
    plan.hasEffect = state.sampleMask != 0 &&
                     (plan.writtenAttachments != 0 || shader.hasSideEffects || counters != ActiveCounters{});

    state.way = cheapestWay(plan, shader, attachments, inOrder);
    const auto* deferred = state.takes<way::Deferred>();
    key.mayShadeAllLanes = !isPlain && mayShadeAllLanes(key, shader);
    key.mixesQuads = deferred != nullptr && deferred->mixesQuads;
    return plan;
}

} // namespace scoria
