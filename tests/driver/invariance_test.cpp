// A shader rounds the same way whatever a routine is specialised on, and whatever ran before.
#include "support/canvas.hpp"

#include <random>

namespace scoria::test {
namespace {

using Bits = std::vector<std::array<uint32_t, 4>>;

std::vector<float> randomFloats(size_t size, uint32_t seed) {
    std::mt19937 random(seed);
    std::vector<float> numbers(size);
    std::ranges::generate(numbers, [&] { return 0.25F + static_cast<float>(random() >> 8) * 0x1p-24F; });
    return numbers;
}

/// Expressions of a vec4 `p` whose z and w are 0 and 1, and of a vec4 `q` and a mat4 `m` with no such components.
const std::vector<std::string> kExpressions = {
    "m[0] * p.x + m[1] * p.y + (m[2] * p.z + m[3] * p.w)",
    "m[0] * q.x + m[3] * p.w",
    "m[0] * q.x / p.w + m[1]",
    "(m[0] * q.x - p.z) + m[1]",
    "vec4((m[0].xyz * q.x) / vec3(p.w) + m[1].xyz, 1)",
    "vec4(q.xyz / vec3(p.z + 3) + m[1].xyz, 1)",
    "(p.w > 0.5 ? m[0] * q.x : m[2]) + m[1]",
    "mix(m[2], m[0] * q.x, bvec4(p.z < 0.5)) + m[1]",
    "pow(q, vec4(p.w * 3))",
    "(p.w * 0.3) * (p.w * 0.7) + q",
};

const std::string kMatrix = "layout(push_constant) uniform Constants { mat4 m; };\n";

void pushMatrix(const Canvas& canvas, VkCommandBuffer commands) {
    std::array<float, 16> matrix = {};
    std::ranges::copy(randomFloats(matrix.size(), 1), matrix.begin());
    canvas.layout.push(commands, matrix);
}

Bits bitsOf(Canvas& canvas) {
    Bits bits = canvas.color.read<Bits::value_type>();
    REQUIRE(bits.front() != bits.back());
    return bits;
}

/// Draws a point in each pixel, in the colour that the vertex shader makes of an attribute fetched as `format`.
Bits shadeVertices(const Gpu& gpu, const std::string& expression, VkFormat format) {
    Canvas canvas(gpu);
    constexpr uint32_t kPixels = 32 * 32;
    std::vector<float> numbers = randomFloats(kPixels * 8, 2);
    for (uint32_t vertex = 0; vertex < kPixels; ++vertex) {
        numbers[vertex * 8 + 2] = 0;
        numbers[vertex * 8 + 3] = 1;
    }
    const Buffer vertices(gpu, numbers);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    info.input = {{{0, 32, VK_VERTEX_INPUT_RATE_VERTEX}},
                  {{0, 0, format, 0}, {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16}}};
    info.vertex = vertexShader(kMatrix + R"(
        layout(location = 0) in vec4 p;
        layout(location = 1) in vec4 q;
        layout(location = 0) invariant out vec4 tint;
        void main() {
            gl_Position = vec4((vec2(gl_VertexIndex % 32, gl_VertexIndex / 32) + 0.5) / 16 - 1, 0, 1);
            gl_PointSize = 1;
            tint = )" + expression +
                               "; }");
    const Pipeline pipeline(gpu, canvas.layout, info);
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        pushMatrix(canvas, commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, kPixels, 1, 0, 0);
    });
    return bitsOf(canvas);
}

/// Adds what a fragment shader makes of a texture with two channels to a canvas that holds other numbers.
class TexturedDraw {
public:
    TexturedDraw(const Gpu& gpu, const std::string& expression)
        : gpu_(gpu), expression_(expression), texture_(gpu, {{32, 32}, VK_FORMAT_R32G32_SFLOAT, kTextureUsage}),
          sampler_(createSampler(gpu, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST})) {
        texture_.upload(Buffer(gpu, randomFloats(32 * 32 * 2, 3)));
    }

    Bits draw(VkComponentMapping swizzle = {}) const {
        Canvas canvas(gpu_, {.bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}});
        const auto view = gpu_.create(vkCreateImageView, vkDestroyImageView,
                                      {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                       .image = texture_,
                                       .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                       .format = texture_.info().format,
                                       .components = swizzle,
                                       .subresourceRange = texture_.range()});
        Resource resource(texture_, sampler_);
        resource.image.imageView = view;
        const VkDescriptorSet set = canvas.layout.createSet({resource});
        GraphicsInfo info = canvas.state(kMatrix + R"(
            layout(binding = 0) uniform sampler2D image;
            void main() {
                vec4 p = texture(image, gl_FragCoord.xy / 32);
                vec4 q = p.xyyx * tint;
                color = )" + expression_ +
                                         "; }");
        info.blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE);
        const Corners corners = canvas.rectangle(canvas.whole(), {0.3F, 0.7F, 0.9F, 1.1F});
        canvas.draw(info, join({corners, corners}), [&](VkCommandBuffer commands) {
            canvas.layout.bind(commands, set);
            pushMatrix(canvas, commands);
        });
        return canvas.color.read<Bits::value_type>();
    }

private:
    const Gpu& gpu_;
    std::string expression_;
    Image texture_;
    Owned<VkSampler> sampler_;
};

} // namespace

