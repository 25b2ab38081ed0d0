// Shaders from end to end: compute workgroups, and control flow, functions and GLSL.std.450 in each stage.
#include "support/canvas.hpp"
#include "support/probe.hpp"

#include <algorithm>
#include <cmath>

namespace scoria::test {
namespace {

enum class Stage { Vertex, Fragment, Compute };

/// Calls `vec4 compute(int number)`, which `glsl` defines, for each number below `size`, in one stage.
std::vector<Color> evaluate(const Gpu& gpu, Stage stage, const std::string& glsl, uint32_t size) {
    if (stage == Stage::Compute) {
        const Buffer results(gpu, size * sizeof(Color));
        dispatch(gpu, glsl + "layout(local_size_x = " + std::to_string(size) + R"() in;
            layout(binding = 0) buffer Results { vec4 results[]; };
            void main() { results[gl_LocalInvocationIndex] = compute(int(gl_LocalInvocationIndex)); })",
                 {results});
        return results.read<Color>();
    }
    Canvas canvas(gpu, {.extent = {size, 1}});
    Corners points;
    for (uint32_t number = 0; number < size; ++number) {
        points.push_back(canvas.corner({number + 0.5, 0.5}, kBlank));
    }
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    if (stage == Stage::Fragment) {
        info.fragment = canvas.state(glsl + "void main() { color = compute(int(gl_FragCoord.x)); }").fragment;
    } else {
        info.vertex = vertexShader(glsl + R"(
            layout(location = 0) in vec4 position;
            layout(location = 0) out vec4 tint;
            void main() {
                gl_Position = position;
                gl_PointSize = 1;
                tint = compute(gl_VertexIndex);
            })");
    }
    canvas.draw(info, points);
    return canvas.color.read<Color>();
}

Color controlFlowModel(int number) {
    int steps = 0;
    for (int value = number + 1; value != 1 && steps < 40; ++steps) {
        value = value % 2 == 0 ? value / 2 : 3 * value + 1;
    }
    const int switched[] = {11, 10, 5, -1};
    int oddSum = 0;
    for (int value = 1; value < std::min(number, 21); value += 2) {
        oddSum += value;
    }
    return {static_cast<float>(steps), static_cast<float>(switched[number % 4]), static_cast<float>(oddSum),
            static_cast<float>((number + 2) % 5 * number)};
}

} // namespace

TEST_CASE("Loops, switches, calls and arrays diverge correctly in each stage") {
    const Stage stage = GENERATE(Stage::Vertex, Stage::Fragment, Stage::Compute);
    const std::vector<Color> results = evaluate(Gpu(), stage, R"(
        int collatzSteps(int value) {
            for (int steps = 0; steps < 40; ++steps) {
                if (value == 1) { return steps; }
                value = value % 2 == 0 ? value / 2 : 3 * value + 1;
            }
            return 40;
        }
        void sumOdd(int limit, inout int sum) {
            for (int value = 0; value < limit; ++value) {
                if (value > 20) { break; }
                if (value % 2 == 0) { continue; }
                sum += value;
            }
        }
        vec4 compute(int number) {
            int switched = 0;
            switch (number % 4) {
            case 0: switched += 1;
            case 1: switched += 10; break;
            case 2: switched = 5; break;
            default: switched = -1;
            }
            int sum = 0;
            sumOdd(number, sum);
            int table[5];
            for (int slot = 0; slot < 5; ++slot) { table[slot] = slot * number; }
            return vec4(collatzSteps(number + 1), switched, sum, table[(number + 2) % 5]);
        })",
                                                37);
    for (int number = 0; number < 37; ++number) {
        CAPTURE(stage, number);
        CHECK(results[number] == controlFlowModel(number));
    }
}

TEST_CASE("GLSL.std.450 functions agree with the C library's in each stage") {
    const Stage stage = GENERATE(Stage::Vertex, Stage::Fragment, Stage::Compute);
    const std::vector<Color> results = evaluate(Gpu(), stage, R"(
        vec4 compute(int number) {
            float x = (number + 1) / 8.0;
            return vec4(sin(x) + atan(x, 2), exp(-x) + log(x), pow(x, 1.5) + inversesqrt(x),
                        length(vec2(x, 2)) + clamp(floor(x), 1, 2) + determinant(mat2(x, 1, 2, 3)));
        })",
                                                24);
    for (int number = 0; number < 24; ++number) {
        CAPTURE(stage, number);
        const double x = (number + 1) / 8.0;
        const double expected[] = {std::sin(x) + std::atan2(x, 2), std::exp(-x) + std::log(x),
                                   std::pow(x, 1.5) + 1 / std::sqrt(x),
                                   std::hypot(x, 2) + std::clamp(std::floor(x), 1.0, 2.0) + 3 * x - 2};
        for (size_t component = 0; component < 4; ++component) {
            CHECK(results[number][component] == Approx(expected[component]).margin(1e-3));
        }
    }
}

TEST_CASE("Every invocation of a three-dimensional dispatch runs once, direct or indirect") {
    const Gpu gpu;
    const Buffer marks(gpu, sizeof(uint32_t) * 10 * 9 * 8);
    const Buffer groups(gpu, Words{99, 2, 3, 4});
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const VkDescriptorSet set = layout.createSet({marks});
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(local_size_x = 5, local_size_y = 3, local_size_z = 2) in;
        layout(binding = 0) buffer Marks { uint marks[]; };
        void main() {
            uvec3 id = gl_GlobalInvocationID;
            uvec3 size = gl_NumWorkGroups * gl_WorkGroupSize;
            uint place = (id.z * size.y + id.y) * size.x + id.x;
            atomicAdd(marks[place], place + 1);
        })"));
    const bool indirect = GENERATE(false, true);
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        if (indirect) {
            vkCmdDispatchIndirect(commands, groups, 4);
        } else {
            vkCmdDispatch(commands, 2, 3, 4);
        }
    });
    CHECK(marks.read<uint32_t>() == sequence<uint32_t>(10 * 9 * 8, 1));
}

TEST_CASE("Barriers in a loop order the shared memory of a workgroup") {
    const Gpu gpu;
    const Buffer numbers(gpu, sequence<uint32_t>(300));
    dispatch(gpu, R"(
        layout(local_size_x = 100) in;
        layout(binding = 0) buffer Numbers { uint numbers[]; };
        shared uint sums[100];
        void main() {
            uint self = gl_LocalInvocationIndex;
            sums[self] = numbers[gl_GlobalInvocationID.x];
            for (uint reach = 1; reach < 100; reach *= 2) {
                barrier();
                uint earlier = self >= reach ? sums[self - reach] : 0;
                barrier();
                sums[self] += earlier;
            }
            numbers[gl_GlobalInvocationID.x] = sums[self];
        })",
             {numbers}, {3, 1, 1});
    Words prefixSums;
    for (uint32_t number = 0; number < 300; ++number) {
        prefixSums.push_back(number + (number % 100 == 0 ? 0 : prefixSums.back()));
    }
    CHECK(numbers.read<uint32_t>() == prefixSums);
}

} // namespace scoria::test
