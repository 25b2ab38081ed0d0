// Task and mesh shaders.
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/stages.hpp"

#include <set>

namespace scoria::test {
namespace {

/// For a canvas of 32 by 32 pixels.
const std::string kPlaces = R"(
    vec4 at(float x, float y) { return vec4(x / 16 - 1, y / 16 - 1, 0.5, 1); }
    vec4 centerOf(uint pixel) { return at(pixel % 32 + 0.5, pixel / 32 % 32 + 0.5); }
)";

/// Declares `dab`, which makes output number `i` a point that covers one pixel.
const std::string kPoints = R"(
    layout(points) out;
    layout(location = 0) out vec4 tint[];
    void dab(uint i, uint pixel, vec4 color) {
        gl_MeshVerticesEXT[i].gl_Position = centerOf(pixel);
        gl_MeshVerticesEXT[i].gl_PointSize = 1;
        gl_PrimitivePointIndicesEXT[i] = i;
        tint[i] = color;
    }
)";

GpuOptions withMeshShaders(bool validate = true) {
    return {.validate = validate,
            .extensions = {{VK_EXT_MESH_SHADER_EXTENSION_NAME,
                            VkPhysicalDeviceMeshShaderFeaturesEXT{
                                .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                .taskShader = VK_TRUE,
                                .meshShader = VK_TRUE,
                                .meshShaderQueries = VK_TRUE}}}};
}

struct MeshRig {
    Gpu gpu{withMeshShaders()};
    Canvas canvas{gpu};
    GraphicsInfo info = canvas.state();

    /// An empty task shader stands for none.
    Pipeline pipeline(const std::string& task, const std::string& mesh) {
        info.vertex = {};
        info.input = {};
        Stages stages = {{VK_SHADER_STAGE_MESH_BIT_EXT, mesh}};
        if (!task.empty()) {
            stages.emplace_back(VK_SHADER_STAGE_TASK_BIT_EXT, task);
        }
        return pipelineWith(gpu, canvas.layout, info, stages);
    }

    void draw(const std::string& task, const std::string& mesh, VkExtent3D groups = {1, 1, 1}) {
        const Pipeline meshes = pipeline(task, mesh);
        canvas.render([&](VkCommandBuffer commands) {
            meshes.bind(commands);
            gpu.function<PFN_vkCmdDrawMeshTasksEXT>("vkCmdDrawMeshTasksEXT")(commands, groups.width, groups.height,
                                                                             groups.depth);
        });
    }

    /// Pixels past the end of the list are blank.
    void expect(const std::vector<Color>& pixels) {
        canvas.expect([&](int x, int y) { return y * 32 + x < std::ssize(pixels) ? pixels[y * 32 + x] : kBlank; });
    }
};

Color colorOf(uint32_t red, uint32_t green, uint32_t blue) {
    return {static_cast<float>(red), static_cast<float>(green), static_cast<float>(blue), 1};
}

/// A rectangle of two triangles that share two vertices, and the declarations and statements to go with it.
std::string rectangleShader(const std::string& declarations, const std::string& statements) {
    return kPlaces + declarations + R"(
        layout(local_size_x = 4) in;
        layout(triangles, max_vertices = 4, max_primitives = 4) out;
        layout(location = 0) out vec4 tint[];
        void main() {
            uint i = gl_LocalInvocationIndex;
            vec2 corner = vec2(i / 2, i % 2) * 32;
            SetMeshOutputsEXT(4, 4);
            gl_MeshVerticesEXT[i].gl_Position = at(corner.x, corner.y);
            gl_PrimitiveTriangleIndicesEXT[i] = i % 2 == 0 ? uvec3(0, 1, 2) : uvec3(2, 1, 3);
            tint[i] = vec4(corner, 0, 0);)" +
           statements + "}";
}

} // namespace

TEST_CASE_METHOD(MeshRig, "Small mesh workgroups each write their own outputs", "[mesh]") {
    draw("", kPlaces + "layout(local_size_x = 3) in; layout(max_vertices = 3, max_primitives = 3) out;" + kPoints + R"(
        void main() {
            uvec3 id = gl_GlobalInvocationID;
            SetMeshOutputsEXT(3, 1 + gl_WorkGroupID.x % 3);
            dab(gl_LocalInvocationIndex, (id.z * gl_NumWorkGroups.y + id.y) * 32 + id.x, vec4(id, 1));
        })",
         {10, 8, 4});
    canvas.expect(
        [](uint32_t x, uint32_t y) { return x < 30 && x % 3 <= x / 3 % 3 ? colorOf(x, y % 8, y / 8) : kBlank; });
}

