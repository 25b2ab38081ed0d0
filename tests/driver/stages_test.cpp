// Tessellation, geometry shaders, transform feedback and conditional rendering.
#include "support/canvas.hpp"
#include "support/stages.hpp"

#include <set>

namespace scoria::test {
namespace {

using Vertex = std::array<float, 4>;

const std::string kCaptured = "layout(location = 1, xfb_buffer = 0, xfb_offset = 0) out vec4 captured;\n";

/// Without validation, as a Buffer declares no usage that belongs to an extension.
GpuOptions withExtensions() {
    return {.validate = false,
            .extensions = {{VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME,
                            VkPhysicalDeviceTransformFeedbackFeaturesEXT{
                                .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT,
                                .transformFeedback = VK_TRUE}},
                           {VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME,
                            VkPhysicalDeviceConditionalRenderingFeaturesEXT{
                                .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT,
                                .conditionalRendering = VK_TRUE}}}};
}

/// What transform feedback captures of a draw whose vertex shader passes on its index at location 0.
std::vector<Vertex> capture(VkPrimitiveTopology topology, uint32_t vertexCount, const Stages& stages, size_t room) {
    const Gpu gpu(withExtensions());
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.vertex = vertexShader("layout(location = 0) out float index; void main() { index = gl_VertexIndex; }");
    info.input = {};
    info.topology = topology;
    info.rasterizerDiscard = true;
    const Pipeline pipeline = pipelineWith(gpu, canvas.layout, info, stages);
    const Buffer output(gpu, room * sizeof(Vertex));
    const Buffer counter(gpu, sizeof(uint32_t));
    const VkDeviceSize offset = 0;
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        gpu.function<PFN_vkCmdBindTransformFeedbackBuffersEXT>("vkCmdBindTransformFeedbackBuffersEXT")(
            commands, 0, 1, output.pointer(), &offset, nullptr);
        gpu.function<PFN_vkCmdBeginTransformFeedbackEXT>("vkCmdBeginTransformFeedbackEXT")(commands, 0, 0, nullptr,
                                                                                           nullptr);
        vkCmdDraw(commands, vertexCount, 1, 0, 0);
        gpu.function<PFN_vkCmdEndTransformFeedbackEXT>("vkCmdEndTransformFeedbackEXT")(commands, 0, 1,
                                                                                       counter.pointer(), &offset);
    });
    std::vector<Vertex> vertices = output.read<Vertex>();
    vertices.resize(counter.as<uint32_t>()[0] / sizeof(Vertex));
    return vertices;
}

TEST_CASE("A geometry shader turns points into coloured squares") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    const Pipeline pipeline = pipelineWith(gpu, canvas.layout, info, {{VK_SHADER_STAGE_GEOMETRY_BIT, R"(
        layout(points, invocations = 2) in;
        layout(triangle_strip, max_vertices = 4) out;
        layout(location = 0) in vec4 given[];
        layout(location = 0) out vec4 tint;
        void main() {
            for (int i = 0; i < 4; ++i) {
                gl_Position = gl_in[0].gl_Position + vec4(i & 1, i / 2 + 2 * gl_InvocationID, 0, 0) / 4;
                tint = given[0];
                EmitVertex();
            }
        })"}});
    const Buffer vertices(gpu, Corners{canvas.corner({2, 2}, kRed), canvas.corner({20, 8}, kGreen)});
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 2, 1, 0, 0);
    });
    canvas.expectBoxes(
        {{{2, 2, 6, 6}, kRed}, {{2, 10, 6, 14}, kRed}, {{20, 8, 24, 12}, kGreen}, {{20, 16, 24, 20}, kGreen}});
}

