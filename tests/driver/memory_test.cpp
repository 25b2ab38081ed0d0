// Sparse binding, zeroed memory, the memory budget, mutable descriptors and calibrated timestamps.
#include "support/queueing.hpp"

#include <ctime>

namespace scoria::test {
namespace {

/// A buffer of four blocks, and two blocks of mapped memory for it.
struct SparseRig {
    explicit SparseRig(bool validate = true) : gpu({.validate = validate}) {
        buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer,
                            {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                             .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT,
                             .size = 4 << 16,
                             .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT});
        VkMemoryRequirements requirements;
        vkGetBufferMemoryRequirements(gpu, buffer, &requirements);
        blockBytes = requirements.alignment;
        requirements.size = 2 * blockBytes;
        memory = gpu.allocate(requirements);
        check(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&words)), "map memory");
    }

    VkResult bind(const std::vector<VkSparseMemoryBind>& binds, Step wait = {}) const {
        const VkSparseBufferMemoryBindInfo bufferBinds{buffer, count(binds), binds.data()};
        const uint32_t waitCount = wait.semaphore != VK_NULL_HANDLE ? 1 : 0;
        const VkTimelineSemaphoreSubmitInfo values{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, waitCount,
                                                   &wait.value};
        const VkBindSparseInfo info{
            VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, &values, waitCount, &wait.semaphore, 1, &bufferBinds};
        return vkQueueBindSparse(gpu.queue(), 1, &info, VK_NULL_HANDLE);
    }

    /// Fills each block of the buffer with `first` plus its number, and gives the last word of each block of memory.
    std::array<uint32_t, 2> fillBlocks(uint32_t first) const {
        check(vkQueueWaitIdle(gpu.queue()), "wait");
        gpu.run([&](VkCommandBuffer commands) {
            for (uint32_t block = 0; block < 4; ++block) {
                vkCmdFillBuffer(commands, buffer, block * blockBytes, blockBytes, first + block);
            }
        });
        return {words[blockBytes / 4 - 1], words[blockBytes / 2 - 1]};
    }

    Gpu gpu;
    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> buffer;
    VkDeviceSize blockBytes = 0;
    uint32_t* words = nullptr;
};

constexpr VkExtent3D kBlocksExtent{256, 256, 1};
constexpr VkImageSubresourceRange kAllOfColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                              VK_REMAINING_ARRAY_LAYERS};

Owned<VkImage> createBc1Image(const Gpu& gpu, VkImageCreateFlags flags, VkImageLayout layout) {
    return gpu.create(vkCreateImage, vkDestroyImage,
                      {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                       .flags = flags,
                       .imageType = VK_IMAGE_TYPE_2D,
                       .format = VK_FORMAT_BC1_RGBA_UNORM_BLOCK,
                       .extent = kBlocksExtent,
                       .mipLevels = 2,
                       .arrayLayers = 1,
                       .samples = VK_SAMPLE_COUNT_1_BIT,
                       .usage = kTextureUsage,
                       .initialLayout = layout});
}

void makeGeneral(VkCommandBuffer commands, VkImage image, VkImageLayout from) {
    const VkImageMemoryBarrier transition{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                          .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                          .oldLayout = from,
                                          .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .image = image,
                                          .subresourceRange = kAllOfColor};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &transition);
}

/// How many texels of a level decode to `rgba`, whose low byte is red.
size_t countDecoded(const Gpu& gpu, VkImage image, uint32_t level, uint32_t rgba) {
    const uint32_t side = kBlocksExtent.width >> level;
    Image decoded(gpu, {.extent = {side, side}});
    gpu.run([&](VkCommandBuffer commands) {
        decoded.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        const VkOffset3D end{static_cast<int32_t>(side), static_cast<int32_t>(side), 1};
        const VkImageBlit blit{
            {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1}, {{}, end}, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {{}, end}};
        vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, decoded, VK_IMAGE_LAYOUT_GENERAL, 1, &blit,
                       VK_FILTER_NEAREST);
    });
    const std::vector<uint32_t> texels = decoded.read<uint32_t>();
    return std::count(texels.begin(), texels.end(), rgba);
}

