// Copies, clears and blits.
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

constexpr VkImageSubresourceLayers kTopLevel{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

} // namespace

TEST_CASE("Buffers are filled, updated and copied within the ranges named") {
    const Gpu gpu;
    const Buffer source(gpu, sequence<uint32_t>(8, 100));
    const Buffer destination(gpu, 12 * sizeof(uint32_t));
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdFillBuffer(commands, destination, 4, 8, 7);
        vkCmdFillBuffer(commands, destination, 40, VK_WHOLE_SIZE, 9);
        // The data is taken when the command is recorded.
        vkCmdUpdateBuffer(commands, destination, 16, 8, Words{1, 2}.data());
        const VkBufferCopy regions[] = {{8, 24, 8}, {28, 36, 4}};
        vkCmdCopyBuffer(commands, source, destination, 2, regions);
    });
    CHECK(destination.read<uint32_t>() == Words{0, 7, 7, 0, 1, 2, 102, 103, 0, 107, 9, 9});
}

TEST_CASE("A region goes from a buffer through two images and back, with row lengths and offsets") {
    const Gpu gpu;
    const ImageInfo info{{9, 7}, VK_FORMAT_R32_UINT, kTextureUsage};
    Image first(gpu, info);
    Image second(gpu, info);
    const Buffer source(gpu, sequence<uint32_t>(64));
    const Buffer destination(gpu, 10 * sizeof(uint32_t));
    gpu.run([&](VkCommandBuffer commands) {
        first.transition(commands, kGeneral);
        const VkBufferImageCopy in{8, 10, 0, kTopLevel, {3, 2, 0}, {5, 4, 1}};
        vkCmdCopyBufferToImage(commands, source, first, kGeneral, 1, &in);
        second.transition(commands, kGeneral);
        const VkClearColorValue sevens{.uint32 = {777}};
        const VkImageSubresourceRange all = second.range();
        vkCmdClearColorImage(commands, second, kGeneral, &sevens, 1, &all);
        barrier(commands);
        const VkImageCopy across{kTopLevel, {4, 3, 0}, kTopLevel, {6, 5, 0}, {3, 2, 1}};
        vkCmdCopyImage(commands, first, kGeneral, second, kGeneral, 1, &across);
        barrier(commands);
        const VkBufferImageCopy out{4, 5, 0, kTopLevel, {5, 5, 0}, {4, 2, 1}};
        vkCmdCopyImageToBuffer(commands, second, kGeneral, destination, 1, &out);
    });
    CHECK(destination.read<uint32_t>() == Words{0, 777, 13, 14, 15, 0, 777, 23, 24, 25});
}

TEST_CASE("Copying between images keeps every bit pattern of packed floats, NaNs included") {
    const Gpu gpu;
    // Each 16-bit half runs through all its values, and so does each channel of the packed format.
    Words patterns = sequence<uint32_t>(1 << 16);
    for (uint32_t& pattern : patterns) {
        pattern *= 0x10001;
    }
    for (uint32_t green = 0; green < 2048; ++green) {
        patterns.push_back(green << 11);
    }
    const ImageInfo info{{256, count(patterns) / 256},
                         GENERATE(VK_FORMAT_B10G11R11_UFLOAT_PACK32, VK_FORMAT_R16G16_SFLOAT),
                         kTextureUsage};
    Image source(gpu, info);
    Image destination(gpu, info);
    source.upload({gpu, patterns});
    gpu.run([&](VkCommandBuffer commands) {
        source.transition(commands, kGeneral);
        destination.transition(commands, kGeneral);
        const VkImageCopy all{kTopLevel, {}, kTopLevel, {}, {info.extent.width, info.extent.height, 1}};
        vkCmdCopyImage(commands, source, kGeneral, destination, kGeneral, 1, &all);
    });
    CHECK((destination.read<uint32_t>() == patterns));
}

TEST_CASE("A linear blit to the next level averages four texels") {
    const Gpu gpu;
    Image image(gpu, {{4, 2}, VK_FORMAT_R8_UNORM, kTextureUsage, 2});
    image.upload({gpu, std::vector<uint8_t>{0, 40, 200, 100, 80, 120, 0, 20}});
    gpu.run([&](VkCommandBuffer commands) {
        image.transition(commands, kGeneral);
        const VkImageBlit halve{kTopLevel, {{}, {4, 2, 1}}, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 0, 1}, {{}, {2, 1, 1}}};
        vkCmdBlitImage(commands, image, kGeneral, image, kGeneral, 1, &halve, VK_FILTER_LINEAR);
    });
    CHECK(image.read<uint8_t>(1) == std::vector<uint8_t>{60, 80});
}

TEST_CASE("Clearing attachments inside a pass keeps its place among the draws") {
    const Gpu gpu;
    Canvas canvas(gpu, {.depthFormat = VK_FORMAT_D32_SFLOAT});
    const Pipeline pipeline(gpu, canvas.layout, canvas.state());
    const Buffer vertices(
        gpu, join({canvas.rectangle(canvas.whole(), kRed, 0.25F), canvas.rectangle({0, 0, 32, 10}, kBlue, 0.5F)}));
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 6, 1, 0, 0);
        const VkClearAttachment clears[] = {{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, 1, 0, 1}}}},
                                            {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {0.75F}}}};
        const VkClearRect rectangle{{{5, 3}, {14, 18}}, 0, 1};
        vkCmdClearAttachments(commands, 2, clears, 1, &rectangle);
        vkCmdDraw(commands, 6, 1, 6, 0);
    });
    canvas.expectBoxes({{canvas.whole(), kRed}, {{5, 3, 19, 21}, kGreen}, {{5, 3, 19, 10}, kBlue}});
}

} // namespace scoria::test
