// vkCmdBindPipeline: what a bind replaces, and what it leaves alone.
#include "support/binding.hpp"
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {

TEST_CASE("Graphics and compute bind points do not disturb each other") {
    const Gpu gpu;
    Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    const Buffer fill(gpu, std::vector{kGreen});
    const Buffer counter(gpu, sizeof(uint32_t));
    const VkDescriptorSet fillSet = canvas.layout.createSet({fill});
    const VkDescriptorSet counterSet = canvas.layout.createSet({counter});
    const Pipeline graphics(gpu, canvas.layout, canvas.state(R"(
        layout(binding = 0) readonly buffer Fill { vec4 fill; };
        void main() { color = fill; })"));
    const Pipeline compute(gpu, canvas.layout, computeShader(R"(
        layout(binding = 0) buffer Counter { uint counter; };
        void main() { counter += 5; })"));
    const Buffer vertices(gpu, canvas.rectangle({4, 4, 20, 12}, kRed));
    const bool computeIsLast = GENERATE(false, true);

    gpu.run([&](VkCommandBuffer commands) {
        for (const bool bindCompute : {!computeIsLast, computeIsLast}) {
            if (bindCompute) {
                compute.bind(commands);
                canvas.layout.bind(commands, counterSet, VK_PIPELINE_BIND_POINT_COMPUTE);
            } else {
                graphics.bind(commands);
                canvas.layout.bind(commands, fillSet);
                bindVertexBuffer(commands, 0, vertices);
            }
        }
        vkCmdDispatch(commands, 1, 1, 1);
        beginRendering(commands, {.color = &canvas.color});
        vkCmdDraw(commands, 6, 1, 0, 0);
        vkCmdEndRendering(commands);
        barrier(commands);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    canvas.expectBoxes({{{4, 4, 20, 12}, kGreen}});
    CHECK(counter.read<uint32_t>() == Words{10});
}

TEST_CASE("A pipeline's static state replaces what commands had set") {
    const Gpu gpu;
    Canvas canvas(gpu);
    const Pipeline pipeline(gpu, canvas.layout, canvas.state());
    const Buffer vertices(gpu, canvas.rectangle({2, 3, 9, 30}, kBlue));
    canvas.render([&](VkCommandBuffer commands) {
        vkCmdSetCullMode(commands, VK_CULL_MODE_FRONT_AND_BACK);
        vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
        vkCmdSetRasterizerDiscardEnable(commands, VK_TRUE);
        DynamicVertexInput(gpu, floatBindings({4, 4})).set(commands);
        bindVertexBuffer2(commands, 0, vertices, 0, {}, 0);
        pipeline.bind(commands);
        vkCmdDraw(commands, 6, 1, 0, 0);
    });
    canvas.expectBoxes({{{2, 3, 9, 30}, kBlue}});
}

TEST_CASE("Binding the same pipeline again applies its static state again") {
    // This is valid, but the layer warns that some drivers get it wrong.
    const Gpu gpu({.validate = false});
    Probe probe(gpu, {"float"});
    const Buffer numbers(gpu, sequence<float>(16));
    const Pipeline pipeline = probe.pipeline(floatBindings({4}));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer2(commands, 0, numbers, 0, {}, 12);
        pipeline.bind(commands);
        probe.draw(commands, 3);
    });
    CHECK(fetched == Floats{0, 1, 2});
}

TEST_CASE("Dynamic state survives binding pipelines that leave it dynamic") {
    const Gpu gpu;
    Canvas canvas(gpu);
    const auto create = [&](const char* glsl) {
        GraphicsInfo info = canvas.state(glsl);
        info.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
        info.blend = blending(VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_ONE);
        info.dynamic = {VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_BLEND_CONSTANTS};
        return Pipeline(gpu, canvas.layout, info);
    };
    const Pipeline red = create("void main() { color = vec4(1, 0, 0, 0); }");
    const Pipeline green = create("void main() { color = vec4(0, 1, 0, 0); }");
    const Buffer vertices(gpu, canvas.rectangle(canvas.whole(), kWhite));
    canvas.render([&](VkCommandBuffer commands) {
        const VkRect2D scissor{{5, 6}, {7, 8}};
        vkCmdSetScissor(commands, 0, 1, &scissor);
        vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
        vkCmdSetBlendConstants(commands, Color{0.25F, 0.5F, 0, 0}.data());
        bindVertexBuffer(commands, 0, vertices);
        for (const Pipeline* pipeline : {&red, &green, &red}) {
            pipeline->bind(commands);
            vkCmdDraw(commands, 6, 1, 0, 0);
        }
    });
    canvas.expectBoxes({{{5, 6, 12, 14}, {0.5F, 0.5F, 0, 0}}});
}

TEST_CASE("Vertex and index buffers survive binding a pipeline") {
    const Gpu gpu;
    Probe probe(gpu, {"float"});
    const Buffer numbers(gpu, sequence<float>(32));
    const Buffer indices(gpu, packIndices({1, 4}, 2));
    const Pipeline narrow = probe.pipeline(floatBindings({4}));
    const Pipeline wide = probe.pipeline(floatBindings({12}));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        bindVertexBuffer(commands, 0, numbers, 40);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        for (const Pipeline* pipeline : {&narrow, &wide, &narrow}) {
            pipeline->bind(commands);
            probe.drawIndexed(commands, 2);
        }
    });
    CHECK(fetched == Floats{11, 14, 13, 22, 11, 14});
}

} // namespace scoria::test
