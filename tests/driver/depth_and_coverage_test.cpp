// The optional parts of rasterization and the depth test: smooth lines, sample locations, depth ranges and depth bias.
#include "support/canvas.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace scoria::test {
namespace {

constexpr VkSampleLocationEXT kPlaces[] = {{0, 0}, {0.9375F, 0.0625F}, {0.125F, 0.25F}, {0.1875F, 0.9375F}};
constexpr VkSampleLocationsInfoEXT kLocations{
    VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_4_BIT, {1, 1}, 4, kPlaces};

GpuOptions withUnrestrictedDepth() {
    return {.extensions = {VK_EXT_DEPTH_RANGE_UNRESTRICTED_EXTENSION_NAME}};
}

void clearDepth(VkCommandBuffer commands, Box box, float depth) {
    const VkClearAttachment clear{VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {depth, 0}}};
    const VkExtent2D extent{static_cast<uint32_t>(box.right - box.left), static_cast<uint32_t>(box.bottom - box.top)};
    const VkClearRect rect{{{box.left, box.top}, extent}, 0, 1};
    vkCmdClearAttachments(commands, 1, &clear, 1, &rect);
}

/// Has `change` edit a copy of one of a pipeline's create infos.
template <typename Info, typename Change>
void changeState(GraphicsInfo& info, const Info* VkGraphicsPipelineCreateInfo::* member, Change change) {
    info.adjust = [=, copy = Info{}](VkGraphicsPipelineCreateInfo& create) mutable {
        copy = *std::exchange(create.*member, &copy);
        change(copy);
    };
}

/// How much of the range from `low` to `high` lies in a pixel's.
float overlap(int pixel, double low, double high) {
    return static_cast<float>(std::max(0.0, std::min(pixel + 1.0, high) - std::max<double>(pixel, low)));
}

/// Draws with four samples and a depth of 1 behind them, and resolves into the canvas.
void drawMultisampled(const Gpu& gpu, Canvas& canvas, const std::vector<std::pair<GraphicsInfo, Corners>>& draws,
                      const std::function<void(VkCommandBuffer)>& prepare = {}) {
    const VkExtent2D extent = canvas.color.extent();
    Image color(gpu, {extent, canvas.color.info().format, kColorUsage, 1, VK_SAMPLE_COUNT_4_BIT});
    Image depth(gpu, {extent, VK_FORMAT_D32_SFLOAT, kDepthUsage, 1, VK_SAMPLE_COUNT_4_BIT});
    std::vector<Pipeline> pipelines;
    std::vector<Buffer> vertices;
    for (auto [info, corners] : draws) {
        info.samples = VK_SAMPLE_COUNT_4_BIT;
        info.depthFormat = depth.info().format;
        pipelines.emplace_back(gpu, canvas.layout, info);
        vertices.emplace_back(gpu, corners);
    }
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &color, .depth = &depth, .resolve = &canvas.color});
        for (size_t i = 0; i < draws.size(); ++i) {
            pipelines[i].bind(commands);
            bindVertexBuffer(commands, 0, vertices[i]);
            if (prepare) {
                prepare(commands);
            }
            vkCmdDraw(commands, count(draws[i].second), 1, 0, 0);
        }
        vkCmdEndRendering(commands);
    });
}

} // namespace

