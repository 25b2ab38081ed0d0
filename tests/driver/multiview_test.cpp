// Passes that draw several views at once.
#include "support/probe.hpp"

namespace scoria::test {

TEST_CASE("Shaders see each view of the mask, or the one device if the pipeline asks for that") {
    const bool viewIsDevice = GENERATE(false, true);
    const Gpu gpu;
    constexpr uint32_t kViewMask = 0b110;
    const std::string preamble = R"(
        #extension GL_EXT_multiview : require
        layout(binding = 0) buffer Seen { uint views[2]; };)";
    const VkPipelineRenderingCreateInfo target{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, kViewMask};
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    GraphicsInfo info{.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST, .colorFormat = VK_FORMAT_UNDEFINED};
    info.vertex = vertexShader(preamble + R"(
        void main() {
            atomicOr(views[0], 1u << gl_ViewIndex);
            gl_Position = vec4(0, 0, 0, 1);
            gl_PointSize = 1;
        })");
    info.fragment = fragmentShader(preamble + "void main() { atomicOr(views[1], 1u << gl_ViewIndex); }");
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        create.pNext = &target;
        create.flags = viewIsDevice ? VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT : 0;
    };
    const Pipeline pipeline(gpu, layout, info);
    const Buffer seen(gpu, Words(2));
    gpu.run([&](VkCommandBuffer commands) {
        const VkRenderingInfo pass{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, kViewMask};
        vkCmdBeginRendering(commands, &pass);
        setViewportAndScissor(commands, {1, 1});
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({seen}));
        vkCmdDraw(commands, 1, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    CHECK(seen.read<uint32_t>() == Words(2, viewIsDevice ? 1 : kViewMask));
}

} // namespace scoria::test
