// A large compressed image is decoded only as it is read. No order of uploads and reads may show that.
#include "support/gpu.hpp"

namespace scoria::test {
namespace {

constexpr uint32_t kSide = 2048;
constexpr uint32_t kBlocks = kSide / 4;

} // namespace

TEST_CASE("Each read of a large compressed image sees the last upload to its place") {
    const Gpu gpu;
    Image image(gpu, {{kSide, kSide}, VK_FORMAT_BC1_RGB_UNORM_BLOCK, kTextureUsage});
    const Owned<VkSampler> sampler = createSampler(gpu);
    std::vector<uint32_t> expected(kBlocks);

    const auto upload = [&](uint32_t firstRow, uint32_t rowCount, uint32_t seed) {
        std::vector<uint64_t> blocks;
        for (uint32_t row = firstRow; row < firstRow + rowCount; ++row) {
            // With all indices zero, a block has its first colour, whose low five bits are blue.
            expected[row] = (row * 7 + seed) % 32;
            blocks.insert(blocks.end(), kBlocks, expected[row]);
        }
        const Buffer source(gpu, blocks);
        const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                          .imageOffset = {0, static_cast<int32_t>(firstRow * 4), 0},
                                          .imageExtent = {kSide, rowCount * 4, 1}};
        gpu.run([&](VkCommandBuffer commands) {
            image.transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
            vkCmdCopyBufferToImage(commands, source, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
            image.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        });
    };
    const auto checkFirstRows = [&](uint32_t rowCount, const std::string& read) {
        const Buffer blues(gpu, rowCount * sizeof(uint32_t));
        Layout layout(gpu, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
        const Pipeline pipeline(gpu, layout,
                                computeShader(R"(
            layout(binding = 0) uniform sampler2D picture;
            layout(binding = 1) buffer Blues { uint blues[]; };
            void main() {
                ivec2 at = ivec2(gl_WorkGroupID.xx * 4 + 2);
                blues[gl_WorkGroupID.x] = uint(round(31 * )" +
                                              read + ".b)); }"));
        gpu.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            layout.bind(commands, layout.createSet({{image, sampler}, blues}), VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, rowCount, 1, 1);
        });
        CHECK(blues.read<uint32_t>() == std::vector(expected.begin(), expected.begin() + rowCount));
    };

    upload(0, kBlocks, 1);
    checkFirstRows(100, "texelFetch(picture, at, 0)");
    upload(0, kBlocks, 2);
    upload(37, 201, 3);
    upload(300, 1, 4);
    checkFirstRows(kBlocks, "textureLod(picture, vec2(at) / 2048, 0)");

    upload(5, kBlocks - 5, 5);
    Image copy(gpu, {{1, kBlocks}});
    gpu.run([&](VkCommandBuffer commands) {
        const VkImageSubresourceLayers layers = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageBlit region = {layers, {{}, {kSide, kSide, 1}}, layers, {{}, {1, kBlocks, 1}}};
        image.transition(commands, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
        copy.transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, copy,
                       VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region, VK_FILTER_NEAREST);
    });
    std::vector<uint32_t> blitted;
    for (const Rgba8 texel : copy.read<Rgba8>()) {
        blitted.push_back((texel[2] * 31 + 127) / 255);
    }
    CHECK(blitted == expected);
}

} // namespace scoria::test