/// A set whose binding 0 holds three mutable descriptors, and whose bindings 1 and 2 are storage buffers.
struct MutableRig {
    MutableRig() {
        constexpr VkDescriptorType kTypes[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE};
        const VkMutableDescriptorTypeListEXT list{count(kTypes), kTypes};
        const VkMutableDescriptorTypeCreateInfoEXT lists{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
                                                         nullptr, 1, &list};
        const VkDescriptorSetLayoutBinding bindings[] = {{0, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 3, VK_SHADER_STAGE_ALL},
                                                         {1, kTypes[0], 1, VK_SHADER_STAGE_ALL},
                                                         {2, kTypes[0], 1, VK_SHADER_STAGE_ALL}};
        setLayout =
            gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                       {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &lists, 0, count(bindings), bindings});
        layout = gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                            {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, setLayout.pointer()});
        const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 3}, {kTypes[0], 2}};
        pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                          {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, count(sizes), sizes});
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                               setLayout.pointer()};
        check(vkAllocateDescriptorSets(gpu, &info, &set), "allocate a set");
    }

    void write(uint32_t binding, uint32_t element, const Resource& resource) const {
        const VkDescriptorType type = resource.buffer.buffer != VK_NULL_HANDLE ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
                                                                               : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
        const VkWriteDescriptorSet info{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        nullptr,
                                        set,
                                        binding,
                                        element,
                                        1,
                                        type,
                                        &resource.image,
                                        &resource.buffer};
        vkUpdateDescriptorSets(gpu, 1, &info, 0, nullptr);
    }

    /// Each place is a binding and an element.
    void copy(std::array<uint32_t, 2> from, std::array<uint32_t, 2> to) const {
        const VkCopyDescriptorSet info{
            VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, set, from[0], from[1], set, to[0], to[1], 1};
        vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &info);
    }

    void dispatch(Spirv code) const {
        const Owned<VkShaderModule> module =
            gpu.create(vkCreateShaderModule, vkDestroyShaderModule,
                       {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()});
        const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                               .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr,
                                                         0, VK_SHADER_STAGE_COMPUTE_BIT, module, "main"},
                                               .layout = layout};
        VkPipeline handle = VK_NULL_HANDLE;
        check(vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 1, &info, nullptr, &handle), "create a pipeline");
        const Owned<VkPipeline> pipeline = gpu.own(handle, vkDestroyPipeline);
        gpu.run([&](VkCommandBuffer commands) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
            vkCmdDispatch(commands, 1, 1, 1);
        });
    }

    Gpu gpu{{.validate = false,
             .extensions = {
                 {VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME,
                  VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT{
                      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT, nullptr, VK_TRUE}}}}};
    Owned<VkDescriptorSetLayout> setLayout;
    Owned<VkPipelineLayout> layout;
    Owned<VkDescriptorPool> pool;
    VkDescriptorSet set = VK_NULL_HANDLE;
};

uint64_t nowNanoseconds(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

} // namespace

TEST_CASE("A sparse buffer's blocks follow their binds, and unbound ones take any write", "[memory]") {
    const SparseRig rig;
    const VkDeviceSize block = rig.blockBytes;
    REQUIRE(rig.bind({{3 * block, block, rig.memory, 0}, {block, block, rig.memory, block}}) == VK_SUCCESS);
    CHECK(rig.fillBlocks(10) == std::array{13U, 11U});
    REQUIRE(rig.bind({{3 * block, block}, {block, block}, {0, block, rig.memory, block}}) == VK_SUCCESS);
    CHECK(rig.fillBlocks(20) == std::array{13U, 20U});
}

TEST_CASE("A sparse bind waits for its semaphore", "[memory]") {
    const SparseRig rig;
    const Owned<VkSemaphore> filled = createSemaphore(rig.gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkSemaphore> gate = createSemaphore(rig.gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    REQUIRE(rig.bind({{0, rig.blockBytes, rig.memory, 0}}) == VK_SUCCESS);
    REQUIRE(rig.fillBlocks(1)[0] == 1);
    const Owned<VkCommandBuffer> fill =
        recordCommands(rig.gpu, [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, rig.buffer, 0, 4, 7); });
    submit(rig.gpu, {.wait = {gate, 1}, .commands = fill, .signal = {filled, 1}});
    CHECK(rig.bind({{0, rig.blockBytes, rig.memory, rig.blockBytes}}, {filled, 1}) == VK_SUCCESS);
    signalFromHost(rig.gpu, {gate, 1});
    check(vkQueueWaitIdle(rig.gpu.queue()), "wait");
    CHECK(rig.words[0] == 7);
    CHECK(rig.fillBlocks(2) == std::array{1U, 2U});
}

TEST_CASE("A bad sparse bind changes nothing, and freed memory may stay bound", "[memory][scoria]") {
    SparseRig rig(false);
    const VkDeviceSize block = rig.blockBytes;
    REQUIRE(rig.bind({{0, 2 * block, rig.memory, 0}}) == VK_SUCCESS);
    const VkSparseMemoryBind badBinds[] = {
        {4 * block, block, rig.memory, 0}, {0, 2 * block, rig.memory, block}, {100, block, rig.memory, 0}};
    for (const VkSparseMemoryBind& bad : badBinds) {
        CHECK(rig.bind({{0, block}, bad}) == VK_ERROR_VALIDATION_FAILED_EXT);
    }
    CHECK(rig.fillBlocks(1) == std::array{1U, 2U});
    rig.memory = {};
    CHECK_NOTHROW(
        rig.gpu.run([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, rig.buffer, 0, VK_WHOLE_SIZE, 1); }));
}

