// The three commands that bind an index buffer, and how indices become primitives.
#include "support/binding.hpp"
#include "support/canvas.hpp"
#include "support/probe.hpp"

#include <algorithm>
#include <random>

namespace scoria::test {
namespace {

using Triangle = std::array<uint32_t, 3>;

/// The triangles of one run of vertices with no restart in it, each with its provoking vertex first.
void assembleRun(VkPrimitiveTopology topology, const Words& run, std::vector<Triangle>& triangles) {
    for (size_t i = 0; i + 2 < run.size(); i += topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST ? 3 : 1) {
        if (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN) {
            triangles.push_back({run[i + 1], run[i + 2], run[0]});
        } else if (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP) {
            triangles.push_back({run[i], run[i + 1 + i % 2], run[i + 2 - i % 2]});
        } else {
            triangles.push_back({run[i], run[i + 1], run[i + 2]});
        }
    }
}

std::vector<Triangle> assemble(VkPrimitiveTopology topology, const Words& indices) {
    std::vector<Triangle> triangles;
    for (auto start = indices.begin(); start != indices.end();) {
        const auto end = std::find(start, indices.end(), kRestart);
        assembleRun(topology, {start, end}, triangles);
        start = end == indices.end() ? end : end + 1;
    }
    return triangles;
}

/// Red and green add up the provoking vertices of front and of back faces. Alpha is that of the last triangle.
Color tally(const std::vector<Triangle>& triangles, const std::vector<Point>& places, Point sample) {
    Color sum = kBlank;
    for (const auto [first, second, third] : triangles) {
        const auto [a, b, c] = std::array{places[first], places[second], places[third]};
        if (covers(a, b, c, sample)) {
            const bool front = (b.x - a.x) * (c.y - a.y) < (b.y - a.y) * (c.x - a.x);
            sum[front ? 0 : 1] += static_cast<float>(first + 1);
            sum[3] = static_cast<float>(first + 1);
        }
    }
    return sum;
}

} // namespace

TEST_CASE("Indices of each width are read from any offset and first index") {
    const Gpu gpu;
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({});
    for (const uint32_t width : {1, 2, 4}) {
        // With restart off, the largest 8- and 16-bit values are indices like any other.
        const uint32_t largest = width == 4 ? 0xfffffe : (1U << 8 * width) - 1;
        Words indices = sequence<uint32_t>(70, largest - 69);
        const Buffer buffer(gpu, packIndices(indices, width));
        for (const auto& [skipped, firstIndex] : {std::pair{0U, 0U}, {1U, 0U}, {3U, 2U}, {0U, 33U}, {68U, 1U}}) {
            CAPTURE(width, skipped, firstIndex);
            const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
                pipeline.bind(commands);
                vkCmdBindIndexBuffer(commands, buffer, VkDeviceSize{skipped} * width, indexType(width));
                probe.drawIndexed(commands, 70 - skipped - firstIndex, firstIndex);
            });
            CHECK(fetched == Words(indices.begin() + skipped + firstIndex, indices.end()));
        }
    }
}

TEST_CASE("The vertex offset, which may be negative, is added after the test for restart") {
    const Gpu gpu;
    Probe probe(gpu, {"float"});
    GraphicsInfo info = probe.state(floatBindings({4}));
    info.primitiveRestart = true;
    const Pipeline pipeline(gpu, probe.layout(), info);
    const Buffer numbers(gpu, sequence<float>(300));
    for (const uint32_t width : {1, 2, 4}) {
        CAPTURE(width);
        const Buffer indices(gpu, packIndices({200, kRestart, 250, 254}, width));
        const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, numbers);
            vkCmdBindIndexBuffer(commands, indices, 0, indexType(width));
            probe.drawIndexed(commands, 4, 0, -200);
            probe.drawIndexed(commands, 4, 0, 5);
        });
        CHECK(fetched == Floats{0, 50, 54, 205, 255, 259});
    }
}

TEST_CASE("Only the restart value of the bound width restarts") {
    const Gpu gpu;
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({}, {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE});
    const Buffer indices(gpu, std::vector<uint8_t>{0xff, 0x00, 0x00, 0x00, 0xff, 0xff, 0x00, 0x00});
    const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdSetPrimitiveRestartEnable(commands, VK_TRUE);
        for (const uint32_t width : {4, 2, 1}) {
            vkCmdBindIndexBuffer(commands, indices, 0, indexType(width));
            probe.drawIndexed(commands, 8 / width);
        }
    });
    CHECK(fetched == Words{0xff, 0xffff, 0, 0, 0xff, 0, 0, 0, 0, 0});
}

