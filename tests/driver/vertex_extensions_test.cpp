// The rest of the vertex input family: wide and narrow inputs, multi-draws, restart indices and provoking vertices.
#include "support/binding.hpp"
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

/// Draws one point with `input`, and expects `glsl`, an expression of the inputs that `declarations` gives, to be
/// `color`.
void expectInputs(const Gpu& gpu, const VertexInput& input, const Buffer& vertices, const std::string& declarations,
                  const std::string& glsl, Color color) {
    Canvas canvas(gpu, {.extent = {1, 1}});
    GraphicsInfo info = canvas.state();
    info.vertex = vertexShader("#extension GL_EXT_shader_explicit_arithmetic_types : require\n" + declarations +
                               "layout(location = 0) out vec4 tint;\n"
                               "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; tint = " +
                               glsl + "; }");
    info.input = input;
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    const Pipeline pipeline(gpu, canvas.layout, info);
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 1, 1, 1, 0);
    });
    canvas.expectBoxes({{canvas.whole(), color}}, 0);
}

} // namespace

TEST_CASE("64-bit attributes keep all their bits, and take two locations when they are long", "[scoria]") {
    const Gpu gpu;
    // No float can tell these apart.
    const Buffer vertices(gpu, sequence<double>(8, 1e12));
    expectInputs(gpu,
                 {{{0, 32, VK_VERTEX_INPUT_RATE_VERTEX}},
                  {{0, 0, VK_FORMAT_R64G64B64_SFLOAT, 8}, {2, 0, VK_FORMAT_R64_SFLOAT, 0}}},
                 vertices, "layout(location = 0) in dvec3 three; layout(location = 2) in double one;",
                 "vec4(dvec4(three, one) - 1e12lf)", {5, 6, 7, 4});
}

TEST_CASE("An input with no attribute reads as all zeros", "[scoria]") {
    const Gpu gpu(
        {.api = Api::Recent,
         .extensions = {{VK_KHR_MAINTENANCE_9_EXTENSION_NAME,
                         VkPhysicalDeviceMaintenance9FeaturesKHR{
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_FEATURES_KHR, nullptr, VK_TRUE}}}});
    const Buffer vertices(gpu, sequence<float>(2, 5));
    expectInputs(gpu, {{{0, 4, VK_VERTEX_INPUT_RATE_VERTEX}}, {{0, 0, VK_FORMAT_R32_SFLOAT, 0}}}, vertices,
                 "layout(location = 0) in float given; layout(location = 1) in vec4 missing;", "given + missing",
                 {6, 6, 6, 6});
}

TEST_CASE("16-bit inputs read 16-bit attributes", "[scoria]") {
    const Gpu gpu;
    const Buffer vertices(gpu, std::vector<uint16_t>{0, 0, 0, 0, 0x3e00, 0xc000, 0xfffd, 0xfffd});
    expectInputs(gpu,
                 {{{0, 8, VK_VERTEX_INPUT_RATE_VERTEX}},
                  {{0, 0, VK_FORMAT_R16G16_SFLOAT, 0}, {1, 0, VK_FORMAT_R16_SINT, 4}, {2, 0, VK_FORMAT_R16_UINT, 6}}},
                 vertices,
                 "layout(location = 0) in f16vec2 halves; layout(location = 1) in int16_t withSign;"
                 "layout(location = 2) in uint16_t withoutSign;",
                 "vec4(halves, withSign, withoutSign)", {1.5F, -2, -3, 65533});
}

TEST_CASE("A multi-draw runs each of its draws, with their own vertex offsets or one for all") {
    const Gpu gpu({.extensions = {{VK_EXT_MULTI_DRAW_EXTENSION_NAME,
                                   VkPhysicalDeviceMultiDrawFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT, nullptr, VK_TRUE}}}});
    const auto drawMulti = gpu.function<PFN_vkCmdDrawMultiEXT>("vkCmdDrawMultiEXT");
    const auto drawMultiIndexed = gpu.function<PFN_vkCmdDrawMultiIndexedEXT>("vkCmdDrawMultiIndexedEXT");
    Probe probe(gpu, {});
    const Pipeline pipeline = probe.pipeline({});
    const Buffer indices(gpu, Words{10, 20, 30, 40});
    const VkMultiDrawInfoEXT direct[] = {{3, 2}, {50, 50}, {8, 1}};
    const VkMultiDrawIndexedInfoEXT indexed[] = {{0, 1, 1}, {1, 0, 0}, {2, 2, -1}};
    const int32_t sharedOffset = 100;
    const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        probe.nextDraw(commands);
        drawMulti(commands, 2, direct, 1, 0, 2 * sizeof direct[0]);
        for (const int32_t* offset : {static_cast<const int32_t*>(nullptr), &sharedOffset}) {
            probe.nextDraw(commands);
            drawMultiIndexed(commands, 3, indexed, 1, 0, sizeof indexed[0], offset);
        }
    });
    CHECK(fetched == Words{3, 4, 8, 11, 29, 39, 110, 130, 140});
}

TEST_CASE("A custom restart index lasts until the next index buffer is bound", "[scoria]") {
    const Gpu gpu({.api = Api::Recent,
                   .extensions = {{VK_EXT_PRIMITIVE_RESTART_INDEX_EXTENSION_NAME,
                                   VkPhysicalDevicePrimitiveRestartIndexFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_RESTART_INDEX_FEATURES_EXT, nullptr,
                                       VK_TRUE}}}});
    const auto setRestartIndex = gpu.function<PFN_vkCmdSetPrimitiveRestartIndexEXT>("vkCmdSetPrimitiveRestartIndexEXT");
    Probe probe(gpu, {});
    GraphicsInfo info = probe.state({});
    info.primitiveRestart = true;
    const Pipeline pipeline(gpu, probe.layout(), info);
    const Buffer indices(gpu, packIndices({1, 7, kRestart}, 2));
    const Words fetched = probe.vertexIndices([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        setRestartIndex(commands, 7);
        probe.drawIndexed(commands, 3);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        probe.drawIndexed(commands, 3);
    });
    CHECK(fetched == Words{1, 0xffff, 1, 7});
}

TEST_CASE("The last vertex of each triangle of a strip can be the provoking one") {
    const Gpu gpu(
        {.extensions = {{VK_EXT_PROVOKING_VERTEX_EXTENSION_NAME,
                         VkPhysicalDeviceProvokingVertexFeaturesEXT{
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT, nullptr, VK_TRUE}}}});
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.fragment = fragmentShader(R"(
        layout(location = 0) flat in vec4 tint;
        layout(location = 0) out vec4 color;
        void main() { color = tint; })");
    info.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    info.cullMode = VK_CULL_MODE_BACK_BIT;
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
        VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
    VkPipelineRasterizationStateCreateInfo rasterization;
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        rasterization = *std::exchange(create.pRasterizationState, &rasterization);
        rasterization.pNext = &last;
    };
    canvas.draw(info, {canvas.corner({0, 0}, kWhite), canvas.corner({0, 32}, kRed), canvas.corner({32, 0}, kGreen),
                       canvas.corner({32, 32}, kBlue)});
    canvas.expect([](int x, int y) { return x + y < 31 ? kGreen : kBlue; });
}

} // namespace scoria::test
