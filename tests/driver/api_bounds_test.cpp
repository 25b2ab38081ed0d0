// SCORIA_DEBUG=bounds: what it reports, and that it changes nothing that is fetched.
#include "support/binding.hpp"
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

struct Reported {
    Reported() {
        setDebugName(gpu, VK_OBJECT_TYPE_BUFFER, VkBuffer{values}, "values");
        setDebugName(gpu, VK_OBJECT_TYPE_PIPELINE, VkPipeline{pipeline}, "probe");
    }

    Setting bounds{"SCORIA_DEBUG", "bounds"};
    Gpu gpu{{.validate = false}};
    DriverMessages messages{gpu};
    Probe probe{gpu, {"float"}};
    Pipeline pipeline = probe.pipeline(floatBindings({4, 4}));
    Buffer values{gpu, Floats{10, 11, 12}};
};

} // namespace

TEST_CASE_METHOD(Reported, "The bounds mode names the draw, the index and the bytes of a bad fetch", "[scoria]") {
    const Buffer indices(gpu, Words{0, 6, 1});
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        setDebugName(gpu, VK_OBJECT_TYPE_COMMAND_BUFFER, commands, "frame");
        const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, "terrain"};
        instanceFunction<PFN_vkCmdBeginDebugUtilsLabelEXT>(gpu, "vkCmdBeginDebugUtilsLabelEXT")(commands, &label);
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, values);
        probe.draw(commands, 3);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        probe.drawIndexed(commands, 3, 0, 1);
        instanceFunction<PFN_vkCmdEndDebugUtilsLabelEXT>(gpu, "vkCmdEndDebugUtilsLabelEXT")(commands);
    });
    CHECK(fetched == Floats{10, 11, 12, 11, 12, 0});
    CHECK(messages.list() ==
          std::vector<std::string>{
              R"(out of bounds in draw 1 of command buffer "frame", with pipeline "probe", under the label )"
              R"("terrain": at location 0 of binding 0, index 6 with vertex offset 1 reads bytes 28 to 31, )"
              R"(but 12 are bound from buffer "values")"});
}

TEST_CASE_METHOD(Reported, "The bounds mode finds one bad index among many, above or below the rest", "[scoria]") {
    const uint16_t bad = GENERATE(as<uint16_t>(), 0, 9);
    const size_t place = GENERATE(0, 300, 599);
    std::vector<uint16_t> numbers(600, 2);
    numbers[place] = bad;
    const Buffer indices(gpu, numbers);
    probe.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, values);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        probe.drawIndexed(commands, count(numbers), 0, -1);
    });
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Catch::Contains("index " + std::to_string(bad) + " with vertex offset -1 reads"));
}

TEST_CASE_METHOD(Reported, "The bounds mode reports a missing buffer and short indices, but no null buffer",
                 "[scoria]") {
    const Buffer indices(gpu, Words{0, 1});
    probe.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        probe.draw(commands, 1);
        bindVertexBuffer(commands, 0, VK_NULL_HANDLE);
        probe.draw(commands, 1);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        probe.drawIndexed(commands, 2, 1);
    });
    REQUIRE(messages.list().size() == 2);
    CHECK_THAT(messages.list()[0],
               Catch::Contains("draw 0") && Catch::Contains("binding 0 is read, but no buffer is bound"));
    CHECK_THAT(messages.list()[1],
               Catch::Contains("draw 2") && Catch::Contains("index fetch reads bytes 4 to 11, but 8"));
}

TEST_CASE_METHOD(Reported, "The bounds mode reports a dispatch once for each binding that it overruns", "[scoria]") {
    const Buffer results(gpu, Floats(40));
    dispatch(gpu, R"(
        layout(local_size_x = 20) in;
        layout(binding = 0) buffer Results { float results[]; };
        layout(binding = 1) readonly buffer Values { float values[]; };
        void main() { results[gl_GlobalInvocationID.x] = values[gl_GlobalInvocationID.x] + 1; })",
             {results, values}, {2, 1, 1});
    Floats expected = {11, 12, 13};
    expected.resize(40, 1);
    CHECK(results.read<float>() == expected);
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0],
               Catch::StartsWith("out of bounds in dispatch 0 of command buffer") &&
                   Catch::EndsWith(R"(: at binding 1 of set 0, a shader accesses bytes 156 to 159, )"
                                   R"(but 12 are bound from buffer "values")"));
}

TEST_CASE_METHOD(Reported, "The bounds mode blames the draw whose fragments overrun a buffer, but no helper",
                 "[scoria]") {
    Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    const VkDescriptorSet set = canvas.layout.createSet({values});
    const Pipeline reader(gpu, canvas.layout, canvas.state(R"(
        layout(binding = 0) readonly buffer Values { float values[]; };
        void main() {
            float value = values[int(gl_FragCoord.x)];
            color = vec4(value, dFdy(value), 0, 1);
        })"));
    const Buffer corners(gpu, join({canvas.rectangle({0, 0, 3, 2}, kRed), canvas.rectangle({3, 4, 6, 6}, kRed)}));
    canvas.render([&](VkCommandBuffer commands) {
        reader.bind(commands);
        canvas.layout.bind(commands, set);
        bindVertexBuffer(commands, 0, corners);
        for (const uint32_t firstVertex : {0, 6, 0}) {
            vkCmdDraw(commands, 6, 1, firstVertex, 0);
        }
    });
    canvas.expectBoxes({{{0, 0, 1, 2}, {10, 0, 0, 1}},
                        {{1, 0, 2, 2}, {11, 0, 0, 1}},
                        {{2, 0, 3, 2}, {12, 0, 0, 1}},
                        {{3, 4, 6, 6}, {0, 0, 0, 1}}});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Catch::Contains("draw 1 ") && Catch::Contains("bytes 20 to 23, but 12 are bound"));
}

TEST_CASE_METHOD(Reported, "The bounds mode stops and reports accesses through a wild device address", "[scoria]") {
    const Buffer links(gpu, std::vector<uint64_t>{values.address() + 8, values.address() + 10, 0, 0xDEAD0000});
    dispatch(gpu, R"(
        #extension GL_EXT_buffer_reference : require
        layout(local_size_x = 4) in;
        layout(buffer_reference, buffer_reference_align = 4) buffer Link { float value; };
        layout(binding = 0) buffer Links { Link links[]; };
        void main() { links[gl_LocalInvocationIndex].value += 100; })",
             {links});
    CHECK(values.read<float>() == Floats{10, 11, 112});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Catch::Contains("4 bytes at device address") && Catch::Contains("no buffer holds"));
}

} // namespace scoria::test
