// Fragment shader interlock, barycentric coordinates and shading rates.
#include "support/canvas.hpp"

#include <random>

namespace scoria::test {
namespace {

constexpr auto kKeep = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;
constexpr auto kReplace = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR;
constexpr auto kMultiply = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR;

/// Draws one triangle, whose fragments show their centres and their rates. Its edges cut through coarse fragments.
struct RateRig {
    static constexpr Point kA{1.25, 0.25};
    static constexpr Point kB{3.25, 31.75};
    static constexpr Point kC{31.75, 9.25};

    /// `attachment` has a texel for 8 × 8 pixels.
    void draw(VkExtent2D ofPipeline, std::optional<VkExtent2D> ofPrimitive,
              std::array<VkFragmentShadingRateCombinerOpKHR, 2> combiners, Image* attachment = nullptr) {
        GraphicsInfo info = canvas.state(R"(
            #extension GL_EXT_fragment_shading_rate : require
            void main() { color = vec4(gl_FragCoord.xy, gl_ShadingRateEXT, dFdx(gl_FragCoord.x)); })");
        if (ofPrimitive) {
            info.vertex = vertexShader(R"(
                #extension GL_EXT_fragment_shading_rate : require
                layout(location = 0) in vec4 position;
                layout(location = 1) in vec4 color;
                layout(location = 0) out vec4 tint;
                void main() {
                    gl_Position = position;
                    tint = color;
                    gl_PrimitiveShadingRateEXT = int(color.r);
                })");
        }
        info.dynamic = {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR};
        info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
            create.flags =
                attachment != nullptr ? VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR : 0;
        };
        const Pipeline pipeline(gpu, canvas.layout, info);
        const Color rate{static_cast<float>(encode(ofPrimitive.value_or(VkExtent2D{1, 1})))};
        const Buffer vertices(gpu,
                              Corners{canvas.corner(kA, rate), canvas.corner(kB, kBlank), canvas.corner(kC, kBlank)});
        gpu.run([&](VkCommandBuffer commands) {
            VkRenderingFragmentShadingRateAttachmentInfoKHR rates{
                .sType = VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
                .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                .shadingRateAttachmentTexelSize = {8, 8}};
            if (attachment != nullptr) {
                attachment->transition(commands, rates.imageLayout);
                rates.imageView = attachment->view();
            }
            beginRendering(commands, {.color = &canvas.color, .next = &rates});
            pipeline.bind(commands);
            gpu.function<PFN_vkCmdSetFragmentShadingRateKHR>("vkCmdSetFragmentShadingRateKHR")(commands, &ofPipeline,
                                                                                               combiners.data());
            bindVertexBuffer(commands, 0, vertices);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
    }

    /// Coverage stays that of single pixels.
    void expect(const std::function<VkExtent2D(int x, int y)>& sizeAt) {
        canvas.expect([&](int x, int y) {
            const VkExtent2D size = sizeAt(x, y);
            const auto centre = [](int pixel, uint32_t side) {
                return static_cast<float>(pixel - pixel % side) + static_cast<float>(side) / 2;
            };
            const Color shaded{centre(x, size.width), centre(y, size.height), static_cast<float>(encode(size)),
                               static_cast<float>(size.width)};
            return covers(kA, kB, kC, {x + 0.5, y + 0.5}) ? shaded : kBlank;
        });
    }

    static uint8_t encode(VkExtent2D size) { return size.width / 2 << 2 | size.height / 2; }

    Gpu gpu{{.extensions = {{VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME,
                             VkPhysicalDeviceFragmentShadingRateFeaturesKHR{
                                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR, nullptr, VK_TRUE,
                                 VK_TRUE, VK_TRUE}}}}};
    Canvas canvas{gpu};
};

} // namespace

TEST_CASE_METHOD(RateRig, "The pipeline's shading rate sets the size of each fragment", "[fragment]") {
    for (const VkExtent2D size : {VkExtent2D{2, 2}, {2, 1}, {1, 2}, {1, 1}}) {
        CAPTURE(size.width, size.height);
        draw(size, std::nullopt, {kKeep, kKeep});
        expect([&](int, int) { return size; });
    }
}

TEST_CASE_METHOD(RateRig, "The provoking vertex's shading rate combines with the pipeline's", "[fragment]") {
    draw({2, 1}, VkExtent2D{1, 2}, {kReplace, kKeep});
    expect([](int, int) { return VkExtent2D{1, 2}; });
    draw({2, 1}, VkExtent2D{1, 2}, {kMultiply, kKeep});
    expect([](int, int) { return VkExtent2D{2, 2}; });
}

TEST_CASE_METHOD(RateRig, "An attachment gives each part of the picture its shading rate", "[fragment]") {
    const auto sizeAt = [](int x, int y) { return VkExtent2D{1U + (x / 8 + y / 8) % 2, 1U + (x / 16 + y / 8) % 2}; };
    std::vector<uint8_t> texels(16);
    for (int texel = 0; texel < 16; ++texel) {
        texels[texel] = encode(sizeAt(texel % 4 * 8, texel / 4 * 8));
    }
    Image rates(gpu,
                {{4, 4}, VK_FORMAT_R8_UINT, kTextureUsage | VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR});
    rates.upload(Buffer(gpu, texels));
    draw({2, 2}, std::nullopt, {kKeep, kReplace}, &rates);
    expect(sizeAt);
}

TEST_CASE("Barycentric weights and per-vertex inputs are those of the triangle before clipping", "[fragment]") {
    const Gpu gpu({.extensions = {{VK_KHR_FRAGMENT_SHADER_BARYCENTRIC_EXTENSION_NAME,
                                   VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR,
                                       nullptr, VK_TRUE}}}});
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.fragment = fragmentShader(R"(
        #extension GL_EXT_fragment_shader_barycentric : require
        layout(location = 0) pervertexEXT in vec4 tint[];
        layout(location = 0) out vec4 color;
        void main() { color = vec4(gl_BaryCoordNoPerspEXT.yz, gl_BaryCoordEXT.y, 100 * tint[0].r + 10 * tint[1].r + tint[2].r); })");
    // The second depth puts the last corner beyond the far plane, which cuts the triangle below the picture.
    for (const float lastDepth : {0.5F, 1.25F}) {
        Corners corners{canvas.corner({0, 0}, {1}), canvas.corner({64, 0}, {2}),
                        canvas.corner({0, 128}, {3}, lastDepth)};
        for (float& coordinate : corners[1].clipPosition) {
            coordinate *= 4;
        }
        canvas.draw(info, corners);
        canvas.expect(
            [](int x, int y) {
                const float second = (static_cast<float>(x) + 0.5F) / 64;
                const float third = (static_cast<float>(y) + 0.5F) / 128;
                return Color{second, third, second / 4 / (1 - second + second / 4), 123};
            },
            1e-4F);
    }
}

TEST_CASE("Lines cover the same pixels whether or not their shader reads barycentric weights", "[fragment]") {
    const Gpu gpu({.extensions = {{VK_KHR_FRAGMENT_SHADER_BARYCENTRIC_EXTENSION_NAME,
                                   VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR,
                                       nullptr, VK_TRUE}}}});
    const auto overdraw = [&](const std::string& one) {
        Canvas canvas(gpu);
        GraphicsInfo info = canvas.state();
        info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
        info.blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
        info.fragment = fragmentShader("#extension GL_EXT_fragment_shader_barycentric : require\n"
                                       "layout(location = 0) out vec4 color; void main() { color = vec4(" +
                                       one + "); }");
        std::minstd_rand random(1);
        const auto anywhere = [&] { return static_cast<float>(random() % 30000) / 1000 + 1; };
        Corners corners;
        for (int i = 0; i < 2000; ++i) {
            corners.push_back(canvas.corner({anywhere(), anywhere()}, kWhite));
        }
        canvas.draw(info, corners);
        return canvas.color.read<std::array<uint32_t, 4>>();
    };
    CHECK((overdraw("1") == overdraw("step(-1, gl_BaryCoordEXT.x)")));
}

