// Where shaders keep things: local, constant and shared arrays, buffers, and the numbering of invocations.
#include "support/gpu.hpp"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

const std::string kWords = "layout(binding = 0) buffer Words { uint words[]; };\n";

Words transform(const std::string& glsl, const Words& input, VkExtent3D groups = {1, 1, 1}) {
    const Gpu gpu;
    const Buffer buffer(gpu, input);
    dispatch(gpu, glsl, {buffer}, groups);
    return buffer.read<uint32_t>();
}

} // namespace

TEST_CASE("Local and constant arrays of each size take a different index in each invocation") {
    const uint32_t size = GENERATE(3, 16, 17, 300);
    std::string squares = "0";
    for (uint32_t i = 1; i < size; ++i) {
        squares += ", " + std::to_string(i * i);
    }
    const Words results = transform(kWords + "const uint kSize = " + std::to_string(size) +
                                        "; const uint kSquares[] = {" + squares + R"(};
        layout(local_size_x = 20) in;
        void main() {
            uint own = gl_LocalInvocationIndex;
            uint values[kSize];
            for (uint i = 0; i < kSize; ++i) { values[i] = i + own; }
            values[own % kSize] += 1000;
            words[own] = values[own * 7 % kSize] + kSquares[own * 5 % kSize];
        })",
                                    Words(20));
    for (uint32_t own = 0; own < results.size(); ++own) {
        const uint32_t index = own * 7 % size;
        CHECK(results[own] == index + own + (index == own % size ? 1000 : 0) + (own * 5 % size) * (own * 5 % size));
    }
}

TEST_CASE("What was never stored in a large local array reads as zero, in whatever order the rest is", "[scoria]") {
    const Words results = transform(kWords + R"(
        layout(local_size_x = 20) in;
        void main() {
            uint own = gl_GlobalInvocationID.x;
            uint values[500];
            for (uint i = 0; i < own % 5; ++i) { values[(own * 31 + i * i * 97) % 500] = i + 1; }
            if (own % 3 == 0) { values[0] += 100; }
            for (uint i = 0; i < 500; ++i) { words[own] += values[i] * (i + 1); }
        })",
                                    Words(400), {20, 1, 1});
    Words expected;
    for (uint32_t own = 0; own < results.size(); ++own) {
        expected.push_back(own % 3 == 0 ? 100 : 0);
        for (uint32_t i = 0; i < own % 5; ++i) {
            expected.back() += (i + 1) * ((own * 31 + i * i * 97) % 500 + 1);
        }
    }
    CHECK(results == expected);
}

TEST_CASE("A histogram by atomics adds to what was there, whether or not the shader looks at the counts") {
    const std::string count =
        GENERATE("atomicAdd(words[bin], own % 3);", "if (atomicAdd(words[bin], own % 3) > 1u << 30) { words[0] = 0; }",
                 "atomicAdd(words[bin], own % 3); atomicMax(words[bin], 5);");
    Words expected = sequence<uint32_t>(50, 5);
    const Words results = transform(kWords + "layout(local_size_x = 64) in; void main() {" +
                                        "uint own = gl_GlobalInvocationID.x, bin = own * own % 50;" + count + "}",
                                    expected, {300, 1, 1});
    for (uint32_t own = 0; own < 300 * 64; ++own) {
        expected[own * own % 50] += own % 3;
    }
    CHECK(results == expected);
}

TEST_CASE("No index leaves its local array, shared array or buffer", "[scoria]") {
    const Words wild = {40, 41, 100000, 0x1FFFFFFF, 0x7FFFFFFF, 0xFFFFFFFF, 0xFFFFFF00};
    CHECK(transform(kWords + R"(
        layout(local_size_x = 7) in;
        shared uint before[40], tile[40], after[40];
        void main() {
            uint own = gl_LocalInvocationIndex;
            uint wild = words[own];
            uint small[4], large[40], neighbour[40];
            for (uint i = 0; i < 40; ++i) { neighbour[i] = 1; before[i] = 1; after[i] = 1; }
            barrier();
            small[wild] = 5;
            large[wild] = 5;
            tile[wild] = 5;
            words[wild] = 5;
            barrier();
            uint sum = small[wild] + large[wild] + tile[wild] + words[wild];
            for (uint i = 0; i < 40; ++i) { sum += neighbour[i] + before[i] + after[i]; }
            words[own] = sum;
        })",
                    wild) == Words(wild.size(), 130));
}

TEST_CASE("Workgroups of any shape number their invocations, however they share batches") {
    const VkExtent3D size = GENERATE(VkExtent3D{1, 1, 1}, VkExtent3D{3, 2, 1}, VkExtent3D{8, 8, 1},
                                     VkExtent3D{32, 2, 2}, VkExtent3D{16, 1, 1}, VkExtent3D{5, 1, 7});
    const std::string barrier = GENERATE("", "barrier();");
    const uint32_t groupSize = size.width * size.height * size.depth;
    const Words results = transform(kWords + "layout(local_size_x = " + std::to_string(size.width) +
                                        ", local_size_y = " + std::to_string(size.height) + ", local_size_z = " +
                                        std::to_string(size.depth) + ") in; void main() {" + barrier + R"(
            uvec3 size = gl_WorkGroupSize;
            uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
            uvec3 id = gl_GlobalInvocationID;
            words[group * size.x * size.y * size.z + gl_LocalInvocationIndex] += id.x | id.y << 12 | id.z << 24;
        })",
                                    Words(groupSize * 37 * 2), {37, 2, 1});
    Words expected;
    for (uint32_t i = 0; i < results.size(); ++i) {
        const uint32_t group = i / groupSize;
        const uint32_t x = group % 37 * size.width + i % size.width;
        const uint32_t y = group / 37 * size.height + i / size.width % size.height;
        expected.push_back(x | y << 12 | (i % groupSize / size.width / size.height) << 24);
    }
    CHECK(results == expected);
}

TEST_CASE("Subgroup operations see only the lanes of their own branch", "[scoria]") {
    const Words results = transform("#extension GL_KHR_shader_subgroup_arithmetic : require\n" + kWords + R"(
        layout(local_size_x = 6) in;
        void main() {
            uint own = gl_LocalInvocationIndex;
            uint part = own % 2 == 0 ? subgroupAdd(words[own]) : subgroupExclusiveAdd(words[own]);
            words[own] = part + 100 * subgroupMax(own);
        })",
                                    {1, 2, 4, 8, 16, 32});
    CHECK(results == Words{521, 500, 521, 502, 521, 510});
}

} // namespace scoria::test
