// Binds and copies that do not fit their memory are refused, and write nothing.
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

constexpr VkImageSubresourceLayers kTopLevel = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkResult kRefused = VK_ERROR_VALIDATION_FAILED_EXT;

/// A buffer of four words at the start of a larger allocation, so that an overrun shows and does no harm.
struct Fenced {
    Fenced() {
        const VkMemoryAllocateFlagsInfo flags = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                                 VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
        memory = gpu.allocate({256, 1, 1}, &flags);
        buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer,
                            {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 16,
                             VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                 VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
        check(vkBindBufferMemory(gpu, buffer, memory, 0), "bind a buffer");
        check(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&words)), "map memory");
        const VkBufferDeviceAddressInfo info = {VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
        address = vkGetBufferDeviceAddress(gpu, &info);
    }

    /// `record` takes the number of words to use: four must work, and five must not.
    void checkLimit(const std::function<void(VkCommandBuffer, uint32_t)>& record) const {
        gpu.run([&](VkCommandBuffer commands) { record(commands, 4); });
        CHECK(messages.list().empty());
        CHECK_THROWS(gpu.run([&](VkCommandBuffer commands) { record(commands, 5); }));
        CHECK_THAT(messages.list().empty() ? "" : messages.list()[0], Catch::Contains("20 bytes"));
        CHECK(words[4] == 0);
    }

    Gpu gpu{{.api = Api::Recent, .validate = false, .extensions = {VK_KHR_COPY_MEMORY_INDIRECT_EXTENSION_NAME}}};
    DriverMessages messages{gpu};
    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> buffer;
    uint32_t* words = nullptr;
    VkDeviceAddress address = 0;
};

} // namespace

TEST_CASE_METHOD(Fenced, "An image is bound only to memory that holds it, and each bind has its status", "[scoria]") {
    const VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                    nullptr,
                                    0,
                                    VK_IMAGE_TYPE_2D,
                                    VK_FORMAT_R32_UINT,
                                    {64, 64, 1},
                                    1,
                                    1,
                                    VK_SAMPLE_COUNT_1_BIT,
                                    VK_IMAGE_TILING_OPTIMAL,
                                    kTransferUsage};
    const Owned<VkImage> first = gpu.create(vkCreateImage, vkDestroyImage, info);
    const Owned<VkImage> second = gpu.create(vkCreateImage, vkDestroyImage, info);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu, first, &needs);
    const Owned<VkDeviceMemory> exact = gpu.allocate(needs);
    CHECK(vkBindImageMemory(gpu, first, memory, 0) == kRefused);
    CHECK(vkBindImageMemory(gpu, first, exact, 0 - needs.alignment) == kRefused);

    std::array results = {VK_INCOMPLETE, VK_INCOMPLETE};
    const VkBindMemoryStatus statuses[] = {{VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, results.data()},
                                           {VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &results[1]}};
    const VkBindImageMemoryInfo binds[] = {
        {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &statuses[0], first, exact, needs.alignment},
        {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &statuses[1], second, exact, 0}};
    CHECK(vkBindImageMemory2(gpu, 2, binds) == kRefused);
    CHECK(results == std::array{kRefused, VK_SUCCESS});

    void* mapped = nullptr;
    CHECK(vkMapMemory(gpu, exact, needs.size + 4, VK_WHOLE_SIZE, 0, &mapped) == kRefused);
}