TEST_CASE("A smooth line's alpha is the share of each pixel that it covers", "[raster][scoria]") {
    const VkPhysicalDeviceLineRasterizationFeaturesEXT features{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
        .smoothLines = VK_TRUE,
        .stippledSmoothLines = VK_TRUE};
    const Gpu gpu({.extensions = {{VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME, features}}});
    Canvas canvas(gpu);
    VkPipelineRasterizationLineStateCreateInfoEXT line{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
        .lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT,
        .lineStippleFactor = 2,
        .lineStipplePattern = 0xF00F};
    GraphicsInfo info = canvas.state("void main() { color = vec4(0, 0, 0, tint.a); }");
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    info.blend = kAdditive;
    changeState(info, &VkGraphicsPipelineCreateInfo::pRasterizationState, [&](auto& state) {
        state.pNext = &line;
        state.lineWidth = 2.5F;
    });

    SECTION("exactly, for the dashes of a horizontal line") {
        line.stippledLineEnable = VK_TRUE;
        canvas.draw(info, {canvas.corner({1.25, 8.5}, kWhite), canvas.corner({30.5, 8.5}, kWhite)});
        canvas.expect(
            [](int x, int y) {
                return Color{0, 0, 0, (overlap(x, 1.25, 9.25) + overlap(x, 25.25, 30.5)) * overlap(y, 7.25, 9.75)};
            },
            0.01F);
    }
    SECTION("in sum, for a slanted one") {
        canvas.draw(info, {canvas.corner({28, 4}, kWhite), canvas.corner({4, 22}, kWhite)});
        double area = 0;
        for (const Color& pixel : canvas.color.read<Color>()) {
            area += pixel[3];
        }
        CHECK(area == Approx(30 * 2.5).epsilon(0.01));
    }
    SECTION("and triangles keep theirs") {
        info.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
        canvas.draw(info, canvas.rectangle({2, 2, 9, 9}, kWhite));
        canvas.expectBoxes({{{2, 2, 9, 9}, {0, 0, 0, 1}}});
    }
}

TEST_CASE("The points of a polygon take the shader's size", "[raster][scoria]") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.vertex = vertexShader(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 color;
        layout(location = 0) out vec4 tint;
        void main() { gl_Position = position; gl_PointSize = 4; tint = color; })");
    changeState(info, &VkGraphicsPipelineCreateInfo::pRasterizationState,
                [](auto& state) { state.polygonMode = VK_POLYGON_MODE_POINT; });
    canvas.draw(info, {canvas.corner({4, 4}, kRed), canvas.corner({20, 4}, kRed), canvas.corner({4, 20}, kRed)});
    canvas.expectBoxes({{{2, 2, 6, 6}, kRed}, {{18, 2, 22, 6}, kRed}, {{2, 18, 6, 22}, kRed}});
}

TEST_CASE("A stipple pattern runs on along a strip, and starts again at a restart", "[raster]") {
    const VkPhysicalDeviceLineRasterizationFeaturesEXT features{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
        .rectangularLines = VK_TRUE,
        .stippledRectangularLines = VK_TRUE};
    const Gpu gpu({.extensions = {{VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME, features}}});
    Canvas canvas(gpu);
    const VkPipelineRasterizationLineStateCreateInfoEXT line{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
        .lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT,
        .stippledLineEnable = VK_TRUE,
        .lineStippleFactor = 1,
        .lineStipplePattern = 0x003F};
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
    info.primitiveRestart = true;
    changeState(info, &VkGraphicsPipelineCreateInfo::pRasterizationState, [&](auto& state) { state.pNext = &line; });
    const Pipeline pipeline(gpu, canvas.layout, info);
    Corners corners;
    for (const double x : {0, 4, 10, 24}) {
        corners.push_back(canvas.corner({x, 8.5}, kRed));
    }
    const Buffer vertices(gpu, corners);
    // The second strip starts at the vertex where the first ends.
    const Buffer indices(gpu, std::vector<uint16_t>{0, 1, 2, UINT16_MAX, 2, 3});
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(commands, 6, 2, 0, 0, 0);
    });
    canvas.expectBoxes({{{0, 8, 6, 9}, kRed}, {{10, 8, 16, 9}, kRed}});
}