TEST_CASE("Interlocked fragments of one pixel take their turns in the order of their primitives", "[fragment]") {
    const Gpu gpu({.extensions = {{VK_EXT_FRAGMENT_SHADER_INTERLOCK_EXTENSION_NAME,
                                   VkPhysicalDeviceFragmentShaderInterlockFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT,
                                       nullptr, VK_TRUE, VK_TRUE}}}});
    Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    // Small boxes that overlap often, so that one batch of lanes would hold several fragments of a pixel.
    std::vector<uint32_t> expected(size_t{32} * 32);
    std::vector<Corners> boxes;
    for (int number = 1; number <= 200; ++number) {
        const int left = number / 8 + number % 2;
        const int top = number / 16 + number % 3;
        const Box box{left, top, left + 1 + number % 3, top + 2};
        boxes.push_back(canvas.rectangle(box, {static_cast<float>(number)}));
        for (int pixel = 0; pixel < std::ssize(expected); ++pixel) {
            expected[pixel] = box.contains(pixel % 32, pixel / 32) ? 31 * expected[pixel] + number : expected[pixel];
        }
    }
    const Buffer histories(gpu, expected.size() * sizeof(uint32_t));
    const VkDescriptorSet set = canvas.layout.createSet({histories});
    canvas.draw(canvas.state(R"(
        #extension GL_ARB_fragment_shader_interlock : require
        layout(pixel_interlock_ordered) in;
        layout(binding = 0) coherent buffer Histories { uint histories[]; };
        void main() {
            int pixel = 32 * int(gl_FragCoord.y) + int(gl_FragCoord.x);
            beginInvocationInterlockARB();
            histories[pixel] = 31 * histories[pixel] + uint(round(tint.r));
            endInvocationInterlockARB();
            color = tint;
        })"),
                join(boxes), [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
    CHECK(histories.read<uint32_t>() == expected);
}

} // namespace scoria::test
