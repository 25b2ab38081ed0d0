// What an application may assume of the driver: its floating-point mode, its limits and its queries.
#include "support/canvas.hpp"
#include "support/observation.hpp"

#include <cfenv>

namespace scoria::test {
namespace {

// The bits of the control register that flush denormals, which standard C++ cannot set.
#if defined(__aarch64__)
constexpr auto kControl = &std::fenv_t::__fpcr;
constexpr unsigned kFlushing = 1U << 24;
#else
constexpr auto kControl = &std::fenv_t::__mxcsr;
constexpr unsigned kFlushing = 1U << 15 | 1U << 6;
#endif

/// Everything here rounds, and the shader makes denormals and divides by zero.
std::vector<Color> drawInexactly(const Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.draw(canvas.state("void main() { color = vec4(tint.r / 3, tint.g * 1e-20 * tint.b * 1e-20, sqrt(tint.b), "
                             "min(1 / floor(tint.r), 2)); }"),
                {{{-0.9F, -0.8F, 0.1F, 1}, kRed}, {{3.3F, -2.1F, 2, 3.1F}, kGreen}, {{0.3F, 1.9F, -1, 1.7F}, kBlue}});
    return canvas.color.read<Color>();
}

} // namespace

TEST_CASE("The host's floating-point mode changes no result, and is left as it was", "[scoria]") {
    constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    const std::vector<Color> expected = drawInexactly(Gpu({.validate = false}));
    const int mode = GENERATE(FE_UPWARD, FE_TOWARDZERO);
    std::fesetround(mode);
    std::fenv_t environment;
    std::fegetenv(&environment);
    environment.*kControl |= kFlushing;
    std::fesetenv(&environment);
    // Most ARM64 CPUs cannot trap.
    const int enabledTraps = feenableexcept(kTraps) != -1 ? kTraps : 0;
    const std::vector<Color> actual = drawInexactly(Gpu({.validate = false}));
    const int rounding = std::fegetround();
    const int traps = fegetexcept();
    std::fegetenv(&environment);
    const unsigned flushing = environment.*kControl & kFlushing;
    std::fesetenv(FE_DFL_ENV);
    CHECK(rounding == mode);
    CHECK(flushing == kFlushing);
    CHECK(traps == enabledTraps);
    CHECK((actual == expected));
}

TEST_CASE("Limits reach what clients assume", "[scoria]") {
    const Gpu gpu({.validate = false});
    VkPhysicalDeviceVulkan12Properties limits12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    VkPhysicalDeviceVulkan11Properties limits11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, &limits12};
    VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits11};
    vkGetPhysicalDeviceProperties2(gpu.physical(), &all);
    const VkPhysicalDeviceLimits& limits = all.properties.limits;
    for (const uint32_t descriptors :
         {limits.maxPerStageDescriptorSamplers, limits.maxPerStageDescriptorSampledImages,
          limits.maxPerStageDescriptorStorageImages, limits.maxPerStageDescriptorUniformBuffers,
          limits.maxPerStageDescriptorStorageBuffers, limits.maxPerStageResources, limits.maxDescriptorSetSampledImages,
          limits11.maxPerSetDescriptors, limits12.maxPerStageDescriptorUpdateAfterBindSampledImages,
          limits12.maxDescriptorSetUpdateAfterBindStorageBuffers, limits12.maxPerStageUpdateAfterBindResources}) {
        CHECK(descriptors >= 1U << 20);
    }
    CHECK(limits.maxBoundDescriptorSets >= 8);
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(gpu.physical(), &memory);
    CHECK(limits11.maxMemoryAllocationSize >= memory.memoryHeaps[0].size);
}