TEST_CASE("Coverage and sample positions follow the application's sample locations", "[raster]") {
    const Gpu gpu({.extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}});
    const bool isDynamic = GENERATE(false, true);
    const VkSampleLocationEXT otherPlaces[4] = {};
    VkPipelineSampleLocationsStateCreateInfoEXT state{VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
                                                      nullptr, VK_TRUE, kLocations};
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state("void main() { color = vec4(gl_SamplePosition, 0, 1); }");
    info.depthWrite = false;
    changeState(info, &VkGraphicsPipelineCreateInfo::pMultisampleState, [&](auto& to) { to.pNext = &state; });
    if (isDynamic) {
        info.dynamic = {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT};
        state.sampleLocationsInfo.pSampleLocations = otherPlaces;
    }
    const Point a{2.875, 1.0625};
    const Point b{29.0625, 9.5};
    const Point c{11.25, 30.0625};
    const Corners triangle = {canvas.corner(a, kRed), canvas.corner(b, kRed), canvas.corner(c, kRed)};
    drawMultisampled(gpu, canvas, {{info, triangle}}, [&](VkCommandBuffer commands) {
        if (isDynamic) {
            gpu.function<PFN_vkCmdSetSampleLocationsEXT>("vkCmdSetSampleLocationsEXT")(commands, &kLocations);
        }
    });
    canvas.expect([&](int x, int y) {
        Color mean = kBlank;
        for (const auto [dx, dy] : kPlaces) {
            if (covers(a, b, c, {x + double{dx}, y + double{dy}})) {
                mean = {mean[0] + dx / 4, mean[1] + dy / 4, 0, mean[3] + 0.25F};
            }
        }
        return mean;
    });
}

TEST_CASE("With sample locations, a resolve does not depend on the order of the samples", "[raster][scoria]") {
    const Gpu gpu({.extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}});
    constexpr int kMasks = 16;
    Canvas canvas(gpu, {.extent = {kMasks, 256}, .format = VK_FORMAT_R8G8B8A8_UNORM});
    GraphicsInfo behind = canvas.state("void main() { color = vec4(floor(gl_FragCoord.y) / 255); }");
    GraphicsInfo inFront = canvas.state("void main() { color = tint; gl_SampleMask[0] = int(gl_FragCoord.x); }");
    const VkPipelineSampleLocationsStateCreateInfoEXT state{
        VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT, nullptr, VK_TRUE, kLocations};
    for (GraphicsInfo* info : {&behind, &inFront}) {
        changeState(*info, &VkGraphicsPipelineCreateInfo::pMultisampleState, [&](auto& to) { to.pNext = &state; });
    }
    drawMultisampled(gpu, canvas,
                     {{behind, canvas.rectangle(canvas.whole(), kBlank)},
                      {inFront, canvas.rectangle(canvas.whole(), kWhite, 0.25F)}});
    const std::vector<Rgba8> pixels = canvas.color.read<Rgba8>();
    int unlikePixels = 0;
    for (uint32_t pixel = 0; pixel < pixels.size(); ++pixel) {
        const uint32_t mask = pixel % kMasks;
        const uint32_t lowestSamples = (1U << std::popcount(mask)) - 1;
        unlikePixels += pixels[pixel] != pixels[pixel - mask + lowestSamples] ? 1 : 0;
    }
    CHECK(unlikePixels == 0);
    CHECK(pixels[kMasks * 55 + 1][0] == (255 + 3 * 55) / 4);
}

TEST_CASE("Only post-depth coverage takes hidden samples out of the input sample mask", "[raster]") {
    const Gpu gpu({.extensions = {VK_EXT_POST_DEPTH_COVERAGE_EXTENSION_NAME}});
    const bool isPostDepth = GENERATE(false, true);
    Canvas canvas(gpu, {.extent = {8, 8}});
    GraphicsInfo hider = canvas.state();
    changeState(hider, &VkGraphicsPipelineCreateInfo::pMultisampleState, [](auto& state) {
        static const VkSampleMask kFirstAndThird = 5;
        state.pSampleMask = &kFirstAndThird;
    });
    GraphicsInfo reader = canvas.state();
    reader.fragment = fragmentShader(std::string("#extension GL_ARB_post_depth_coverage : require\n") +
                                     (isPostDepth ? "layout(early_fragment_tests, post_depth_coverage) in;" : "") + R"(
        layout(location = 0) in vec4 tint;
        layout(location = 0) out vec4 color;
        void main() { color = tint * gl_SampleMaskIn[0]; })");
    const Corners behind = {canvas.corner({0, 0}, kWhite), canvas.corner({32, 0}, kWhite),
                            canvas.corner({0, 32}, kWhite)};
    drawMultisampled(gpu, canvas, {{hider, canvas.rectangle(canvas.whole(), kBlank, 0.25F)}, {reader, behind}});
    const float mean = (isPostDepth ? 10.0F : 15.0F) / 2;
    canvas.expectBoxes({{canvas.whole(), {mean, mean, mean, mean}}});
}

