// Limits that lie far above what Vulkan requires really can be used.
#include "support/canvas.hpp"

namespace scoria::test {

TEST_CASE("A 3D image may be 4,096 texels deep", "[limits]") {
    constexpr uint32_t kDepth = 4096;
    const Gpu gpu;
    Image image(gpu, {.extent = {1, 1},
                      .format = VK_FORMAT_R32_UINT,
                      .usage = kTextureUsage,
                      .type = VK_IMAGE_VIEW_TYPE_3D,
                      .depth = kDepth});
    const Owned<VkSampler> sampler = createSampler(gpu, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST});
    const Buffer result(gpu, sizeof(uint32_t));
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER});
    const VkDescriptorSet set = layout.createSet({result, {image, sampler}});
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(binding = 0) buffer Result { uint result; };
        layout(binding = 1) uniform usampler3D volume;
        void main() { result = textureLod(volume, vec3(0.5, 0.5, 4094.5 / 4096), 0).r; })"));
    const auto sample = [&] {
        gpu.run([&](VkCommandBuffer commands) {
            image.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
            pipeline.bind(commands);
            layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return result.as<uint32_t>()[0];
    };
    image.upload(Buffer(gpu, sequence<uint32_t>(kDepth)));
    CHECK(sample() == 4094);
    gpu.run([&](VkCommandBuffer commands) {
        const VkClearColorValue seven{.uint32 = {7}};
        const VkImageSubresourceRange range = image.range();
        image.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &seven, 1, &range);
    });
    CHECK(sample() == 7);
}

TEST_CASE("A set may have a thousand dynamic buffers", "[limits]") {
    constexpr uint32_t kCount = 1000;
    const Gpu gpu;
    const Buffer words(gpu, sequence<uint32_t>(size_t{4} * kCount));
    const Buffer result(gpu, sizeof(uint32_t));
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC}, kCount);
    std::vector<Resource> resources{result};
    std::vector<uint32_t> offsets;
    for (uint32_t number = 0; number < kCount; ++number) {
        resources.emplace_back(words, 0, sizeof(uint32_t));
        offsets.push_back(16 * number);
    }
    const VkDescriptorSet set = layout.createSet(resources);
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(binding = 0) buffer Result { uint result; };
        layout(binding = 1) buffer Part { uint word; } parts[1000];
        void main() { result = parts[999].word; })"));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, kCount, offsets.data());
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(result.as<uint32_t>()[0] == 4 * 999);
}

TEST_CASE("An inline uniform block may have a mebibyte", "[limits]") {
    const std::vector<uint32_t> words = sequence<uint32_t>(1 << 18);
    const uint32_t sizeBytes = 4 * count(words);
    const Gpu gpu;
    const Buffer result(gpu, sizeof(uint32_t));
    const Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK}, sizeBytes);
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1},
                                          {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, sizeBytes}};
    const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 1};
    const auto pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, &blocks, 0, 1, 2, sizes});
    VkDescriptorSetLayout setLayout = layout.setLayout();
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                                 &setLayout};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(gpu, &allocation, &set), "allocate a set");
    const Resource target(result);
    const VkWriteDescriptorSetInlineUniformBlock data{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                                                      nullptr, sizeBytes, words.data()};
    const VkWriteDescriptorSet writes[] = {
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, 0, 1, sizes[0].type, nullptr, &target.buffer},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &data, set, 1, 0, sizeBytes, sizes[1].type}};
    vkUpdateDescriptorSets(gpu, 2, writes, 0, nullptr);
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(binding = 0) buffer Result { uint result; };
        layout(binding = 1) uniform Block { uvec4 rows[65536]; };
        void main() { result = rows[65535 - result].w; })"));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(result.as<uint32_t>()[0] == words.back());
}

TEST_CASE("An input may be interpolated two pixels away, in steps of 1/256", "[limits]") {
    const Gpu gpu;
    Canvas canvas(gpu);
    canvas.draw(canvas.state("void main() { color = interpolateAtOffset(tint, vec2(-2, 2 - 3.0 / 256)); }"),
                {canvas.corner({0, 0}, {0, 0}), canvas.corner({0, 64}, {0, 64}), canvas.corner({64, 0}, {64, 0})});
    canvas.expect(
        [](int x, int y) { return Color{static_cast<float>(x) - 1.5F, static_cast<float>(y) + 2.5F - 3.0F / 256}; },
        1e-3F);
}

} // namespace scoria::test