TEST_CASE_METHOD(MeshRig, "Mesh workgroups get their task's payload, and draw in order", "[mesh]") {
    // The payloads are more than one pass holds at a time, and each task's launch is more than one piece.
    constexpr uint32_t kTasks = 2400;
    const std::string payload = "struct Payload { uint room[4094]; uint task; uint sum; };\n"
                                "taskPayloadSharedEXT Payload payload;\n";
    draw(payload + R"(
        layout(local_size_x = 20) in;
        void launch(uint task) { EmitMeshTasksEXT(task % 50 == 49 ? 15 : task % 2, 2, 1); }
        void main() {
            payload.task = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
            atomicExchange(payload.sum, 0);
            barrier();
            atomicAdd(payload.sum, gl_LocalInvocationIndex);
            launch(payload.task);
            payload.sum = 0;
        })",
         payload + kPlaces + "layout(local_size_x = 1) in; layout(max_vertices = 256, max_primitives = 1) out;" +
             kPoints + R"(
        void main() {
            uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
            SetMeshOutputsEXT(1, 1);
            dab(0, payload.task * 7 + group % 17, vec4(payload.task, group, payload.sum, 1));
        })",
         {kTasks / 3, 3, 1});
    std::vector<Color> pixels(1024, kBlank);
    for (uint32_t task = 0; task < kTasks; ++task) {
        for (uint32_t group = 0; group < 2 * (task % 50 == 49 ? 15 : task % 2); ++group) {
            pixels[(task * 7 + group % 17) % 1024] = colorOf(task, group, 19 * 20 / 2);
        }
    }
    expect(pixels);
}

TEST_CASE_METHOD(MeshRig, "A mesh workgroup has shared memory, barriers and subgroups", "[mesh]") {
    draw("",
         "#extension GL_KHR_shader_subgroup_vote : require\n" + kPlaces +
             "layout(local_size_x = 40) in; layout(max_vertices = 40, max_primitives = 40) out;" + kPoints + R"(
        shared uint squares[40];
        void main() {
            uint i = gl_LocalInvocationIndex;
            squares[i] = i * i + gl_WorkGroupID.x;
            barrier();
            SetMeshOutputsEXT(40, 40);
            bool isOneGroup = subgroupAllEqual(gl_WorkGroupID.x);
            dab(i, gl_GlobalInvocationID.x, vec4(squares[39 - i], isOneGroup, 0, 1));
        })",
         {25, 1, 1});
    std::vector<Color> pixels;
    for (uint32_t pixel = 0; pixel < 1000; ++pixel) {
        const uint32_t other = 39 - pixel % 40;
        pixels.push_back(colorOf(other * other + pixel / 40, 1, 0));
    }
    expect(pixels);
}

TEST_CASE_METHOD(MeshRig, "Triangles that share vertices keep their own outputs", "[mesh]") {
    const int clippedColumns = GENERATE(0, 8);
    info.fragment = fragmentShader(R"(
        #extension GL_EXT_mesh_shader : require
        layout(location = 0) in vec4 tint;
        layout(location = 1) perprimitiveEXT in float weight;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(tint.xy, weight, gl_PrimitiveID); })");
    // The last two triangles would hide the first two.
    draw("", rectangleShader("layout(location = 1) perprimitiveEXT out float weight[];\n"
                             "out gl_MeshPerVertexEXT { vec4 gl_Position; float gl_ClipDistance[1]; }"
                             "gl_MeshVerticesEXT[];\n"
                             "perprimitiveEXT out gl_MeshPerPrimitiveEXT {"
                             "int gl_PrimitiveID; bool gl_CullPrimitiveEXT; } gl_MeshPrimitivesEXT[];\n",
                             "weight[i] = 10 + i;"
                             "gl_MeshPrimitivesEXT[i].gl_PrimitiveID = 20 + int(i);"
                             "gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = i >= 2;"
                             "gl_MeshVerticesEXT[i].gl_ClipDistance[0] = corner.x - " +
                                 std::to_string(clippedColumns) + ";"));
    canvas.expect(
        [&](int x, int y) {
            const float triangle = covers({0, 0}, {0, 32}, {32, 0}, {x + 0.5, y + 0.5}) ? 0 : 1;
            const Color inside{static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F, 10 + triangle,
                               20 + triangle};
            return x < clippedColumns ? kBlank : inside;
        },
        1e-3F);
}