TEST_CASE("Ordinary memory keeps its contents and its mapping when it is bound sparsely", "[memory][scoria]") {
    SparseRig rig(false);
    const VkDeviceSize block = rig.blockBytes;
    const VkDeviceSize wordsInBlock = block / 4;
    rig.memory = rig.gpu.allocate({4 * block, 1, 1});
    check(vkMapMemory(rig.gpu, rig.memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&rig.words)), "map memory");
    std::fill_n(rig.words, 4 * wordsInBlock, 9);
    REQUIRE(rig.bind({{2 * block, block, rig.memory, block}}) == VK_SUCCESS);
    CHECK(rig.words[wordsInBlock] == 9);
    CHECK(rig.fillBlocks(1) == std::array{9U, 3U});
    REQUIRE(rig.bind({{2 * block, block}, {0, 2 * block, rig.memory, 0}}) == VK_SUCCESS);
    CHECK(rig.words[wordsInBlock] == 3);
    CHECK(rig.fillBlocks(5) == std::array{5U, 6U});
    CHECK(rig.words[2 * wordsInBlock] == 9);
}

TEST_CASE("A compressed sparse image works with its blocks bound in reverse", "[memory]") {
    const Gpu gpu;
    const Owned<VkImage> image = createBc1Image(gpu, VK_IMAGE_CREATE_SPARSE_BINDING_BIT, VK_IMAGE_LAYOUT_UNDEFINED);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu, image, &needs);
    const Owned<VkDeviceMemory> memory = gpu.allocate(needs);
    std::vector<VkSparseMemoryBind> binds;
    for (VkDeviceSize offset = 0; offset < needs.size; offset += needs.alignment) {
        binds.push_back({offset, needs.alignment, memory, needs.size - needs.alignment - offset});
    }
    const VkSparseImageOpaqueMemoryBindInfo imageBinds{image, count(binds), binds.data()};
    const VkBindSparseInfo info{
        .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .imageOpaqueBindCount = 1, .pImageOpaqueBinds = &imageBinds};
    const Owned<VkFence> bound = createFence(gpu);
    REQUIRE(vkQueueBindSparse(gpu.queue(), 1, &info, bound) == VK_SUCCESS);
    REQUIRE(waitFor(gpu, bound) == VK_SUCCESS);

    const Buffer redBlocks(gpu, std::vector<uint64_t>(size_t{64} * 64, 0xF800));
    gpu.run([&](VkCommandBuffer commands) {
        makeGeneral(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
        const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                       .imageExtent = kBlocksExtent};
        vkCmdCopyBufferToImage(commands, redBlocks, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    });
    CHECK(countDecoded(gpu, image, 0, 0xFF0000FF) == size_t{256} * 256);
}

TEST_CASE("A compressed image in zeroed memory holds what blocks of zeros decode to", "[memory]") {
    const Gpu gpu({.validate = false,
                   .extensions = {{VK_EXT_ZERO_INITIALIZE_DEVICE_MEMORY_EXTENSION_NAME,
                                   VkPhysicalDeviceZeroInitializeDeviceMemoryFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ZERO_INITIALIZE_DEVICE_MEMORY_FEATURES_EXT,
                                       nullptr, VK_TRUE}}}});
    const Owned<VkImage> image = createBc1Image(gpu, 0, VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu, image, &needs);
    const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                          VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT};
    const Owned<VkDeviceMemory> memory = gpu.allocate(needs, &flags);
    check(vkBindImageMemory(gpu, image, memory, 0), "bind an image");
    gpu.run([&](VkCommandBuffer commands) { makeGeneral(commands, image, VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT); });
    constexpr uint32_t kOpaqueBlack = 0xFF000000;
    CHECK(countDecoded(gpu, image, 0, kOpaqueBlack) == size_t{256} * 256);
    CHECK(countDecoded(gpu, image, 1, kOpaqueBlack) == size_t{128} * 128);
}

