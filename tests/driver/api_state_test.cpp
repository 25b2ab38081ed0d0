// Every way to give graphics state reaches the same pixels; and queries count what was drawn.
#include "support/canvas.hpp"

namespace scoria::test {
namespace {

constexpr Box kLeft{0, 0, 16, 32};
constexpr Box kRight{16, 0, 32, 32};

#define SCORIA_FUNCTION(gpu, name) (gpu).function<PFN_##name>(#name)

/// Debian 12's validation layer is older than shader objects.
GpuOptions withShaderObjects() {
    const VkPhysicalDeviceShaderObjectFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT,
                                                           nullptr, VK_TRUE};
    return {.api = Api::Recent, .extensions = {{VK_EXT_SHADER_OBJECT_EXTENSION_NAME, features}}};
}

VkShaderCreateInfoEXT shaderInfo(VkShaderStageFlagBits stage, Spirv code) {
    static constexpr VkPushConstantRange kConstants{VK_SHADER_STAGE_ALL, 0, 128};
    return {.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
            .stage = stage,
            .nextStage = stage == VK_SHADER_STAGE_VERTEX_BIT ? VkShaderStageFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : 0,
            .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
            .codeSize = code.size_bytes(),
            .pCode = code.data(),
            .pName = "main",
            .pushConstantRangeCount = 1,
            .pPushConstantRanges = &kConstants};
}

Owned<VkShaderEXT> createShader(const Gpu& gpu, const VkShaderCreateInfoEXT& info, VkResult expected = VK_SUCCESS) {
    VkShaderEXT shader = VK_NULL_HANDLE;
    REQUIRE(SCORIA_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader) == expected);
    return gpu.own(shader, SCORIA_FUNCTION(gpu, vkDestroyShaderEXT));
}

/// All that a draw with shader objects needs, to match Canvas::state().
void setAllState(const Gpu& gpu, VkCommandBuffer commands, const VertexInput& input) {
    const VkViewport viewport{0, 0, 32, 32, 0, 1};
    const VkRect2D scissor{{}, {32, 32}};
    const VkSampleMask allSamples = 1;
    const VkBool32 off = VK_FALSE;
    vkCmdSetViewportWithCount(commands, 1, &viewport);
    vkCmdSetScissorWithCount(commands, 1, &scissor);
    vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
    vkCmdSetFrontFace(commands, VK_FRONT_FACE_COUNTER_CLOCKWISE);
    DynamicVertexInput(gpu, input).set(commands);
    for (const char* state :
         {"PrimitiveRestart", "RasterizerDiscard", "DepthTest", "DepthWrite", "DepthBias", "DepthBoundsTest",
          "DepthClamp", "StencilTest", "AlphaToCoverage", "AlphaToOne", "LogicOp"}) {
        const std::string name = std::string("vkCmdSet") + state + "EnableEXT";
        gpu.function<PFN_vkCmdSetDepthTestEnable>(name.c_str())(commands, VK_FALSE);
    }
    SCORIA_FUNCTION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
    SCORIA_FUNCTION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
    SCORIA_FUNCTION(gpu, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_1_BIT, &allSamples);
    SCORIA_FUNCTION(gpu, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &off);
    SCORIA_FUNCTION(gpu, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &kAllChannels);
}

} // namespace

TEST_CASE("Shader objects, from SPIR-V or from a binary, take turns with a pipeline") {
    const Gpu gpu(withShaderObjects());
    Canvas canvas(gpu);
    const GraphicsInfo state = canvas.state("void main() { color = tint.gbra; }");
    const auto vertex = createShader(gpu, shaderInfo(VK_SHADER_STAGE_VERTEX_BIT, state.vertex));
    VkShaderCreateInfoEXT info = shaderInfo(VK_SHADER_STAGE_FRAGMENT_BIT, state.fragment);
    const auto original = createShader(gpu, info);
    SCORIA_FUNCTION(gpu, vkGetShaderBinaryDataEXT)(gpu, original, &info.codeSize, nullptr);
    std::vector<uint8_t> binary(info.codeSize);
    SCORIA_FUNCTION(gpu, vkGetShaderBinaryDataEXT)(gpu, original, &info.codeSize, binary.data());
    info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
    info.pCode = binary.data();
    const auto fragment = createShader(gpu, info);
    binary[binary.size() / 2] ^= 1;
    createShader(gpu, info, VK_INCOMPATIBLE_SHADER_BINARY_EXT);

    const Pipeline plain(gpu, canvas.layout, canvas.state());
    const Box corner{0, 0, 8, 8};
    const Buffer corners(
        gpu, join({canvas.rectangle(kLeft, kRed), canvas.rectangle(kRight, kRed), canvas.rectangle(corner, kGreen)}));
    canvas.render([&](VkCommandBuffer commands) {
        bindVertexBuffer(commands, 0, corners);
        plain.bind(commands);
        vkCmdDraw(commands, 6, 1, 0, 0);
        const VkShaderStageFlagBits stages[] = {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
        const VkShaderEXT shaders[] = {vertex, fragment};
        SCORIA_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 2, stages, shaders);
        setAllState(gpu, commands, state.input);
        vkCmdDraw(commands, 6, 1, 6, 0);
        plain.bind(commands);
        setViewportAndScissor(commands, {32, 32});
        vkCmdDraw(commands, 6, 1, 12, 0);
    });
    canvas.expectBoxes({{kLeft, kRed}, {kRight, kBlue}, {corner, kGreen}});
}