TEST_CASE("Mesh primitives that share their first vertex each have their own shading rate", "[mesh]") {
    const Gpu gpu(
        {.extensions = {
             {VK_EXT_MESH_SHADER_EXTENSION_NAME,
              VkPhysicalDeviceMeshShaderFeaturesEXT{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                    .meshShader = VK_TRUE,
                                                    .primitiveFragmentShadingRateMeshShader = VK_TRUE}},
             {VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME,
              VkPhysicalDeviceFragmentShadingRateFeaturesKHR{
                  VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR, nullptr, VK_TRUE, VK_TRUE}}}});
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.vertex = {};
    info.input = {};
    info.fragment = fragmentShader(R"(
        #extension GL_EXT_fragment_shading_rate : require
        layout(location = 0) out vec4 color;
        void main() { color = vec4(gl_ShadingRateEXT, 0, 0, 1); })");
    VkPipelineFragmentShadingRateStateCreateInfoKHR rate{
        VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR,
        nullptr,
        {1, 1},
        {VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR}};
    info.adjust = [&](VkGraphicsPipelineCreateInfo& pipeline) { rate.pNext = std::exchange(pipeline.pNext, &rate); };
    const Pipeline meshes = pipelineWith(gpu, canvas.layout, info, {{VK_SHADER_STAGE_MESH_BIT_EXT, R"(
        #extension GL_EXT_mesh_shader : require
        #extension GL_EXT_fragment_shading_rate : require
        layout(local_size_x = 1) in;
        layout(triangles, max_vertices = 4, max_primitives = 2) out;
        perprimitiveEXT out gl_MeshPerPrimitiveEXT { int gl_PrimitiveShadingRateEXT; } gl_MeshPrimitivesEXT[];
        void main() {
            SetMeshOutputsEXT(4, 2);
            const vec2 corners[] = {{0, -2}, {0, 2}, {-9, 0}, {9, 0}};
            for (int i = 0; i < 4; ++i) {
                gl_MeshVerticesEXT[i].gl_Position = vec4(corners[i], 0, 1);
                gl_PrimitiveTriangleIndicesEXT[i / 2] = uvec3(0, 1, 2 + i / 2);
                gl_MeshPrimitivesEXT[i / 2].gl_PrimitiveShadingRateEXT = i < 2 ? 5 : 0;
            }
        })"}});
    canvas.render([&](VkCommandBuffer commands) {
        meshes.bind(commands);
        gpu.function<PFN_vkCmdDrawMeshTasksEXT>("vkCmdDrawMeshTasksEXT")(commands, 1, 1, 1);
    });
    canvas.expectBoxes({{{0, 0, 16, 32}, colorOf(5, 0, 0)}, {{16, 0, 32, 32}, colorOf(0, 0, 0)}});
}

TEST_CASE_METHOD(MeshRig, "A mesh line takes flat inputs from its first index", "[mesh]") {
    info.fragment = fragmentShader("layout(location = 0) flat in vec4 tint; layout(location = 0) out vec4 color;"
                                   "void main() { color = tint; }");
    draw("", kPlaces + R"(
        layout(local_size_x = 4) in;
        layout(lines, max_vertices = 4, max_primitives = 2) out;
        layout(location = 0) flat out vec4 tint[];
        void main() {
            uint i = gl_LocalInvocationIndex;
            SetMeshOutputsEXT(4, 2);
            gl_MeshVerticesEXT[i].gl_Position = at(i % 2 * 32, i / 2 * 4 + 0.5);
            tint[i] = vec4(i, 0, 0, 1);
            if (i < 2) {
                gl_PrimitiveLineIndicesEXT[i] = i == 0 ? uvec2(1, 0) : uvec2(2, 3);
            }
        })");
    canvas.expectBoxes({{{0, 0, 32, 1}, colorOf(1, 0, 0)}, {{0, 4, 32, 5}, colorOf(2, 0, 0)}});
}

TEST_CASE_METHOD(MeshRig, "Indirect mesh draws are numbered, and queries count their work", "[mesh]") {
    const Pipeline meshes = pipeline(
        R"(layout(local_size_x = 5) in;
           void main() { EmitMeshTasksEXT(gl_DrawID + 1, 1, 1); })",
        kPlaces + "layout(local_size_x = 2) in; layout(max_vertices = 2, max_primitives = 2) out;" + kPoints + R"(
           void main() {
               SetMeshOutputsEXT(2, 2);
               dab(gl_LocalInvocationIndex, gl_DrawID * 32 + gl_GlobalInvocationID.x, vec4(1));
           })");
    const Buffer records(gpu,
                         std::vector<VkDrawMeshTasksIndirectCommandEXT>{{1, 1, 1}, {1, 0, 1}, {1, 2, 2}, {1, 1, 1}});
    const Buffer drawCount(gpu, std::vector<uint32_t>{3});
    const auto poolOf = [&](VkQueryType type, VkQueryPipelineStatisticFlags statistics) {
        return gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                          {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, 1, statistics});
    };
    const Owned<VkQueryPool> primitives = poolOf(VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT, 0);
    const Owned<VkQueryPool> invocations =
        poolOf(VK_QUERY_TYPE_PIPELINE_STATISTICS, VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT |
                                                      VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT);
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, primitives, 0, 1);
        vkCmdResetQueryPool(commands, invocations, 0, 1);
    });
    canvas.render([&](VkCommandBuffer commands) {
        meshes.bind(commands);
        vkCmdBeginQuery(commands, primitives, 0, 0);
        vkCmdBeginQuery(commands, invocations, 0, 0);
        gpu.function<PFN_vkCmdDrawMeshTasksIndirectCountEXT>("vkCmdDrawMeshTasksIndirectCountEXT")(
            commands, records, 0, drawCount, 0, 4, sizeof(VkDrawMeshTasksIndirectCommandEXT));
        vkCmdEndQuery(commands, invocations, 0);
        vkCmdEndQuery(commands, primitives, 0);
    });
    canvas.expectBoxes({{{0, 0, 2, 1}, kWhite}, {{0, 2, 6, 3}, kWhite}});

    constexpr uint32_t kTasks = 1 + 4;
    constexpr uint32_t kMeshes = 1 + 4 * 3;
    std::array<uint32_t, 3> counts = {};
    REQUIRE(vkGetQueryPoolResults(gpu, invocations, 0, 1, 8, counts.data(), 8, 0) == VK_SUCCESS);
    REQUIRE(vkGetQueryPoolResults(gpu, primitives, 0, 1, 4, &counts[2], 4, 0) == VK_SUCCESS);
    CHECK(counts == std::array{kTasks * 5, kMeshes * 2, kMeshes * 2});
}

