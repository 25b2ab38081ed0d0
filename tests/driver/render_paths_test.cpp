// The renderer's shortcuts against its plain ways: deferred shading, the cutting of large draws, and early flushes.
// Also the rules for lines, depth bias and signed blending.
#include "support/canvas.hpp"

#include <cmath>
#include <random>

namespace scoria::test {
namespace {

/// Triangles of all sizes and of varying w, over several tiles.
Corners scatterTriangles(const Canvas& canvas, size_t triangleCount) {
    std::mt19937 random(7);
    const auto unit = [&] { return static_cast<float>(random() % 4096) / 4096; };
    Corners corners;
    for (size_t triangle = 0; triangle < triangleCount; ++triangle) {
        const Point centre{unit() * 100, unit() * 70};
        const double reach = triangle % 50 == 0 ? 150 : 12;
        for (int i = 0; i < 3; ++i) {
            const Point place{centre.x + (unit() - 0.5) * reach, centre.y + (unit() - 0.5) * reach};
            Corner corner = canvas.corner(place, {unit(), unit(), unit(), 1}, unit());
            const float w = 1 + unit();
            for (float& coordinate : corner.clipPosition) {
                coordinate *= w;
            }
            corners.push_back(corner);
        }
    }
    return corners;
}

/// The triangles of a strip or fan with restarts, as the spec lists them.
std::vector<uint32_t> asList(const std::vector<uint32_t>& indices, bool isFan) {
    std::vector<uint32_t> list;
    size_t start = 0;
    for (size_t last = 0; last < indices.size(); ++last) {
        if (indices[last] == UINT32_MAX) {
            start = last + 1;
        } else if (last >= start + 2 && isFan) {
            list.insert(list.end(), {indices[last - 1], indices[last], indices[start]});
        } else if (last >= start + 2) {
            const size_t odd = (last - start) % 2;
            list.insert(list.end(), {indices[last - 2], indices[last - 1 + odd], indices[last - odd]});
        }
    }
    return list;
}

VkPipelineRasterizationStateCreateInfo& rasterizationOf(VkGraphicsPipelineCreateInfo& info) {
    return const_cast<VkPipelineRasterizationStateCreateInfo&>(*info.pRasterizationState);
}

} // namespace

TEST_CASE("Shading only what shows gives the bytes of shading everything in order") {
    const Gpu gpu;
    const auto samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT);
    const std::string colour = GENERATE("tint", "tint + dFdx(tint)");
    CAPTURE(samples, colour);
    const VkExtent2D extent{100, 70};
    Canvas canvas(gpu, {.extent = extent, .format = VK_FORMAT_R8G8B8A8_UNORM});
    Image sampled(gpu, {extent, VK_FORMAT_R8G8B8A8_UNORM, kColorUsage, 1, samples});
    Image depth(gpu, {extent, VK_FORMAT_D32_SFLOAT, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, 1, samples});
    constexpr uint32_t kDraws = 600;
    const Buffer vertices(gpu, scatterTriangles(canvas, size_t{kDraws} * 2));

    // Blending by one and zero changes no colour, but makes the draws run in order.
    const auto render = [&](bool blends) {
        GraphicsInfo info = canvas.state("layout(push_constant) uniform Draw { float gain; };"
                                         "void main() { color = gain * (" +
                                         colour + "); }");
        info.samples = samples;
        info.depthFormat = VK_FORMAT_D32_SFLOAT;
        info.blend = blends ? blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ZERO) : info.blend;
        const Pipeline pipeline(gpu, canvas.layout, info);
        gpu.run([&](VkCommandBuffer commands) {
            const bool resolves = samples != VK_SAMPLE_COUNT_1_BIT;
            beginRendering(commands, {resolves ? &sampled : &canvas.color, &depth, resolves ? &canvas.color : nullptr});
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, vertices);
            for (uint32_t draw = 0; draw < kDraws; ++draw) {
                canvas.layout.push(commands, 0.5F + static_cast<float>(draw % 7) / 14);
                vkCmdDraw(commands, 6, 1, draw * 6, 0);
            }
            vkCmdEndRendering(commands);
        });
        return canvas.color.read<uint32_t>();
    };
    const std::vector<uint32_t> ordered = render(true);
    CHECK(std::count(ordered.begin(), ordered.end(), 0U) < std::ssize(ordered) / 10);
    CHECK((render(false) == ordered));
}

