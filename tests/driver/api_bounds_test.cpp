// SCORIA_DEBUG=bounds: what it reports, and that it changes nothing that is fetched.
#include "support/binding.hpp"
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

struct BoundsMode {
    BoundsMode() { setenv("SCORIA_DEBUG", "bounds", 1); }
    ~BoundsMode() { unsetenv("SCORIA_DEBUG"); }
};

struct Reported : BoundsMode {
    Reported() {
        const VkDebugUtilsMessengerCreateInfoEXT info{
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
            .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
            .pfnUserCallback =
                [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* list) {
                    static_cast<std::vector<std::string>*>(list)->emplace_back(data->pMessage);
                    return VK_FALSE;
                },
            .pUserData = &messages};
        function<PFN_vkCreateDebugUtilsMessengerEXT>("vkCreateDebugUtilsMessengerEXT")(gpu.instance(), &info, nullptr,
                                                                                       &messenger);
        name(VK_OBJECT_TYPE_BUFFER, VkBuffer{values}, "values");
        name(VK_OBJECT_TYPE_PIPELINE, VkPipeline{pipeline}, "probe");
    }

    ~Reported() {
        function<PFN_vkDestroyDebugUtilsMessengerEXT>("vkDestroyDebugUtilsMessengerEXT")(gpu.instance(), messenger,
                                                                                         nullptr);
    }

    template <typename Function>
    Function function(const char* command) const {
        return reinterpret_cast<Function>(vkGetInstanceProcAddr(gpu.instance(), command));
    }

    void name(VkObjectType type, const void* handle, const char* text) const {
        const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                                 reinterpret_cast<uint64_t>(handle), text};
        function<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(gpu, &info);
    }

    std::vector<std::string> messages;
    Gpu gpu{{.validate = false}};
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    Probe probe{gpu, {"float"}};
    Pipeline pipeline = probe.pipeline(floatBindings({4, 4}));
    Buffer values{gpu, Floats{10, 11, 12}};
};

} // namespace

TEST_CASE_METHOD(Reported, "The bounds mode names the draw, the index and the bytes of a bad fetch", "[scoria]") {
    const Buffer indices(gpu, Words{0, 6, 1});
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        name(VK_OBJECT_TYPE_COMMAND_BUFFER, commands, "frame");
        const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, "terrain"};
        function<PFN_vkCmdBeginDebugUtilsLabelEXT>("vkCmdBeginDebugUtilsLabelEXT")(commands, &label);
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, values);
        probe.draw(commands, 3);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        probe.drawIndexed(commands, 3, 0, 1);
        function<PFN_vkCmdEndDebugUtilsLabelEXT>("vkCmdEndDebugUtilsLabelEXT")(commands);
    });
    CHECK(fetched == Floats{10, 11, 12, 11, 12, 0});
    CHECK(messages ==
          std::vector<std::string>{
              R"(out of bounds in draw 1 of command buffer "frame", with pipeline "probe", under the label )"
              R"("terrain": at location 0 of binding 0, index 6 with vertex offset 1 reads bytes 28 to 31, )"
              R"(but 12 are bound from buffer "values")"});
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
    REQUIRE(messages.size() == 2);
    CHECK_THAT(messages[0], Catch::Contains("draw 0") && Catch::Contains("binding 0 is read, but no buffer is bound"));
    CHECK_THAT(messages[1], Catch::Contains("draw 2") && Catch::Contains("index fetch reads bytes 4 to 11, but 8"));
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
    REQUIRE(messages.size() == 1);
    CHECK_THAT(messages[0], Catch::StartsWith("out of bounds in dispatch 0 of command buffer") &&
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
    REQUIRE(messages.size() == 1);
    CHECK_THAT(messages[0], Catch::Contains("draw 1 ") && Catch::Contains("bytes 20 to 23, but 12 are bound"));
}

} // namespace scoria::test