TEST_CASE("The heap's usage follows allocations of any priority, within its budget", "[memory][scoria]") {
    const Gpu gpu({.extensions = {VK_EXT_MEMORY_BUDGET_EXTENSION_NAME,
                                  VK_EXT_MEMORY_PRIORITY_EXTENSION_NAME,
                                  {VK_EXT_PAGEABLE_DEVICE_LOCAL_MEMORY_EXTENSION_NAME,
                                   VkPhysicalDevicePageableDeviceLocalMemoryFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PAGEABLE_DEVICE_LOCAL_MEMORY_FEATURES_EXT,
                                       nullptr, VK_TRUE}}}});
    const auto usage = [&] {
        VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
        VkPhysicalDeviceMemoryProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
        vkGetPhysicalDeviceMemoryProperties2(gpu.physical(), &properties);
        CHECK(budget.heapBudget[0] > budget.heapUsage[0]);
        CHECK(budget.heapBudget[0] <= properties.memoryProperties.memoryHeaps[0].size);
        return budget.heapUsage[0];
    };
    const VkDeviceSize before = usage();
    Owned<VkDeviceMemory> memory = gpu.allocate({1 << 20, 1, 1});
    gpu.function<PFN_vkSetDeviceMemoryPriorityEXT>("vkSetDeviceMemoryPriorityEXT")(gpu, memory, 0);
    CHECK(usage() == before + (1 << 20));
    memory = {};
    CHECK(usage() == before);
}

TEST_CASE("A mutable descriptor is what was last written or copied to it, and null as anything else",
          "[memory][scoria]") {
    const MutableRig rig;
    const Buffer five(rig.gpu, std::vector{5U});
    const Buffer results(rig.gpu, 6 * sizeof(uint32_t));
    Image image(rig.gpu, {.extent = {9, 1}, .format = VK_FORMAT_R32_UINT, .usage = VK_IMAGE_USAGE_STORAGE_BIT});
    rig.gpu.run([&](VkCommandBuffer commands) { image.transition(commands, VK_IMAGE_LAYOUT_GENERAL); });
    rig.write(0, 0, results);
    rig.copy({0, 0}, {2, 0});
    rig.write(0, 0, image);
    rig.copy({0, 0}, {0, 1});
    rig.copy({0, 0}, {0, 2});
    rig.write(1, 0, five);
    rig.copy({1, 0}, {0, 1});
    rig.dispatch(computeShader(R"(
        layout(binding = 0) buffer Source { uint value; } sources[3];
        layout(binding = 0, r32ui) uniform uimage2D images[3];
        layout(binding = 2) buffer Results { uint results[]; };
        void main() {
            for (int index = 0; index < 3; ++index) {
                results[index] = sources[index].value;
                results[3 + index] = imageSize(images[index]).x;
            }
        })"));
    CHECK(results.read<uint32_t>() == std::vector{0U, 5U, 0U, 9U, 0U, 9U});
}

TEST_CASE("Calibrated timestamps bracket a timestamp query, and agree with the host's clocks", "[memory][scoria]") {
    const Gpu gpu({.extensions = {VK_EXT_CALIBRATED_TIMESTAMPS_EXTENSION_NAME}});
    const auto calibrated = [&](VkTimeDomainEXT domain) {
        const VkCalibratedTimestampInfoEXT info{VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT, nullptr, domain};
        uint64_t time = 0;
        uint64_t deviation = 0;
        check(gpu.function<PFN_vkGetCalibratedTimestampsEXT>("vkGetCalibratedTimestampsEXT")(gpu, 1, &info, &time,
                                                                                             &deviation),
              "read a clock");
        return time;
    };
    const Owned<VkQueryPool> pool =
        gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                   {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
    std::vector times{nowNanoseconds(CLOCK_MONOTONIC), calibrated(VK_TIME_DOMAIN_DEVICE_EXT)};
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, pool, 0, 1);
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 0);
    });
    check(vkGetQueryPoolResults(gpu, pool, 0, 1, 8, &times.emplace_back(), 8, VK_QUERY_RESULT_64_BIT), "read a query");
    times.insert(times.end(), {calibrated(VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT), nowNanoseconds(CLOCK_MONOTONIC)});
    CHECK(std::is_sorted(times.begin(), times.end()));
    times = {nowNanoseconds(CLOCK_MONOTONIC_RAW), calibrated(VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT),
             nowNanoseconds(CLOCK_MONOTONIC_RAW)};
    CHECK(std::is_sorted(times.begin(), times.end()));
}

} // namespace scoria::test
