// Derivatives in compute shaders, the shader clock, and the minimum and maximum of floats as atomics.
#include "support/probe.hpp"

#include <chrono>

namespace scoria::test {
namespace {

/// Debian 12's validation layer does not know the extension, and its glslang writes the earlier one's name.
Gpu deviceWithDerivatives() {
    return Gpu({.validate = false,
                .extensions = {{VK_KHR_COMPUTE_SHADER_DERIVATIVES_EXTENSION_NAME,
                                VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR{
                                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR, nullptr,
                                    VK_TRUE, VK_TRUE}}}});
}

} // namespace

TEST_CASE("Compute derivatives span 2x2 invocations, which keep their numbers", "[shader-extensions]") {
    const Gpu gpu = deviceWithDerivatives();
    constexpr uint32_t kInvocations = 6 * 4 * 3;
    const Buffer results(gpu, std::vector<float>(size_t{2} * kInvocations * 4));
    dispatch(gpu, R"(
        #extension GL_NV_compute_shader_derivatives : require
        layout(derivative_group_quadsNV, local_size_x = 6, local_size_y = 4, local_size_z = 3) in;
        layout(binding = 0) buffer Results { vec4 results[]; };
        void main() {
            vec3 place = vec3(gl_GlobalInvocationID);
            float product = place.x * place.y;
            results[gl_WorkGroupID.x * 72 + gl_LocalInvocationIndex] =
                vec4(dFdxFine(product), dFdyFine(product), place.z, dot(vec3(gl_LocalInvocationID), vec3(1, 6, 24)));
        })",
             {results}, {2, 1, 1});
    std::vector<float> expected;
    for (uint32_t own = 0; own < 2 * kInvocations; ++own) {
        const uint32_t index = own % kInvocations;
        for (const uint32_t value : {index / 6 % 4, own / kInvocations * 6 + index % 6, index / 24, index}) {
            expected.push_back(static_cast<float>(value));
        }
    }
    CHECK(results.read<float>() == expected);
}

TEST_CASE("Four invocations in a row choose a level of detail together", "[shader-extensions]") {
    const Gpu gpu = deviceWithDerivatives();
    Image texture(gpu, {{4, 4}, VK_FORMAT_R32_SFLOAT, kTextureUsage, 3});
    for (uint32_t level = 0; level < 3; ++level) {
        texture.upload({gpu, std::vector(16, static_cast<float>(level))}, level);
    }
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        #extension GL_NV_compute_shader_derivatives : require
        layout(derivative_group_linearNV, local_size_x = 12) in;
        layout(binding = 0) uniform sampler2D levels;
        layout(binding = 1) buffer Results { float results[]; };
        void main() {
            uint own = gl_LocalInvocationIndex;
            results[own] = texture(levels, vec2(own % 2, own / 2 % 2) * (1 << own / 4) / 4).x;
        })"));
    const Owned<VkSampler> sampler = createSampler(gpu);
    const Buffer results(gpu, std::vector<float>(12));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({{texture, sampler}, results}), VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(results.read<float>() == std::vector<float>{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2});
}

TEST_CASE("Each read of the shader clock gives the host's monotonic time then", "[shader-extensions][scoria]") {
    const Gpu gpu({.extensions = {
                       {VK_KHR_SHADER_CLOCK_EXTENSION_NAME,
                        VkPhysicalDeviceShaderClockFeaturesKHR{
                            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_CLOCK_FEATURES_KHR, nullptr, VK_TRUE, VK_TRUE}}}});
    const auto now = [] {
        return static_cast<uint64_t>(
            std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count());
    };
    const Buffer buffer(gpu, std::vector<uint64_t>(1000));
    const uint64_t before = now();
    dispatch(gpu, R"(
        #extension GL_ARB_gpu_shader_int64 : require
        #extension GL_ARB_shader_clock : require
        #extension GL_EXT_shader_realtime_clock : require
        layout(binding = 0) buffer Times { uint64_t times[]; };
        void main() {
            for (int i = 0; i < times.length(); i += 2) {
                times[i] = clockARB();
                times[i + 1] = packUint2x32(clockRealtime2x32EXT());
            }
        })",
             {buffer});
    const std::vector<uint64_t> times = buffer.read<uint64_t>();
    CHECK(std::is_sorted(times.begin(), times.end()));
    CHECK(before <= times.front());
    CHECK(times[0] < times[998]);
    CHECK(times.back() <= now());
}

TEST_CASE("Atomics find the least and the greatest of many floats", "[shader-extensions]") {
    const Gpu gpu({.extensions = {VK_EXT_SHADER_ATOMIC_FLOAT_EXTENSION_NAME,
                                  {VK_EXT_SHADER_ATOMIC_FLOAT_2_EXTENSION_NAME,
                                   VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT{
                                       .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_2_FEATURES_EXT,
                                       .shaderBufferFloat32AtomicMinMax = VK_TRUE}}}});
    const Buffer extremes(gpu, std::vector<float>{5, -1000});
    dispatch(gpu, R"(
        #extension GL_EXT_shader_atomic_float2 : require
        layout(local_size_x = 20) in;
        layout(binding = 0) buffer Extremes { float least; float greatest; };
        void main() {
            float value = float(gl_GlobalInvocationID.x * 37 % 200) - 220.5;
            atomicMin(least, value);
            atomicMax(greatest, value);
        })",
             {extremes}, {10, 1, 1});
    CHECK(extremes.read<float>() == std::vector<float>{-220.5F, -21.5F});
}

} // namespace scoria::test