TEST_CASE("The last of 2^20 descriptors in the eighth set reaches the end of a large allocation", "[scoria]") {
    constexpr uint32_t kDescriptors = 1U << 20;
    constexpr VkDescriptorType kType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    const Gpu gpu({.validate = false});
    VkPhysicalDeviceMemoryProperties heaps;
    vkGetPhysicalDeviceMemoryProperties(gpu.physical(), &heaps);
    // Only its last page is ever touched.
    const VkDeviceSize size = std::min(VkDeviceSize{5} << 30, heaps.memoryHeaps[0].size / 2 & ~VkDeviceSize{4095});
    const auto memory = gpu.allocate({size, 1, UINT32_MAX});
    const auto buffer = gpu.create(
        vkCreateBuffer, vkDestroyBuffer,
        {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT});
    check(vkBindBufferMemory(gpu, buffer, memory, 0), "bind memory");

    const VkDescriptorSetLayoutBinding binding{0, kType, kDescriptors, VK_SHADER_STAGE_ALL};
    const auto setLayout = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                      {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
    const auto noBindings = gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                       {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO});
    std::vector<VkDescriptorSetLayout> setLayouts(7, noBindings);
    setLayouts.push_back(setLayout);
    const auto layout = gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                   {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 8, setLayouts.data()});
    const VkDescriptorPoolSize poolSize{kType, kDescriptors};
    const auto pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &poolSize});
    const VkDescriptorSetAllocateInfo allocate{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               setLayout.pointer()};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(gpu, &allocate, &set), "allocate a descriptor set");
    const VkDescriptorBufferInfo end{buffer, size - 64, 64};
    const VkWriteDescriptorSet write{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, kDescriptors - 1, 1, kType, nullptr, &end};
    vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);

    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(set = 7, binding = 0) buffer Word { uint word; } words[1 << 20];
        void main() { words[(1 << 20) - 1].word = 42; })"));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 7, 1, &set, 0, nullptr);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    void* mapped = nullptr;
    check(vkMapMemory(gpu, memory, end.offset, end.range, 0, &mapped), "map memory");
    CHECK(*static_cast<const uint32_t*>(mapped) == 42);
}

TEST_CASE("A query of any type is reset, run and read, or its pool is refused", "[scoria]") {
    // Every VkQueryType up to the mesh-shader extension's, and one that does not exist.
    const auto type = static_cast<VkQueryType>(
        GENERATE(0, 1, 2, 1000023000, 1000028004, 1000116000, 1000150000, 1000150001, 1000165000, 1000210000,
                 1000299000, 1000328000, 1000382000, 1000386000, 1000386001, 1000396000, 1000396001, 77));
    CAPTURE(type);
    const Gpu gpu({.validate = false});
    const VkQueryPoolCreateInfo info{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, 1, 0x7FF};
    VkQueryPool handle = VK_NULL_HANDLE;
    if (vkCreateQueryPool(gpu, &info, nullptr, &handle) != VK_SUCCESS) {
        CHECK((type > VK_QUERY_TYPE_TIMESTAMP && handle == VK_NULL_HANDLE));
        return;
    }
    const Owned<VkQueryPool> pool = gpu.own(handle, vkDestroyQueryPool);
    const Buffer copied(gpu, std::vector<uint64_t>(16, 9));
    std::vector<uint64_t> values(16, 9);
    constexpr VkQueryResultFlags kFlags = VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
    const auto read = [&] { return vkGetQueryPoolResults(gpu, pool, 0, 1, copied.size(), values.data(), 128, kFlags); };
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, pool, 0, 1);
        if (type == VK_QUERY_TYPE_TIMESTAMP) {
            vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
        } else {
            vkCmdBeginQuery(commands, pool, 0, 0);
            vkCmdEndQuery(commands, pool, 0);
        }
        vkCmdCopyQueryPoolResults(commands, pool, 0, 1, copied, 0, 128, kFlags | VK_QUERY_RESULT_WAIT_BIT);
    });
    CHECK(read() == VK_SUCCESS);
    CHECK(values == copied.read<uint64_t>());
    CHECK(std::count(values.begin(), values.end(), 1) == 1);
    vkResetQueryPool(gpu, pool, 0, 1);
    CHECK(read() == VK_NOT_READY);
}

TEST_CASE("The conformance version is 0 unless the setting for wgpu gives another", "[scoria]") {
    const auto major = [] {
        VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
        VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
        vkGetPhysicalDeviceProperties2(Gpu({.validate = false}).physical(), &all);
        return driver.conformanceVersion.major;
    };
    setenv("SCORIA_CONFORMANCE_VERSION", "1.4.0.0", 1);
    CHECK(major() == 1);
    unsetenv("SCORIA_CONFORMANCE_VERSION");
    CHECK(major() == 0);
}

TEST_CASE("The device is a CPU, unless SCORIA_DEVICE_TYPE says otherwise", "[scoria]") {
    const auto [name, expected] =
        GENERATE(table<std::string, VkPhysicalDeviceType>({{"", VK_PHYSICAL_DEVICE_TYPE_CPU},
                                                           {"integrated", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU},
                                                           {"discrete", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU}}));
    const Setting type("SCORIA_DEVICE_TYPE", name);
    const Gpu gpu;
    VkPhysicalDeviceProperties older;
    VkPhysicalDeviceProperties2 newer = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
    vkGetPhysicalDeviceProperties(gpu.physical(), &older);
    vkGetPhysicalDeviceProperties2(gpu.physical(), &newer);
    CHECK(older.deviceType == expected);
    CHECK(newer.properties.deviceType == expected);
}

} // namespace scoria::test
