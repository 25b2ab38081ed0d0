// What happens to a fragment: texturing, the depth and stencil tests, and blending.
#include "support/canvas.hpp"

#include <algorithm>
#include <cmath>

namespace scoria::test {
namespace {

constexpr Box kLeft{0, 0, 16, 32};
constexpr Box kRight{16, 0, 32, 32};

float blendFactor(VkBlendFactor factor, const Color& source, const Color& destination, const Color& constant,
                  size_t channel) {
    if (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE) {
        return channel == 3 ? 1 : std::min(source[3], 1 - destination[3]);
    }
    // The others come in pairs: a value, then one minus it.
    const float values[] = {
        0, source[channel], destination[channel], source[3], destination[3], constant[channel], constant[3]};
    return factor % 2 == 0 ? values[factor / 2] : 1 - values[factor / 2];
}

Color blend(const VkPipelineColorBlendAttachmentState& state, const Color& source, const Color& destination,
            const Color& constant) {
    Color result;
    for (size_t channel = 0; channel < result.size(); ++channel) {
        const auto weigh = [&](VkBlendFactor color, VkBlendFactor alpha) {
            return blendFactor(channel == 3 ? alpha : color, source, destination, constant, channel);
        };
        const float s = source[channel] * weigh(state.srcColorBlendFactor, state.srcAlphaBlendFactor);
        const float d = destination[channel] * weigh(state.dstColorBlendFactor, state.dstAlphaBlendFactor);
        const float byOperation[] = {s + d, s - d, d - s, std::min(source[channel], destination[channel]),
                                     std::max(source[channel], destination[channel])};
        result[channel] = std::clamp(byOperation[channel == 3 ? state.alphaBlendOp : state.colorBlendOp], 0.0F, 1.0F);
    }
    return result;
}

/// Fills a canvas, whose one binding is a texture, with `glsl`: an expression of `picture` and `uv`.
void sampleAcross(const Gpu& gpu, Canvas& canvas, const Image& texture, const SamplerInfo& samplerInfo,
                  const std::string& glsl) {
    const Owned<VkSampler> sampler = createSampler(gpu, samplerInfo);
    const VkDescriptorSet set = canvas.layout.createSet({{texture, sampler}});
    Corners corners = canvas.rectangle(canvas.whole(), kBlank);
    for (Corner& corner : corners) {
        corner.color = {(corner.clipPosition[0] + 1) / 2, (corner.clipPosition[1] + 1) / 2};
    }
    const GraphicsInfo info = canvas.state("layout(binding = 0) uniform sampler2D picture;\n"
                                           "void main() { vec2 uv = tint.xy; color = " +
                                           glsl + "; }");
    canvas.draw(info, corners, [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
}

} // namespace

TEST_CASE("Each depth comparison passes what it should, in each depth format") {
    const Gpu gpu;
    const VkFormat format = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT);
    for (uint32_t compare = VK_COMPARE_OP_NEVER; compare <= VK_COMPARE_OP_ALWAYS; ++compare) {
        CAPTURE(format, compare);
        Canvas canvas(gpu, {.extent = {24, 8}, .depthFormat = format});
        canvas.draw(canvas.state(), canvas.rectangle(canvas.whole(), kRed, 0.5F));
        GraphicsInfo info = canvas.state();
        info.depthCompare = static_cast<VkCompareOp>(compare);
        canvas.draw(info,
                    join({canvas.rectangle({0, 0, 8, 8}, kGreen, 0.25F), canvas.rectangle({8, 0, 16, 8}, kGreen, 0.5F),
                          canvas.rectangle({16, 0, 24, 8}, kGreen, 0.75F)}));
        // The bits of a VkCompareOp say whether less, equal and greater pass.
        canvas.expect([&](int x, int) { return (compare >> x / 8 & 1) != 0 ? kGreen : kRed; }, 1e-5F);
    }
}

TEST_CASE("The first of the nearest fragments wins, and depth is written only when asked") {
    const Gpu gpu;
    Canvas canvas(gpu, {.depthFormat = VK_FORMAT_D32_SFLOAT});
    canvas.draw(canvas.state(),
                join({canvas.rectangle(canvas.whole(), kRed, 0.75F), canvas.rectangle(kLeft, kGreen, 0.5F),
                      canvas.rectangle(kLeft, kWhite, 0.5F), canvas.rectangle(kRight, kWhite, 0.875F)}));
    GraphicsInfo readOnly = canvas.state();
    readOnly.depthWrite = false;
    canvas.draw(readOnly, canvas.rectangle({0, 0, 32, 4}, kBlue, 0.625F));
    canvas.expectBoxes({{kLeft, kGreen}, {kRight, kRed}, {{16, 0, 32, 4}, kBlue}});
    const std::vector<float> depths = canvas.depth->read<float>();
    CHECK(std::count(depths.begin(), depths.end(), 0.5F) == 512);
    CHECK(std::count(depths.begin(), depths.end(), 0.75F) == 512);
}

TEST_CASE("Discarded fragments hide nothing, and an exported depth replaces the triangle's") {
    const Gpu gpu;
    Canvas canvas(gpu, {.depthFormat = VK_FORMAT_D32_SFLOAT});
    const Pipeline holed(gpu, canvas.layout, canvas.state(R"(
        void main() {
            if (int(gl_FragCoord.x) % 3 == 0) { discard; }
            color = tint;
        })"));
    const Pipeline exporting(gpu, canvas.layout, canvas.state(R"(
        void main() {
            gl_FragDepth = gl_FragCoord.y < 8 ? 0.125 : 0.875;
            color = tint;
        })"));
    const Pipeline plain(gpu, canvas.layout, canvas.state());
    const Box all = canvas.whole();
    const Buffer vertices(gpu, join({canvas.rectangle(all, kRed, 0.25F), canvas.rectangle(all, kGreen, 0.5F),
                                     canvas.rectangle(all, kBlue, 0.375F)}));
    canvas.render([&](VkCommandBuffer commands) {
        bindVertexBuffer(commands, 0, vertices);
        uint32_t firstVertex = 0;
        for (const Pipeline* pipeline : {&holed, &plain, &exporting}) {
            pipeline->bind(commands);
            vkCmdDraw(commands, 6, 1, std::exchange(firstVertex, firstVertex + 6), 0);
        }
    });
    canvas.expect([](int x, int y) { return y < 8 ? kBlue : x % 3 == 0 ? kGreen : kRed; }, 1e-5F);
}

TEST_CASE("The stencil buffer counts layers, and masks a later draw") {
    const Gpu gpu;
    Canvas canvas(gpu, {.depthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT});
    GraphicsInfo info = canvas.state();
    info.depthCompare = VK_COMPARE_OP_ALWAYS;
    info.stencil = {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff};
    canvas.draw(info, join({canvas.rectangle({2, 2, 20, 20}, kRed), canvas.rectangle({11, 13, 30, 30}, kRed)}));
    info.stencil = {.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xff, .reference = 2};
    canvas.draw(info, canvas.rectangle(canvas.whole(), kGreen));
    canvas.expectBoxes({{{2, 2, 20, 20}, kRed}, {{11, 13, 30, 30}, kRed}, {{11, 13, 20, 20}, kGreen}});
}

TEST_CASE("Every blend factor and operation follows its equation") {
    constexpr Color kSource{0.8F, 0.4F, 0.2F, 0.6F};
    constexpr Color kDestination{0.2F, 0.6F, 1, 0.8F};
    constexpr Color kConstant{0.4F, 1, 0.6F, 0.2F};
    const Gpu gpu;
    for (uint32_t number = 0; number < 15; ++number) {
        const auto factor = [&](uint32_t step) { return static_cast<VkBlendFactor>((number + step) % 15); };
        // Minimum and maximum ignore their factors, so colour, which tries every factor, does not use them.
        const VkPipelineColorBlendAttachmentState state{VK_TRUE,
                                                        factor(0),
                                                        factor(4),
                                                        static_cast<VkBlendOp>(number % 3),
                                                        factor(7),
                                                        factor(11),
                                                        static_cast<VkBlendOp>(number % 5),
                                                        kAllChannels};
        CAPTURE(number);
        Canvas canvas(gpu, {.extent = {8, 8}, .format = VK_FORMAT_R8G8B8A8_UNORM});
        canvas.draw(canvas.state(), canvas.rectangle(canvas.whole(), kDestination));
        GraphicsInfo info = canvas.state();
        info.blend = state;
        info.dynamic = {VK_DYNAMIC_STATE_BLEND_CONSTANTS};
        canvas.draw(info, canvas.rectangle(canvas.whole(), kSource),
                    [&](VkCommandBuffer commands) { vkCmdSetBlendConstants(commands, kConstant.data()); });
        canvas.expectBoxes({{canvas.whole(), blend(state, kSource, kDestination, kConstant)}}, 1.0F / 255);
    }
}

TEST_CASE("Blending into an sRGB image is done in linear light, and spares masked channels") {
    const Gpu gpu;
    Canvas canvas(gpu, {.format = VK_FORMAT_R8G8B8A8_SRGB});
    canvas.draw(canvas.state(), canvas.rectangle(canvas.whole(), {1, 0, 1, 1}));
    GraphicsInfo info = canvas.state();
    info.blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    info.blend.colorWriteMask &= ~VK_COLOR_COMPONENT_B_BIT;
    canvas.draw(info, canvas.rectangle(canvas.whole(), {0, 1, 0, 0.25F}));
    const auto encode = [](float linear) { return 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F; };
    canvas.expectBoxes({{canvas.whole(), {encode(0.75F), encode(0.25F), 1, 0.8125F}}}, 1.0F / 255);
}

TEST_CASE("A magnified texture is filtered to within 1/255") {
    const Gpu gpu;
    Image texture(gpu, {{2, 2}, VK_FORMAT_R8G8B8A8_UNORM, kTextureUsage});
    texture.upload({gpu, std::vector<Rgba8>{{255, 0, 0, 0}, {0, 255, 0, 0}, {0, 0, 255, 0}, {0, 0, 0, 255}}});
    Canvas canvas(gpu, {.extent = {256, 256}, .bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}});
    sampleAcross(gpu, canvas, texture, {.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}, "texture(picture, uv)");
    canvas.expect(
        [](int x, int y) {
            const float u = std::clamp((static_cast<float>(x) + 0.5F) / 128 - 0.5F, 0.0F, 1.0F);
            const float v = std::clamp((static_cast<float>(y) + 0.5F) / 128 - 0.5F, 0.0F, 1.0F);
            return Color{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v};
        },
        1.0F / 255);
}

TEST_CASE("The mipmap level follows how fast the coordinates change") {
    const Gpu gpu;
    // The red of each level is a fifth of its number.
    Image texture(gpu, {{32, 32}, VK_FORMAT_R8G8B8A8_UNORM, kTextureUsage, 6});
    for (uint8_t level = 0; level < 6; ++level) {
        texture.upload({gpu, std::vector(1024 >> 2 * level, Rgba8{static_cast<uint8_t>(51 * level), 0, 0, 255})},
                       level);
    }
    const std::tuple<const char*, VkSamplerMipmapMode, float> cases[] = {
        {"texture(picture, uv / 2)", VK_SAMPLER_MIPMAP_MODE_LINEAR, 0},
        {"texture(picture, uv * vec2(4, 1))", VK_SAMPLER_MIPMAP_MODE_LINEAR, 2},
        {"texture(picture, uv * vec2(1, sqrt(8)))", VK_SAMPLER_MIPMAP_MODE_LINEAR, 1.5F},
        {"texture(picture, uv * 7)", VK_SAMPLER_MIPMAP_MODE_NEAREST, 3},
        {"texture(picture, uv * 2, 2)", VK_SAMPLER_MIPMAP_MODE_LINEAR, 3},
        {"texture(picture, uv * 1000)", VK_SAMPLER_MIPMAP_MODE_LINEAR, 5},
        {"textureLod(picture, uv, 3.25)", VK_SAMPLER_MIPMAP_MODE_LINEAR, 3.25F},
        {"textureGrad(picture, uv, vec2(0.5, 0), vec2(0))", VK_SAMPLER_MIPMAP_MODE_LINEAR, 4}};
    for (const auto& [glsl, mode, level] : cases) {
        INFO(glsl);
        Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}});
        sampleAcross(gpu, canvas, texture, {.mipmapMode = mode}, glsl);
        canvas.expectBoxes({{canvas.whole(), {level / 5, 0, 0, 1}}}, 0.02F);
    }
}

TEST_CASE("Derivatives are right even on triangles of one pixel") {
    const Gpu gpu;
    Canvas canvas(gpu);
    Corners corners;
    for (int pixel = 0; pixel < 32 * 32; pixel += 3) {
        const auto [y, x] = std::div(pixel, 32);
        const auto slope = static_cast<float>(pixel % 7);
        corners.push_back(canvas.corner({x + 0.25, y + 0.25}, {0}));
        corners.push_back(canvas.corner({x + 1.25, y + 0.25}, {slope}));
        corners.push_back(canvas.corner({x + 0.25, y + 1.25}, {2}));
    }
    canvas.draw(canvas.state("void main() { color = vec4(dFdx(tint.x), dFdy(tint.x), 0, 1); }"), corners);
    canvas.expect(
        [](int x, int y) {
            const int pixel = 32 * y + x;
            return pixel % 3 == 0 ? Color{static_cast<float>(pixel % 7), 2, 0, 1} : kBlank;
        },
        1e-3F);
}

} // namespace scoria::test