TEST_CASE("The same numbers give the same vertex outputs whichever format brings them") {
    const Gpu gpu;
    for (const std::string& expression : kExpressions) {
        CAPTURE(expression);
        const Bits whole = shadeVertices(gpu, expression, VK_FORMAT_R32G32B32A32_SFLOAT);
        CHECK((shadeVertices(gpu, expression, VK_FORMAT_R32G32B32_SFLOAT) == whole));
        CHECK((shadeVertices(gpu, expression, VK_FORMAT_R32G32_SFLOAT) == whole));
    }
}

TEST_CASE("A textured draw gives the same bytes after its shader has met many other views") {
    std::string sum = "vec4(0)";
    for (const std::string& expression : kExpressions) {
        sum = "uintBitsToFloat(floatBitsToUint(" + sum + ") ^ floatBitsToUint(" + expression + ") & 0x3FFFFFFFu)";
    }
    const std::string expression = GENERATE(true, false) ? sum : "vec4(q.xyz * m[0].xyz, p.w)";
    const auto drawAfter = [&](uint32_t otherViews) {
        const Gpu gpu;
        const TexturedDraw textured(gpu, expression);
        for (uint32_t i = 0; i < otherViews; ++i) {
            const auto component = [](uint32_t digit) { return static_cast<VkComponentSwizzle>(1 + digit % 6); };
            textured.draw({component(i), component(i / 6), VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_R});
        }
        return textured.draw();
    };
    const Bits alone = drawAfter(0);
    REQUIRE(alone.front() != alone.back());
    CHECK((drawAfter(34) == alone));
}

TEST_CASE("A centroid does not move with a stencil test that always passes, or with what is drawn over it later") {
    const std::string shaded = GENERATE("centroid in vec4 tint; void main() { color = tint; }",
                                        "in vec4 tint; void main() { color = interpolateAtCentroid(tint); }");
    CAPTURE(shaded);
    const Gpu gpu;
    const auto draw = [&](bool testsStencil, bool blends) {
        constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
        Canvas canvas(gpu, {.format = VK_FORMAT_R8G8B8A8_UNORM});
        Image color(gpu, {{32, 32}, VK_FORMAT_R8G8B8A8_UNORM, kColorUsage, 1, VK_SAMPLE_COUNT_4_BIT});
        Image depth(gpu, {{32, 32}, kDepthFormat, kDepthUsage, 1, VK_SAMPLE_COUNT_4_BIT});
        GraphicsInfo info = canvas.state();
        info.fragment = fragmentShader("layout(location = 0) out vec4 color; layout(location = 0) " + shaded);
        info.samples = VK_SAMPLE_COUNT_4_BIT;
        info.depthFormat = kDepthFormat;
        info.stencil = testsStencil
                           ? std::optional(VkStencilOpState{
                                 .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 1})
                           : std::nullopt;
        info.blend = blends ? blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO) : info.blend;
        const Pipeline pipeline(gpu, canvas.layout, info);
        // Two triangles that pass through each other.
        const Buffer corners(gpu, Corners{canvas.corner({0, 0}, kRed, 0.1F), canvas.corner({0, 32}, kGreen, 0.9F),
                                          canvas.corner({32, 9}, kBlue, 0.4F), canvas.corner({0, 0}, kBlue, 0.8F),
                                          canvas.corner({0, 32}, kRed, 0.2F), canvas.corner({32, 9}, kGreen, 0.5F)});
        gpu.run([&](VkCommandBuffer commands) {
            beginRendering(commands, {.color = &color, .depth = &depth, .resolve = &canvas.color});
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, corners);
            vkCmdDraw(commands, 6, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
        return canvas.color.read<uint32_t>();
    };
    const std::vector<uint32_t> opaque = draw(false, false);
    REQUIRE(opaque[9 * 32 + 9] != 0);
    CHECK((draw(true, false) == opaque));
    CHECK((draw(false, true) == opaque));
}

TEST_CASE("The line rasterization mode does not change how triangles blend") {
    const Gpu gpu({.extensions = {{VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME,
                                   VkPhysicalDeviceLineRasterizationFeaturesEXT{
                                       .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
                                       .smoothLines = VK_TRUE}}}});
    const auto draw = [&](VkLineRasterizationModeEXT mode) {
        Canvas canvas(gpu);
        GraphicsInfo info = canvas.state("void main() { color = tint * sqrt(gl_FragCoord.x * gl_FragCoord.y); }");
        info.blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
        const VkPipelineRasterizationLineStateCreateInfoEXT lines = {
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
            .lineRasterizationMode = mode};
        VkPipelineRasterizationStateCreateInfo rasterization = {};
        info.adjust = [&](VkGraphicsPipelineCreateInfo& pipeline) {
            rasterization = *pipeline.pRasterizationState;
            rasterization.pNext = &lines;
            pipeline.pRasterizationState = &rasterization;
        };
        const Corners corners = canvas.rectangle(canvas.whole(), {0.3F, 0.7F, 0.9F, 0.03F});
        canvas.draw(info, join({corners, corners}));
        return bitsOf(canvas);
    };
    CHECK((draw(VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT) == draw(VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT)));
}

} // namespace scoria::test