TEST_CASE("A pipeline linked from four libraries takes each state from the library of its part") {
    const VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, nullptr, VK_TRUE};
    // Each library is given the state of all four parts, which Debian 12's validation layer does not allow.
    const Gpu gpu({.validate = false,
                   .extensions = {VK_KHR_PIPELINE_LIBRARY_EXTENSION_NAME,
                                  {VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME, features}}});
    Canvas canvas(gpu);
    std::vector<Pipeline> libraries;
    for (const VkFlags part : {1, 2, 4, 8}) {
        GraphicsInfo state = canvas.state();
        if (part != VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT) {
            state.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
        }
        if (part != VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT) {
            state.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
        }
        if (part == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT) {
            state.blend.colorWriteMask = VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_A_BIT;
        }
        VkGraphicsPipelineLibraryCreateInfoEXT parts{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                     nullptr, part};
        state.adjust = [&](VkGraphicsPipelineCreateInfo& info) {
            parts.pNext = const_cast<void*>(std::exchange(info.pNext, &parts));
            info.flags |= VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
        };
        libraries.emplace_back(gpu, canvas.layout, state);
    }
    const std::vector<VkPipeline> handles(libraries.begin(), libraries.end());
    const VkPipelineLibraryCreateInfoKHR link{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr, 4,
                                              handles.data()};
    GraphicsInfo linked = canvas.state();
    linked.adjust = [&](VkGraphicsPipelineCreateInfo& info) {
        info = {.sType = info.sType, .pNext = &link, .layout = info.layout};
    };
    canvas.draw(linked, canvas.rectangle(kLeft, kWhite), [&](VkCommandBuffer) { libraries.clear(); });
    canvas.expectBoxes({{kLeft, kGreen}});
}

TEST_CASE("Queries inside a render pass count only the draws between their ends") {
    const Gpu gpu;
    Canvas canvas(gpu);
    const auto createPool = [&](VkQueryType type, VkQueryPipelineStatisticFlags statistics) {
        auto pool = gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                               {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, 2, statistics});
        gpu.run([&](VkCommandBuffer commands) { vkCmdResetQueryPool(commands, pool, 0, 2); });
        return pool;
    };
    const auto occlusion = createPool(VK_QUERY_TYPE_OCCLUSION, 0);
    const auto timestamps = createPool(VK_QUERY_TYPE_TIMESTAMP, 0);
    const auto statistics =
        createPool(VK_QUERY_TYPE_PIPELINE_STATISTICS, VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                                          VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT);
    const Pipeline pipeline(gpu, canvas.layout, canvas.state());
    const Buffer corners(gpu, canvas.rectangle({0, 0, 5, 7}, kRed));
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, corners);
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, timestamps, 0);
        vkCmdDraw(commands, 6, 1, 0, 0);
        vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
        vkCmdBeginQuery(commands, statistics, 0, 0);
        vkCmdDraw(commands, 6, 2, 0, 0);
        vkCmdEndQuery(commands, occlusion, 0);
        vkCmdDraw(commands, 6, 1, 0, 0);
        vkCmdEndQuery(commands, statistics, 0);
    });
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, timestamps, 1);
    });

    using Values = std::array<uint64_t, 4>;
    const auto read = [&](VkQueryPool pool, uint32_t queryCount, VkResult expected) {
        Values values{9, 9, 9, 9};
        CHECK(vkGetQueryPoolResults(gpu, pool, 0, queryCount, sizeof values, values.data(), sizeof values / queryCount,
                                    VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) == expected);
        return values;
    };
    CHECK(read(occlusion, 2, VK_NOT_READY) == Values{2 * 5 * 7, 1, 9, 0});
    CHECK(read(statistics, 1, VK_SUCCESS) == Values{18, 6, 1, 9});
    const Values times = read(timestamps, 2, VK_SUCCESS);
    CHECK(times[0] < times[2]);
}

TEST_CASE("Pushed descriptors keep the bindings that a later push leaves out") {
    const Gpu gpu({.extensions = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME}});
    const VkDescriptorSetLayoutBinding bindings[] = {{7, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
                                                     {2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL}};
    const auto setLayout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                      {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                       VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, 2, bindings});
    const auto layout = gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                   {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, setLayout.pointer()});
    const Spirv code = computeShader(R"(
        layout(binding = 2) buffer Digit { uint digit; };
        layout(binding = 7) buffer Number { uint number; };
        void main() { number = 10 * number + digit; })");
    const auto shader =
        gpu.create(vkCreateShaderModule, vkDestroyShaderModule,
                   {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()});
    const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                     VK_SHADER_STAGE_COMPUTE_BIT, shader, "main"},
                                           .layout = layout};
    VkPipeline created = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 1, &info, nullptr, &created), "create a pipeline");
    const auto pipeline = gpu.own(created, vkDestroyPipeline);

    const Buffer number(gpu, sizeof(uint32_t));
    const Buffer digits[] = {{gpu, std::vector<uint32_t>{4}}, {gpu, std::vector<uint32_t>{2}}};
    gpu.run([&](VkCommandBuffer commands) {
        const auto push = [&](uint32_t binding, const Resource& resource) {
            const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                             .dstBinding = binding,
                                             .descriptorCount = 1,
                                             .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                             .pBufferInfo = &resource.buffer};
            SCORIA_FUNCTION(gpu, vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1,
                                                            &write);
        };
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        push(7, number);
        for (const Buffer& digit : digits) {
            push(2, digit);
            vkCmdDispatch(commands, 1, 1, 1);
            barrier(commands);
        }
    });
    CHECK(number.read<uint32_t>()[0] == 42);
}

} // namespace scoria::test