TEST_CASE_METHOD(MeshRig, "Mesh indices and counts that are out of range do no harm", "[mesh][scoria]") {
    const std::string payload = "taskPayloadSharedEXT uint words[4];\n";
    draw(payload + R"(
        layout(local_size_x = 1) in;
        void main() {
            uint huge = 0x7FFFFF0u * gl_NumWorkGroups.x;
            words[0] = huge;
            words[huge] = 1;
            EmitMeshTasksEXT(gl_WorkGroupID.x == 0 ? 1 : huge, gl_WorkGroupID.x == 2 ? huge : 1, 1);
        })",
         payload + kPlaces + "layout(local_size_x = 1) in; layout(max_vertices = 4, max_primitives = 4) out;" +
             kPoints +
             R"(
        void main() {
            uint huge = words[0];
            SetMeshOutputsEXT(huge, ~huge);
            for (uint i = 0; i < 3; ++i) {
                dab(i, i, vec4(i, words[huge], 0, 1));
            }
            dab(huge, 3, vec4(3, words[~huge], 0, 1));
            gl_PrimitivePointIndicesEXT[~huge] = 3;
            gl_PrimitivePointIndicesEXT[1] = 4;
            gl_PrimitivePointIndicesEXT[2] = ~huge;
        })",
         {3, 1, 1});
    expect({colorOf(0, 0, 0), kBlank, kBlank, colorOf(3, 0, 0)});
}

TEST_CASE("Blended meshes give the same bytes on any number of threads", "[mesh][scoria]") {
    const auto drawOn = [](const char* threads) {
        const Setting setting("SCORIA_THREADS", threads);
        MeshRig rig{Gpu(withMeshShaders(false))};
        // Sums of floats depend on their order.
        rig.info.blend = kAdditive;
        rig.draw("taskPayloadSharedEXT uint task;"
                 "void main() { task = gl_WorkGroupID.x; EmitMeshTasksEXT(task % 9, 1, 1); }",
                 rectangleShader("taskPayloadSharedEXT uint task;", R"(
                     vec4 noise = sin(vec4(1.7, 2.9, 4.3, 5.1) * (task * 40 + gl_WorkGroupID.x * 4 + i));
                     gl_MeshVerticesEXT[i].gl_Position.xy = noise.xy;
                     tint[i] = noise;)"),
                 {600, 1, 1});
        return rig.canvas.color.read<Color>();
    };
    const std::vector<Color> expected = drawOn("1");
    CHECK(std::set(expected.begin(), expected.end()).size() > expected.size() / 2);
    CHECK((drawOn("2") == expected));
    CHECK((drawOn("7") == expected));
}

TEST_CASE("An endless task or mesh shader ends at the time limit", "[mesh][scoria]") {
    const bool inTask = GENERATE(false, true);
    const Setting limit("SCORIA_TIMEOUT", "0.2");
    MeshRig rig{Gpu(withMeshShaders(false))};
    const DriverMessages messages(rig.gpu);
    const std::string endless = "for (;;) {}";
    CHECK_THROWS(rig.draw("void main() {" + (inTask ? endless : "") + "EmitMeshTasksEXT(1, 1, 1); }",
                          rectangleShader("", inTask ? "" : endless)));
    CHECK_THAT(messages.list().at(0), Catch::Contains("stopped a render pass at a draw with pipeline"));
}

} // namespace scoria::test