TEST_CASE("Unrestricted depths of either sign compare, and are stored, as numbers", "[raster]") {
    const Gpu gpu(withUnrestrictedDepth());
    const VkCompareOp compare = GENERATE(VK_COMPARE_OP_LESS, VK_COMPARE_OP_EQUAL, VK_COMPARE_OP_GREATER_OR_EQUAL);
    const bool exportsDepth = GENERATE(false, true);
    CAPTURE(compare, exportsDepth);
    constexpr std::array kDepths = {-1024.0F, -3.0F, -0.0F, 0.0F, 0.5F, 1024.0F};
    constexpr int kSide = kDepths.size();
    Canvas canvas(gpu, {.extent = {kSide, kSide}, .depthFormat = VK_FORMAT_D32_SFLOAT});
    canvas.render([&](VkCommandBuffer commands) {
        for (int x = 0; x < kSide; ++x) {
            clearDepth(commands, {x, 0, x + 1, kSide}, kDepths[x]);
        }
    });
    GraphicsInfo info = canvas.state(exportsDepth ? "void main() { color = vec4(1); gl_FragDepth = tint.r; }"
                                                  : "void main() { color = vec4(1); }");
    info.depthCompare = compare;
    std::vector<Corners> rows;
    for (int y = 0; y < kSide; ++y) {
        rows.push_back(canvas.rectangle({0, y, kSide, y + 1}, {kDepths[y]}, kDepths[y] / 2048 + 0.5F));
    }
    canvas.draw(info, join(rows), [](VkCommandBuffer commands) {
        const VkViewport viewport{0, 0, kSide, kSide, -1024, 1024};
        vkCmdSetViewport(commands, 0, 1, &viewport);
    });
    const std::vector<float> stored = canvas.depth->read<float>();
    canvas.expect([&](int x, int y) {
        const int outcome = kDepths[y] < kDepths[x] ? 1 : (kDepths[y] == kDepths[x] ? 2 : 4);
        const bool passes = (compare & outcome) != 0;
        CHECK(stored[y * kSide + x] == kDepths[passes ? y : x]);
        return passes ? kWhite : kBlank;
    });
}

TEST_CASE("Depth bounds may lie outside the range from 0 to 1", "[raster]") {
    const Gpu gpu(withUnrestrictedDepth());
    const bool isFloat = GENERATE(false, true);
    Canvas canvas(gpu, {.extent = {3, 1}, .depthFormat = isFloat ? VK_FORMAT_D32_SFLOAT : VK_FORMAT_D16_UNORM});
    GraphicsInfo info = canvas.state();
    info.depthCompare = VK_COMPARE_OP_ALWAYS;
    changeState(info, &VkGraphicsPipelineCreateInfo::pDepthStencilState, [](auto& state) {
        state.depthBoundsTestEnable = VK_TRUE;
        state.minDepthBounds = -4;
        state.maxDepthBounds = -2;
    });
    canvas.draw(info, canvas.rectangle(canvas.whole(), kRed), [](VkCommandBuffer commands) {
        for (int x = 0; x < 3; ++x) {
            clearDepth(commands, {x, 0, x + 1, 1}, static_cast<float>(2 * x - 5));
        }
    });
    canvas.expect([&](int x, int) { return isFloat && x == 1 ? kRed : kBlank; });
}

