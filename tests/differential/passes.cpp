// Makes a render pass: its attachments, its two shaders, and the fixed state of each draw.
#include "draft.hpp"
#include "rules.hpp"

#include <fmt/format.h>

namespace scoria::differential {
namespace {

/// What the shaders and the draws of a pass agree on.
struct Plan {
    bool link = false;
    /// Enough vertices to be cut into pieces, in small primitives.
    bool large = false;
    VkPrimitiveTopology topology = {};
    /// The qualifier of the interpolated input.
    std::string_view interpolation;
};

void chooseAttachments(Draft& draft) {
    Random& random = draft.random;
    Pass& pass = draft.program.pass.emplace();
    pass.extent = random.percent(15) ? VkExtent2D{random.between(65, 140), random.between(5, 70)}
                                     : VkExtent2D{random.between(9, 40), random.between(9, 32)};
    pass.samples =
        random.percent(75) ? VK_SAMPLE_COUNT_1_BIT : random.oneOf({VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT});
    for (uint32_t count = random.percent(4) ? 0 : random.oneOf({1, 1, 1, 2, 3}); count > 0; --count) {
        pass.colors.push_back(random.percent(60) ? random.pick(draft.formats.colors)
                                                 : random.oneOf({VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB,
                                                                 VK_FORMAT_R32G32B32A32_SFLOAT}));
    }
    if (pass.colors.empty()) {
        pass.depthStencil = random.oneOf({VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT});
    } else if (random.percent(60)) {
        pass.depthStencil = random.pick(draft.formats.depthStencils);
    }
    pass.depthResolve =
        random.oneOf({VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_MIN_BIT, VK_RESOLVE_MODE_MAX_BIT});
    pass.countsSamples = random.percent(20);
}

void makeVertexShader(Draft& draft, const Plan& plan) {
    Random& random = draft.random;
    ShaderDraft shader = beginShader(draft);
    ShaderParts& parts = shader.parts;
    addVertexInput(draft, shader, plan.link);
    if (plan.link) {
        addLinkRules(shader.grammar);
        parts.interface += "layout(location = 2) flat out uvec4 linkOut;\n";
        parts.finish += "linkOut = link;\n";
    }
    if (draft.advanced(12)) {
        addIdempotentAtomicRules(shader.grammar);
    }
    if (draft.advanced(8)) {
        addLoneSubgroupRules(shader.grammar);
    }
    if (random.percent(12)) {
        addTexture(draft, shader, false);
    }
    shader.grammar.add('U', {"uvec4(gl_VertexIndex)", "uvec4(gl_InstanceIndex)"});
    parts.interface += "layout(location = 0) out vec4 shade; layout(location = 1) flat out uvec4 mark;\n";
    parts.interface += random.percent(30) ? "invariant gl_Position;\n" : "";
    parts.start = "id = uint(gl_VertexIndex + 23 * gl_InstanceIndex); vec4 f0 = given.f[id & 63u];\n";
    // The random code only nudges a vertex, so that primitives stay in view. Some cross the depth planes.
    parts.finish += fmt::format(
        "vec4 place = uniforms.f[id * 7u & 63u], nudge = fract(tame(@F));\n"
        "place.xy = mix(uniforms.f[id / 48u & 63u].xy, place.xy, {}) + nudge.xy * 0.03;\n"
        "gl_Position = vec4(place.xy, place.z * {} + 0.25 + nudge.z * 0.5, 1) * {};\n"
        "shade = tame(f0) + unpackUnorm4x8(digest.x + digest.y + digest.z + digest.w); mark = digest;\n",
        plan.large ? 0.12 : 1.2, random.percent(25) ? 0.7 : 0.2,
        std::array{"1.0", "(1.5 + place.w + nudge.w)", "(1.5 + place.w + nudge.w)"}[draft.recipe.seed / 2 % 3]);
    if (plan.topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST) {
        parts.finish += "gl_PointSize = 1.0 + 5.0 * nudge.w;\n";
    }
    if (draft.advanced(10)) {
        parts.finish += "gl_ClipDistance[0] = place.w + nudge.x;\n";
    }
    finishShader(draft, shader, VK_SHADER_STAGE_VERTEX_BIT, 20);
}

void addFragmentOutputs(Draft& draft, ShaderParts& parts) {
    Random& random = draft.random;
    const Pass& pass = *draft.program.pass;
    parts.finish = "uint sum = scramble(digest.x + 3u * digest.y + 5u * digest.z + 7u * digest.w);\n";
    for (size_t location = 0; location < pass.colors.size(); ++location) {
        const char* const prefix = typePrefix(pass.colors[location]);
        parts.interface += fmt::format("layout(location = {0}) out {1}vec4 color{0};\n", location, prefix);
        // The sum lets one wrong bit show in any format.
        const std::string value =
            formatInfo(pass.colors[location]).isInteger()
                ? fmt::format("{}vec4(uvec4(sum) << uvec4(0, 8, 16, 24)) >> {}", prefix, random.oneOf({0, 24}))
                : random.oneOf({"unpackUnorm4x8(sum)", "unpackUnorm4x8(sum) * 1.3 - 0.1", "unpackUnorm4x8(sum).wzyx",
                                "vec4(unpackUnorm4x8(sum).xyz, 1)", "tame(@F) * 0.5 + shade * 0.3"});
        parts.finish += fmt::format("color{} = {};\n", location, value);
    }
    if (random.percent(10)) {
        parts.finish += "gl_FragDepth = fract(tame(@F).$ + gl_FragCoord.z);\n";
    } else if (draft.advanced(10)) {
        parts.interface += "layout(early_fragment_tests) in;\n";
    }
    if (draft.advanced(6)) {
        parts.finish += "gl_SampleMask[0] = int(sum | sum >> 8);\n";
    }
}

void makeFragmentShader(Draft& draft, const Plan& plan) {
    Random& random = draft.random;
    ShaderDraft shader = beginShader(draft);
    ShaderParts& parts = shader.parts;
    parts.interface += fmt::format("layout(location = 0) {} in vec4 shade; layout(location = 1) flat in uvec4 mark;\n",
                                   plan.interpolation);
    parts.start = "id = uint(gl_FragCoord.x) + 141u * uint(gl_FragCoord.y); vec4 f0 = shade;\n";
    shader.grammar.add('F', {"shade", "gl_FragCoord * 0.1", "vec4(gl_FragCoord.zw, shade.xy)"}, 2);
    shader.grammar.add('U', {"mark"});
    shader.grammar.add('B', {"gl_FrontFacing", "(mark.$ & 4u) == 0u"});
    if (plan.topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST && !draft.recipe.basic) {
        shader.grammar.add('F', {"gl_PointCoord.xyxy"});
    }
    if (plan.link && random.percent(30)) {
        parts.interface += "layout(location = 2) flat in uvec4 link;\n";
        addLinkRules(shader.grammar);
    }
    // What depends on coverage is undefined in a helper invocation, so it must not reach a derivative.
    const bool derivatives = random.percent(45) && plan.interpolation != "centroid";
    if (derivatives) {
        addDerivativeRules(shader.grammar);
        if (draft.advanced(30)) {
            addQuadRules(shader.grammar);
        }
    } else if (draft.advanced(20)) {
        shader.grammar.add('U', {"uvec4(gl_SampleMaskIn[0])", "uvec4(gl_SampleID)", "uvec4(gl_PrimitiveID)"});
    }
    if (random.percent(15)) {
        addIdempotentAtomicRules(shader.grammar);
        addCountingAtomicRules(shader.grammar);
    }
    if (draft.advanced(4)) {
        addWideAtomicRules(shader.grammar);
        parts.declarations.push_back({"isHelper", "#define isHelper helperInvocationEXT()"});
    }
    for (uint32_t count = random.oneOf({0, 0, 1, 1, 1, 2}); count > 0; --count) {
        addTexture(draft, shader, derivatives);
    }
    if (draft.advanced(15)) {
        shader.grammar.add('S', {"if (@B && u#.$ % 3u == 0u) { demote; }"});
    }
    if (random.percent(20)) {
        parts.exits = {"if (@B && u#.$ % 3u == 0u) { discard; }"};
    }
    addFragmentOutputs(draft, parts);
    parts.finish.insert(0, "digest += mark;\n");
    finishShader(draft, shader, VK_SHADER_STAGE_FRAGMENT_BIT, 20);
}

VkPipelineDepthStencilStateCreateInfo chooseDepthStencil(Random& random, const Pass& pass) {
    const auto compare = [&] {
        return random.percent(70)
                   ? random.oneOf({VK_COMPARE_OP_LESS, VK_COMPARE_OP_LESS_OR_EQUAL, VK_COMPARE_OP_ALWAYS})
                   : random.upTo(VK_COMPARE_OP_ALWAYS);
    };
    const auto change = [&] { return random.upTo(VK_STENCIL_OP_DECREMENT_AND_WRAP); };
    const auto mask = [&] { return random.oneOf({255U, 255U, random.below(256)}); };
    const auto face = [&] {
        return VkStencilOpState{change(), change(), change(), compare(), mask(), mask(), random.below(4)};
    };
    const FormatInfo& format = formatInfo(pass.depthStencil);
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = (random.percent(90) || pass.colors.empty()) && format.hasDepth(),
            .depthWriteEnable = random.percent(80) || pass.colors.empty(),
            .depthCompareOp = compare(),
            .depthBoundsTestEnable = random.percent(8) && format.hasDepth(),
            .stencilTestEnable = random.percent(60) && format.hasStencil(),
            .front = face(),
            .back = face(),
            .minDepthBounds = 0.45F,
            .maxDepthBounds = 0.9F};
}

VkPipelineColorBlendAttachmentState chooseBlend(Random& random, bool blends) {
    const auto factor = [&] { return random.upTo(VK_BLEND_FACTOR_SRC_ALPHA_SATURATE); };
    const auto operation = [&] { return random.percent(60) ? VK_BLEND_OP_ADD : random.upTo(VK_BLEND_OP_MAX); };
    return {blends,   factor(), factor(),    operation(),
            factor(), factor(), operation(), random.percent(85) ? harness::kAllChannels : random.below(16)};
}

Draw makeDraw(Draft& draft, const Plan& plan) {
    Random& random = draft.random;
    const Pass& pass = *draft.program.pass;
    Draw draw;
    draw.assembly = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                     .topology = plan.topology,
                     .primitiveRestartEnable = random.percent(30)};
    draw.rasterization = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                          .depthClampEnable = random.percent(15),
                          .polygonMode = random.percent(6) ? VK_POLYGON_MODE_LINE : VK_POLYGON_MODE_FILL,
                          .cullMode = random.percent(70) ? 0 : random.between(1, 2),
                          .frontFace = random.upTo(VK_FRONT_FACE_CLOCKWISE),
                          .depthBiasEnable = random.percent(15),
                          .depthBiasConstantFactor = 30,
                          .depthBiasSlopeFactor = -0.7F,
                          .lineWidth = random.oneOf({1.0F, 1.0F, 2.5F})};
    draw.depthStencil = chooseDepthStencil(random, pass);
    const bool blends = random.percent(45);
    for (const VkFormat color : pass.colors) {
        const bool can = draft.formats.has(color, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT);
        draw.blends.push_back(chooseBlend(random, blends && can && random.percent(85)));
    }
    if (random.percent(5)) {
        draw.logicOp = random.upTo(VK_LOGIC_OP_SET);
    }
    draw.sampleMask = random.percent(10) ? random.bits() | 1 : ~0U;
    draw.alphaToCoverage = random.percent(8) && !pass.colors.empty() && !formatInfo(pass.colors[0]).isInteger();
    const auto width = static_cast<float>(pass.extent.width);
    const auto height = static_cast<float>(pass.extent.height);
    draw.viewport = random.oneOf<VkViewport>({{0, 0, width, height, 0, 1},
                                              {0, 0, width, height, 0, 1},
                                              {0, height, width, -height, 0, 1},
                                              {-2.5F, 1.25F, width + 4, height, 0.9F, 0.1F}});
    draw.scissor = random.percent(80) ? VkRect2D{{0, 0}, pass.extent}
                                      : VkRect2D{{3, 1}, {pass.extent.width - 4, pass.extent.height - 2}};
    addGeometry(draft, draw, plan.link, plan.large);
    return draw;
}

} // namespace

void makePass(Draft& draft) {
    Random& random = draft.random;
    draft.program.own = draft.allocate(16);
    draft.program.results = draft.program.stream = draft.allocate(16);
    addResources(draft);
    chooseAttachments(draft);
    const Plan plan = {.link = draft.advanced(35),
                       .large = random.percent(5),
                       .topology = random.percent(40)
                                       ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
                                       : random.upTo(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY),
                       .interpolation = random.oneOf({"", "", "", "", "noperspective", "centroid", "sample"})};
    makeVertexShader(draft, plan);
    if (!draft.program.pass->colors.empty() || random.percent(30)) {
        makeFragmentShader(draft, plan);
    }
    for (uint32_t count = random.oneOf({1, 1, 1, 2}); count > 0; --count) {
        draft.program.pass->draws.push_back(makeDraw(draft, plan));
    }
}

} // namespace scoria::differential