TEST_CASE("A long strip keeps its adjacent vertices and its order, until the feedback buffer is full", "[scoria]") {
    constexpr size_t kRoom = 39000;
    const Stages stages = {{VK_SHADER_STAGE_GEOMETRY_BIT, kCaptured + R"(
        layout(triangles_adjacency) in;
        layout(points, max_vertices = 1) out;
        layout(location = 0) in float index[];
        void main() {
            captured = vec4(gl_PrimitiveIDIn, index[1], index[3], index[5]);
            EmitVertex();
        })"}};
    std::vector<Vertex> expected = {{0, 1, 6, 3}};
    for (size_t i = 1; i < kRoom; ++i) {
        const auto id = static_cast<float>(i);
        expected.push_back(i % 2 == 0 ? Vertex{id, 2 * id - 2, 2 * id + 6, 2 * id + 3}
                                      : Vertex{id, 2 * id + 3, 2 * id + 6, 2 * id - 2});
    }
    CHECK(capture(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 80000, stages, kRoom) == expected);
}

TEST_CASE("Transform feedback keeps its order where one patch makes more than a worker will hold", "[scoria]") {
    const Stages stages = {{VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 1) out;
        void main() { gl_TessLevelOuter = float[](64, 64, 1, 1); })"},
                           {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
        layout(isolines, point_mode) in;
        layout(location = 0) out float source;
        void main() { source = gl_PrimitiveID; })"},
                           {VK_SHADER_STAGE_GEOMETRY_BIT, kCaptured + R"(
        layout(points) in;
        layout(points, max_vertices = 150) out;
        layout(location = 0) in float source[];
        void main() {
            for (int i = 0; i < 150; ++i) {
                captured = vec4(source[0], i, 0, 1);
                EmitVertex();
            }
        })"}};
    constexpr size_t kEach = size_t{64} * 65 * 150;
    const std::vector<Vertex> captured = capture(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, 2, stages, 2 * kEach);
    size_t right = 0;
    for (const Vertex& vertex : captured) {
        right += vertex == Vertex{right < kEach ? 0.0F : 1.0F, static_cast<float>(right % 150), 0, 1} ? 1 : 0;
    }
    CHECK(right == 2 * kEach);
}

TEST_CASE("Tessellated triangles cover their domain once, at levels that were set across a barrier", "[scoria]") {
    const std::string domain = GENERATE("triangles", "quads");
    const std::string spacing = GENERATE("equal_spacing", "fractional_even_spacing", "fractional_odd_spacing");
    CAPTURE(domain, spacing);
    const Stages stages = {
        {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 20) out;
        layout(location = 0) out float level[];
        void main() {
            level[gl_InvocationID] = gl_InvocationID / 2.0;
            barrier();
            if (gl_InvocationID == 0) {
                gl_TessLevelOuter = float[](level[19], level[2], level[7], level[12]);
                gl_TessLevelInner = float[](level[9], level[3]);
            }
        })"},
        {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, kCaptured + "layout(" + domain + ", " + spacing + ", cw) in;\n" +
                                                          "void main() { captured = vec4(gl_TessCoord, 0); }"}};
    const std::vector<Vertex> corners = capture(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, 1, stages, 1000);
    double area = 0;
    std::set<float> cutsOfFirstEdge;
    for (size_t i = 0; i + 3 <= corners.size(); i += 3) {
        const auto [a, b, c] = std::array{corners[i], corners[i + 1], corners[i + 2]};
        const double twice = double{b[0] - a[0]} * (c[1] - a[1]) - double{c[0] - a[0]} * (b[1] - a[1]);
        REQUIRE(twice > 0);
        area += twice / 2;
    }
    for (const Vertex& corner : corners) {
        if (corner[0] == 0) {
            cutsOfFirstEdge.insert(corner[1]);
        }
    }
    CHECK(area == Approx(domain == "quads" ? 1 : 0.5));
    CHECK(cutsOfFirstEdge.size() == (spacing == "fractional_odd_spacing" ? 12 : 11));
}

TEST_CASE("Conditional rendering drops the draws whose predicate says so", "[scoria]") {
    const uint32_t value = GENERATE(0, 256);
    const bool isInverted = GENERATE(false, true);
    const Gpu gpu(withExtensions());
    Canvas canvas(gpu);
    const Pipeline pipeline(gpu, canvas.layout, canvas.state());
    const Box before{0, 0, 8, 8};
    const Box after{8, 8, 16, 16};
    const Buffer vertices(gpu, join({canvas.rectangle(before, kRed), canvas.rectangle(after, kGreen)}));
    const Buffer predicate(gpu, std::vector{value});
    const VkConditionalRenderingBeginInfoEXT begin{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                   predicate, 0,
                                                   isInverted ? VkFlags{VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT} : 0};
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        gpu.function<PFN_vkCmdBeginConditionalRenderingEXT>("vkCmdBeginConditionalRenderingEXT")(commands, &begin);
        vkCmdDraw(commands, 6, 1, 0, 0);
        gpu.function<PFN_vkCmdEndConditionalRenderingEXT>("vkCmdEndConditionalRenderingEXT")(commands);
        vkCmdDraw(commands, 6, 1, 6, 0);
    });
    canvas.expectBoxes({{before, (value != 0) != isInverted ? kRed : kBlank}, {after, kGreen}});
}

} // namespace
} // namespace scoria::test