TEST_CASE("Restricted depth is clamped to the range from 0 to 1", "[raster]") {
    const VkPhysicalDeviceDepthClampZeroOneFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_ZERO_ONE_FEATURES_EXT, nullptr, VK_TRUE};
    const Gpu gpu({.api = Api::Recent, .extensions = {{VK_KHR_DEPTH_CLAMP_ZERO_ONE_EXTENSION_NAME, features}}});
    Canvas canvas(gpu, {.extent = {2, 1}, .depthFormat = VK_FORMAT_D32_SFLOAT});
    GraphicsInfo info = canvas.state("void main() { color = tint; gl_FragDepth = gl_FragCoord.x * 4 - 4; }");
    info.depthCompare = VK_COMPARE_OP_ALWAYS;
    canvas.draw(info, canvas.rectangle(canvas.whole(), kRed));
    CHECK(canvas.depth->read<float>() == std::vector<float>{0, 1});
}

TEST_CASE("A cleared depth equals that of a fragment at the same depth", "[raster][scoria]") {
    const Gpu gpu;
    constexpr int kWidth = 64;
    Canvas canvas(gpu, {.extent = {kWidth, 1}, .depthFormat = VK_FORMAT_X8_D24_UNORM_PACK32});
    const auto depthOf = [](int x) { return static_cast<float>(x) / 197; };
    GraphicsInfo info = canvas.state();
    info.depthCompare = VK_COMPARE_OP_EQUAL;
    std::vector<Corners> columns;
    for (int x = 0; x < kWidth; ++x) {
        columns.push_back(canvas.rectangle({x, 0, x + 1, 1}, kRed, depthOf(x)));
    }
    canvas.draw(info, join(columns), [&](VkCommandBuffer commands) {
        for (int x = 0; x < kWidth; ++x) {
            clearDepth(commands, {x, 0, x + 1, 1}, depthOf(x));
        }
    });
    canvas.expectBoxes({{canvas.whole(), kRed}});
}

TEST_CASE("Each representation of depth bias has its own unit", "[raster]") {
    const VkPhysicalDeviceDepthBiasControlFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT, nullptr, VK_TRUE, VK_TRUE, VK_TRUE, VK_TRUE};
    const Gpu gpu({.api = Api::Recent, .extensions = {{VK_EXT_DEPTH_BIAS_CONTROL_EXTENSION_NAME, features}}});
    const auto [representation, unit] = GENERATE(table<VkDepthBiasRepresentationEXT, float>(
        {{VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT, 0x1p-29F},
         {VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT, 0x1p-24F},
         {VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT, 1.0F}}));
    const bool isDynamic = GENERATE(false, true);
    // With a float attachment, the unit is the exact one either way.
    const VkBool32 isExact = GENERATE(VK_FALSE, VK_TRUE);
    const VkDepthBiasRepresentationInfoEXT exact{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr,
                                                 representation, isExact};
    const VkDepthBiasInfoEXT bias{VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &exact, 0x1p-8F / unit};
    Canvas canvas(gpu, {.extent = {1, 1}, .depthFormat = VK_FORMAT_D32_SFLOAT});
    GraphicsInfo info = canvas.state();
    info.dynamic.assign(isDynamic ? 1 : 0, VK_DYNAMIC_STATE_DEPTH_BIAS);
    changeState(info, &VkGraphicsPipelineCreateInfo::pRasterizationState, [&](auto& state) {
        state.pNext = isDynamic ? nullptr : &exact;
        state.depthBiasEnable = VK_TRUE;
        state.depthBiasConstantFactor = isDynamic ? 0 : bias.depthBiasConstantFactor;
    });
    canvas.draw(info, canvas.rectangle(canvas.whole(), kRed, 0x1p-6F), [&](VkCommandBuffer commands) {
        if (isDynamic) {
            gpu.function<PFN_vkCmdSetDepthBias2EXT>("vkCmdSetDepthBias2EXT")(commands, &bias);
        }
    });
    CHECK(canvas.depth->read<float>().front() == 0x1p-6F + 0x1p-8F);
}

} // namespace scoria::test