TEST_CASE_METHOD(Fenced, "Query results go only where there is room for them", "[scoria]") {
    const Owned<VkQueryPool> pool =
        gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                   {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 5});
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, pool, 0, 5);
        for (uint32_t query = 0; query < 5; ++query) {
            vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, query);
        }
    });
    SECTION("to a buffer") {
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            vkCmdCopyQueryPoolResults(commands, pool, 0, count, buffer, 0, 4, 0);
        });
    }
    SECTION("to an address") {
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            const VkStridedDeviceAddressRangeKHR range = {address, 16, 4};
            gpu.function<PFN_vkCmdCopyQueryPoolResultsToMemoryKHR>("vkCmdCopyQueryPoolResultsToMemoryKHR")(
                commands, pool, 0, count, &range, 0, 0);
        });
    }
    SECTION("to the host") {
        constexpr VkQueryResultFlags kWide = VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
        CHECK(vkGetQueryPoolResults(gpu, pool, 0, 2, 39, words, 24, kWide) == kRefused);
        CHECK(words[8] == 0);
        CHECK(vkGetQueryPoolResults(gpu, pool, 0, 2, 40, words, 24, kWide) == VK_SUCCESS);
        CHECK(words[8] == 1);
    }
}

TEST_CASE_METHOD(Fenced, "A transfer by device address stays within a buffer", "[scoria]") {
    Image image(gpu, {{1, 5}, VK_FORMAT_R32_UINT, kTextureUsage});
    const Buffer source(gpu, sequence<uint32_t>(5, 1));
    image.upload(source);
    gpu.run([&](VkCommandBuffer commands) { image.transition(commands, VK_IMAGE_LAYOUT_GENERAL); });
    const auto rangeOf = [](VkDeviceAddress start, uint64_t count) {
        return VkDeviceAddressRangeKHR{start, 4 * count};
    };
    SECTION("with an image") {
        const char* command = GENERATE("vkCmdCopyImageToMemoryKHR", "vkCmdCopyMemoryToImageKHR");
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            const VkDeviceMemoryImageCopyKHR region = {.sType = VK_STRUCTURE_TYPE_DEVICE_MEMORY_IMAGE_COPY_KHR,
                                                       .addressRange = rangeOf(address, 4),
                                                       .imageSubresource = kTopLevel,
                                                       .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                       .imageExtent = {1, count, 1}};
            const VkCopyDeviceMemoryImageInfoKHR info = {VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_IMAGE_INFO_KHR, nullptr,
                                                         image, 1, &region};
            gpu.function<PFN_vkCmdCopyImageToMemoryKHR>(command)(commands, &info);
        });
    }
    SECTION("a copy") {
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            const VkDeviceMemoryCopyKHR region = {.sType = VK_STRUCTURE_TYPE_DEVICE_MEMORY_COPY_KHR,
                                                  .srcRange = rangeOf(source.address(), count),
                                                  .dstRange = rangeOf(address, count)};
            const VkCopyDeviceMemoryInfoKHR info = {VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_INFO_KHR, nullptr, 1, &region};
            gpu.function<PFN_vkCmdCopyMemoryKHR>("vkCmdCopyMemoryKHR")(commands, &info);
        });
    }
    SECTION("a fill") {
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            const VkDeviceAddressRangeKHR range = rangeOf(address, count);
            gpu.function<PFN_vkCmdFillMemoryKHR>("vkCmdFillMemoryKHR")(commands, &range, 0, 7);
        });
    }
    SECTION("an update") {
        checkLimit([&](VkCommandBuffer commands, uint32_t count) {
            const VkDeviceAddressRangeKHR range = rangeOf(address, count);
            gpu.function<PFN_vkCmdUpdateMemoryKHR>("vkCmdUpdateMemoryKHR")(commands, &range, 0, range.size,
                                                                           source.as<uint32_t>().data());
        });
    }
    SECTION("an indirect copy") {
        const Buffer region(gpu, sizeof(VkCopyMemoryIndirectCommandKHR));
        checkLimit([&](VkCommandBuffer commands, uint64_t count) {
            region.as<VkCopyMemoryIndirectCommandKHR>()[0] = {source.address(), address, 4 * count};
            const VkCopyMemoryIndirectInfoKHR info = {
                .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,
                .copyCount = 1,
                .copyAddressRange = {region.address(), region.size(), region.size()}};
            gpu.function<PFN_vkCmdCopyMemoryIndirectKHR>("vkCmdCopyMemoryIndirectKHR")(commands, &info);
        });
    }
}

} // namespace scoria::test