TEST_CASE("A strip or fan too long for one piece of work draws what its list of triangles does") {
    const Gpu gpu;
    const bool isFan = GENERATE(false, true);
    // Indices that lie close together are shaded as a range, and those far apart one by one.
    const uint32_t spacing = GENERATE(1U, 20U);
    CAPTURE(isFan, spacing);
    std::mt19937 random(3);
    std::vector<uint32_t> indices;
    for (uint32_t i = 0; i < 7000; ++i) {
        const bool restarts = i == 1535 || i == 3072 || (i > 5000 && random() % 9 == 0);
        indices.push_back(restarts ? UINT32_MAX : static_cast<uint32_t>(random() % 150) * spacing);
    }

    const auto render = [&](VkPrimitiveTopology topology, const std::vector<uint32_t>& drawn, uint32_t perDraw) {
        Canvas canvas(gpu, {.extent = {24, 16}});
        const Buffer vertices(gpu, scatterTriangles(canvas, 1000));
        const Buffer indexBuffer(gpu, drawn);
        GraphicsInfo info = canvas.state();
        info.topology = topology;
        info.primitiveRestart = topology != VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
        info.cullMode = VK_CULL_MODE_BACK_BIT;
        info.blend = kAdditive;
        const Pipeline pipeline(gpu, canvas.layout, info);
        canvas.render([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, vertices);
            vkCmdBindIndexBuffer(commands, indexBuffer, 0, VK_INDEX_TYPE_UINT32);
            for (uint32_t first = 0; first < count(drawn); first += perDraw) {
                vkCmdDrawIndexed(commands, std::min(perDraw, count(drawn) - first), 1, first, 0, 0);
            }
        });
        return canvas.color.read<Color>();
    };
    const std::vector<Color> expected = render(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, asList(indices, isFan), 300);
    CHECK(std::count(expected.begin(), expected.end(), kBlank) < std::ssize(expected) / 2);
    const auto topology = isFan ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    CHECK((render(topology, indices, count(indices)) == expected));
}

TEST_CASE("A draw that overflows bin memory loses no triangle and no depth") {
    const Gpu gpu;
    Canvas canvas(gpu, {.extent = {70, 4}, .depthFormat = VK_FORMAT_D32_SFLOAT});
    // Varyings that add nothing make each triangle take about 1,500 bytes.
    GraphicsInfo info = canvas.state("layout(location = 1) flat in vec4 padding[28];"
                                     "void main() { color = tint + padding[int(gl_FragCoord.x) % 28]; }");
    info.vertex = vertexShader(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 color;
        layout(location = 0) out vec4 tint;
        layout(location = 1) flat out vec4 padding[28];
        void main() {
            gl_Position = position;
            tint = color;
            for (int i = 0; i < 28; ++i) padding[i] = vec4(0);
        })");
    info.blend = kAdditive;
    info.depthCompare = VK_COMPARE_OP_LESS_OR_EQUAL;
    const auto speck = [&](float depth) {
        return Corners{canvas.corner({1, 1}, kRed, depth), canvas.corner({2.2, 1}, kRed, depth),
                       canvas.corner({1, 2.2}, kRed, depth)};
    };
    const Pipeline pipeline(gpu, canvas.layout, info);
    const Buffer vertices(gpu, join({speck(0.25F), speck(0.5F)}));
    constexpr uint32_t kInstances = 70000;
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &canvas.color,
                                  .depth = &*canvas.depth,
                                  .clearColor = {{0, 1, 0, 0}},
                                  .depthStore = VK_ATTACHMENT_STORE_OP_DONT_CARE});
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 3, kInstances, 0, 0);
        vkCmdDraw(commands, 3, kInstances, 3, 0);
        vkCmdEndRendering(commands);
    });
    canvas.expect(
        [](int x, int y) { return x == 1 && y == 1 ? Color{kInstances, 1, 0, kInstances} : Color{0, 1, 0, 0}; });
}

TEST_CASE("One unit of depth bias wins a strict comparison at every pixel") {
    const Gpu gpu;
    const VkFormat format = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_X8_D24_UNORM_PACK32);
    Canvas canvas(gpu, {.extent = {64, 64}, .depthFormat = format});
    const auto slope = [&](Color fill) {
        return Corners{canvas.corner({0, 0}, fill, 0.3F), canvas.corner({128, 0}, fill, 0.9F),
                       canvas.corner({0, 128}, fill, 0.7F)};
    };
    canvas.draw(canvas.state(), slope(kRed));
    GraphicsInfo biased = canvas.state();
    biased.depthCompare = VK_COMPARE_OP_GREATER;
    biased.adjust = [](VkGraphicsPipelineCreateInfo& info) {
        rasterizationOf(info).depthBiasEnable = VK_TRUE;
        rasterizationOf(info).depthBiasConstantFactor = 1;
    };
    canvas.draw(biased, slope(kGreen));
    canvas.expectBoxes({{canvas.whole(), kGreen}});
}

TEST_CASE("One minus a negative destination weighs a signed normalised colour by more than one") {
    const Gpu gpu;
    Canvas canvas(gpu, {.extent = {2, 2}, .format = VK_FORMAT_R8G8B8A8_SNORM});
    canvas.draw(canvas.state(), canvas.rectangle(canvas.whole(), {-1, -1, -1, -1}));
    GraphicsInfo info = canvas.state();
    info.blend = blending(VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_ZERO);
    canvas.draw(info, canvas.rectangle(canvas.whole(), {0.2F, 0.2F, 0.2F, 0.2F}));
    CHECK(canvas.color.read<uint32_t>() == std::vector<uint32_t>(4, 0x33333333)); // 0.4 of 127.
}

TEST_CASE("A wide line stays inside the viewport") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    info.adjust = [](VkGraphicsPipelineCreateInfo& pipeline) { rasterizationOf(pipeline).lineWidth = 100; };
    canvas.draw(info, {canvas.corner({0, 16}, kRed), canvas.corner({32, 16}, kRed)}, [](VkCommandBuffer commands) {
        const VkViewport viewport{4, 8, 16, 12, 0, 1};
        vkCmdSetViewport(commands, 0, 1, &viewport);
    });
    canvas.expectBoxes({{{4, 8, 20, 20}, kRed}});
}

} // namespace scoria::test
