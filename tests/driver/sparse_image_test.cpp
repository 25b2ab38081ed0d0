// Images that are partly resident.
#include "support/gpu.hpp"

namespace scoria::test {
namespace {

/// An image of 2 × 2 tiles of the standard shape, and memory for two tiles.
struct Tiles {
    static constexpr uint32_t kSide = 128;
    static constexpr VkDeviceSize kBytes = VkDeviceSize{4} * kSide * kSide;
    static constexpr uint32_t kAbsent = UINT32_MAX;
    static constexpr VkImageSubresourceRange kRange{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

    Tiles() {
        image = gpu.create(vkCreateImage, vkDestroyImage,
                           {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT |
                                     VK_IMAGE_CREATE_SPARSE_ALIASED_BIT,
                            .imageType = VK_IMAGE_TYPE_2D,
                            .format = VK_FORMAT_R32_UINT,
                            .extent = {2 * kSide, 2 * kSide, 1},
                            .mipLevels = 1,
                            .arrayLayers = 1,
                            .samples = VK_SAMPLE_COUNT_1_BIT,
                            .usage = kTextureUsage});
        VkMemoryRequirements needs;
        vkGetImageMemoryRequirements(gpu, image, &needs);
        uint32_t one = 1;
        VkSparseImageMemoryRequirements sparse{};
        vkGetImageSparseMemoryRequirements(gpu, image, &one, &sparse);
        REQUIRE(sparse.formatProperties.imageGranularity.width == kSide);
        REQUIRE(sparse.formatProperties.imageGranularity.height == kSide);
        needs.size = 2 * kBytes;
        memory = gpu.allocate(needs);
        view = gpu.create(vkCreateImageView, vkDestroyImageView,
                          {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                           .image = image,
                           .viewType = VK_IMAGE_VIEW_TYPE_2D,
                           .format = VK_FORMAT_R32_UINT,
                           .subresourceRange = kRange});
        gpu.run([&](VkCommandBuffer commands) {
            const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                              .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                              .image = image,
                                              .subresourceRange = kRange};
            vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                                 nullptr, 0, nullptr, 1, &change);
        });
    }

    static VkOffset3D cornerOf(int tile) { return {tile % 2 * int{kSide}, tile / 2 * int{kSide}, 0}; }

    /// With no block, it unbinds the tile.
    void bind(int tile, std::optional<uint32_t> block) const {
        const VkSparseImageMemoryBind one{{VK_IMAGE_ASPECT_COLOR_BIT},
                                          cornerOf(tile),
                                          {kSide, kSide, 1},
                                          block ? VkDeviceMemory{memory} : VK_NULL_HANDLE,
                                          block.value_or(0) * kBytes};
        const VkSparseImageMemoryBindInfo binds{image, 1, &one};
        const VkBindSparseInfo info{
            .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .imageBindCount = 1, .pImageBinds = &binds};
        check(vkQueueBindSparse(gpu.queue(), 1, &info, VK_NULL_HANDLE), "bind a tile");
        check(vkQueueWaitIdle(gpu.queue()), "wait");
    }

    /// Its texels count up from `first`, row by row.
    void fill(int tile, uint32_t first) const {
        const Buffer texels(gpu, sequence(size_t{kSide} * kSide, first));
        const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                       .imageOffset = cornerOf(tile),
                                       .imageExtent = {kSide, kSide, 1}};
        gpu.run([&](VkCommandBuffer commands) {
            vkCmdCopyBufferToImage(commands, texels, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        });
    }

    /// For each tile, what `fill` must have been given, going by one texel. It is kAbsent if that is not resident.
    std::vector<uint32_t> probe() {
        Resource texture(results);
        texture.image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL};
        const VkDescriptorSet set = layout.createSet({results, texture});
        gpu.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return results.read<uint32_t>();
    }

    Gpu gpu;
    Owned<VkDeviceMemory> memory;
    Owned<VkImage> image;
    Owned<VkImageView> view;
    Owned<VkSampler> sampler = createSampler(gpu, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST});
    Buffer results{gpu, 4 * sizeof(uint32_t)};
    Layout layout{gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}};
    Pipeline pipeline{gpu, layout, computeShader(R"(
        #extension GL_ARB_sparse_texture2 : require
        layout(local_size_x = 2, local_size_y = 2) in;
        layout(binding = 0) buffer Results { uint results[]; };
        layout(binding = 1) uniform usampler2D tiles;
        void main() {
            // These four texels meet in the middle of the image.
            ivec2 place = 127 + ivec2(gl_LocalInvocationID);
            uvec4 texel;
            bool isResident = sparseTexelsResidentARB(sparseTextureLodARB(tiles, (place + 0.5) / 256, 0, texel));
            results[gl_LocalInvocationIndex] = isResident ? texel.r - place.y % 128 * 128 - place.x % 128 : ~0u;
        })")};
};

} // namespace

TEST_CASE_METHOD(Tiles, "A shader learns which tiles are resident, and contents move with their memory", "[memory]") {
    CHECK(probe() == std::vector(4, kAbsent));
    bind(0, 1);
    bind(3, 0);
    fill(0, 100'000);
    fill(3, 300'000);
    CHECK(probe() == std::vector{100'000U, kAbsent, kAbsent, 300'000U});
    bind(0, std::nullopt);
    bind(2, 1);
    CHECK(probe() == std::vector{kAbsent, kAbsent, 100'000U, 300'000U});
}

TEST_CASE_METHOD(Tiles, "Tiles that share memory see each other's writes", "[memory]") {
    bind(1, 0);
    bind(2, 0);
    fill(1, 100'000);
    CHECK(probe() == std::vector{kAbsent, 100'000U, 100'000U, kAbsent});
    fill(2, 200'000);
    CHECK(probe() == std::vector{kAbsent, 200'000U, 200'000U, kAbsent});
}

} // namespace scoria::test