TEST_CASE("Lists, strips and fans keep their order, facing and provoking vertices across restarts") {
    const Gpu gpu;
    const auto topology = GENERATE(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                                   VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN);
    // The long draw is there to be split among threads.
    for (const auto& [width, indexCount, restartOneIn] : {std::tuple{1U, 90U, 3U}, {2U, 9000U, 700U}, {4U, 300U, 9U}}) {
        CAPTURE(topology, width);
        std::mt19937 random(width);
        Canvas canvas(gpu, {.extent = {8, 8}});
        std::vector<Point> places(40);
        Corners corners;
        for (Point& place : places) {
            place = {static_cast<double>(random() % 33) / 4, static_cast<double>(random() % 33) / 4};
            corners.push_back(canvas.corner(place, {static_cast<float>(corners.size() + 1)}));
        }
        Words indices(indexCount);
        for (uint32_t& index : indices) {
            index = random() % restartOneIn == 0 ? kRestart : random() % places.size();
        }

        GraphicsInfo info = canvas.state();
        info.fragment = fragmentShader(R"(
            layout(location = 0) flat in vec4 tint;
            layout(location = 0) out vec4 color;
            void main() { color = tint.x * (gl_FrontFacing ? vec4(1, 0, 0, 1) : vec4(0, 1, 0, 1)); })");
        info.topology = topology;
        info.primitiveRestart = true;
        info.blend = kAdditive;
        info.blend.dstAlphaBlendFactor = VK_BLEND_FACTOR_ZERO;
        const Pipeline pipeline(gpu, canvas.layout, info);
        const Buffer vertices(gpu, corners);
        const Buffer indexBuffer(gpu, packIndices(indices, width));
        canvas.render([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, vertices);
            vkCmdBindIndexBuffer(commands, indexBuffer, 0, indexType(width));
            vkCmdDrawIndexed(commands, count(indices), 1, 0, 0, 0);
        });
        const std::vector<Triangle> triangles = assemble(topology, indices);
        canvas.expect([&](int x, int y) { return tally(triangles, places, {x + 0.5, y + 0.5}); });
    }
}

TEST_CASE("A restart breaks a line strip") {
    const Gpu gpu;
    const uint32_t width = GENERATE(1, 2, 4);
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
    info.primitiveRestart = true;
    const Pipeline pipeline(gpu, canvas.layout, info);
    Corners corners;
    for (const double x : {1.25, 5.25, 9.25, 14.25, 20.25, 28.25}) {
        corners.push_back(canvas.corner({x, 3.5}, kRed));
    }
    const Buffer vertices(gpu, corners);
    const Buffer indices(gpu, packIndices({0, 1, 2, kRestart, 3, kRestart, kRestart, 4, 5}, width));
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdBindIndexBuffer(commands, indices, 0, indexType(width));
        vkCmdDrawIndexed(commands, 9, 1, 0, 0, 0);
    });
    canvas.expectBoxes({{{1, 3, 9, 4}, kRed}, {{20, 3, 28, 4}, kRed}});
}

TEST_CASE("Indices past the size that was bound are 0", "[scoria]") {
    const Gpu gpu({.api = Api::Recent, .robust = true});
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({});
    for (const uint32_t width : {1, 2, 4}) {
        CAPTURE(width);
        const VkDeviceSize bytes = width;
        const Buffer indices(gpu, packIndices({10, 11, 12, 13, 14}, width));
        const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            bindIndexBuffer2(gpu, commands, indices, bytes, 2 * bytes, indexType(width));
            probe.drawIndexed(commands, 3);
            bindIndexBuffer2(gpu, commands, indices, 2 * bytes, VK_WHOLE_SIZE, indexType(width));
            probe.drawIndexed(commands, 3);
            bindIndexRange(gpu, commands, {indices.address() + bytes, 3 * bytes}, indexType(width));
            probe.drawIndexed(commands, 3, 1, 100);
        });
        CHECK(fetched == Words{0, 11, 12, 12, 13, 14, 100, 112, 113});
    }
}

TEST_CASE("A null index buffer gives index 0") {
    const Gpu gpu({.api = Api::Recent, .robust = true});
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({});
    const Buffer indices(gpu, Words(8, 0x01010101));
    for (const uint32_t width : {1, 2, 4}) {
        CAPTURE(width);
        const VkIndexType type = indexType(width);
        const Recorder bindNull[] = {
            [&](VkCommandBuffer commands) { vkCmdBindIndexBuffer(commands, VK_NULL_HANDLE, 0, type); },
            [&](VkCommandBuffer commands) { bindIndexBuffer2(gpu, commands, VK_NULL_HANDLE, 0, VK_WHOLE_SIZE, type); },
            [&](VkCommandBuffer commands) { bindIndexRange(gpu, commands, {0, 0}, type); }};
        const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            for (const Recorder& bind : bindNull) {
                vkCmdBindIndexBuffer(commands, indices, 0, type);
                bind(commands);
                probe.drawIndexed(commands, 2, 3, 7);
            }
        });
        CHECK(fetched == Words(6, 7));
    }
}

TEST_CASE("Index fetch never touches memory past its range, with robustness off", "[scoria]") {
    const Gpu gpu({.validate = false});
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({});
    const GuardedBuffer guarded(gpu);
    for (const uint32_t width : {1, 2, 4}) {
        for (const uint32_t present : {1, 15, 16, 17, 67}) {
            CAPTURE(width, present);
            const Words indices = sequence<uint32_t>(present, 1);
            const VkDeviceSize offset = guarded.placeLast(packIndices(indices, width));
            const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
                pipeline.bind(commands);
                vkCmdBindIndexBuffer(commands, *guarded, offset, indexType(width));
                probe.drawIndexed(commands, present + 1);
                probe.drawIndexed(commands, 2, UINT32_MAX - 2, 9);
            });
            Words expected = sequence<uint32_t>(present + 1);
            expected.insert(expected.end(), {9, 9});
            CHECK(fetched == expected);
        }
    }
}

} // namespace scoria::test
