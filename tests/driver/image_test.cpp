// Images through the API: the ways to write compressed blocks, converting transfers, and copies that do not fit.
#include "support/canvas.hpp"
#include "support/probe.hpp"
#include "support/queueing.hpp"

#include <spirv/unified1/spirv.hpp>

#include <thread>

namespace scoria::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kTopLevel = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkImageSubresourceRange kWholeImage = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

/// A BC1 block of one RGB565 colour.
constexpr uint32_t kRedBlock = 0xf800;
constexpr uint32_t kGreenBlock = 0x07e0;
constexpr uint32_t kBlueBlock = 0x001f;

/// An image of one BC1 block, which can also be viewed as one texel of two words.
class BlockImage {
public:
    explicit BlockImage(const Gpu& gpu, VkFormat blockFormat = VK_FORMAT_R32G32_UINT) : gpu_(gpu) {
        image = gpu.create(vkCreateImage, vkDestroyImage,
                           {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                            .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                                     VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT,
                            .imageType = VK_IMAGE_TYPE_2D,
                            .format = VK_FORMAT_BC1_RGB_UNORM_BLOCK,
                            .extent = {4, 4, 1},
                            .mipLevels = 1,
                            .arrayLayers = 1,
                            .samples = VK_SAMPLE_COUNT_1_BIT,
                            .usage = kColorUsage | VK_IMAGE_USAGE_STORAGE_BIT});
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(gpu, image, &requirements);
        memory_ = gpu.allocate(requirements);
        check(vkBindImageMemory(gpu, image, memory_, 0), "bind an image");
        texels_ = view(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_IMAGE_USAGE_SAMPLED_BIT);
        blocks = view(blockFormat, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
        gpu.run([&](VkCommandBuffer commands) {
            const VkImageMemoryBarrier toGeneral = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                                    .newLayout = kGeneral,
                                                    .image = image,
                                                    .subresourceRange = kWholeImage};
            vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                                 nullptr, 0, nullptr, 1, &toGeneral);
        });
    }

    /// Runs one invocation, with a view of the image at binding 0, and gives the colour that it leaves at binding 1.
    Color compute(VkDescriptorType type, VkImageView imageView, const std::string& glsl) const {
        Layout layout(gpu_, {type, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
        const Pipeline pipeline(gpu_, layout,
                                computeShader("layout(binding = 1) buffer Result { vec4 result; };" + glsl));
        const Owned<VkSampler> sampler = createSampler(gpu_);
        const Buffer result(gpu_, sizeof(Color));
        Resource resource = result;
        resource.image = {sampler, imageView, kGeneral};
        gpu_.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            layout.bind(commands, layout.createSet({resource, result}), VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return result.read<Color>()[0];
    }

    [[nodiscard]] Color sample() const {
        return compute(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, texels_, R"(
            layout(binding = 0) uniform sampler2D source;
            void main() { result = textureLod(source, vec2(0.5), 0); })");
    }

    Owned<VkImage> image;
    Owned<VkImageView> blocks;

private:
    [[nodiscard]] Owned<VkImageView> view(VkFormat format, VkImageUsageFlags usage) const {
        const VkImageViewUsageCreateInfo uses = {VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr, usage};
        return gpu_.create(vkCreateImageView, vkDestroyImageView,
                           {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                            .pNext = &uses,
                            .image = image,
                            .viewType = VK_IMAGE_VIEW_TYPE_2D,
                            .format = format,
                            .subresourceRange = kWholeImage});
    }

    const Gpu& gpu_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkImageView> texels_;
};

/// Moves the shader's one OpImageTexelPointer, whose operands are constants, to before its first access chain.
Words withEarlyTexelPointer(Spirv shader) {
    Words words(shader.begin(), shader.end());
    const auto find = [&](spv::Op opcode) {
        auto word = words.begin() + 5;
        while ((*word & 0xffff) != opcode) {
            word += *word >> 16;
        }
        return word;
    };
    const auto pointer = find(spv::OpImageTexelPointer);
    std::rotate(find(spv::OpAccessChain), pointer, pointer + (*pointer >> 16));
    return words;
}

} // namespace

TEST_CASE("Sampling sees a block that one queue wrote while another finished a dispatch", "[scoria]") {
    const Gpu gpu({.validate = false, .queueCount = 2});
    const BlockImage target(gpu, VK_FORMAT_R64_UINT);
    const Buffer flags(gpu, Words{0, 0});
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const Pipeline writer(gpu, layout,
                          withEarlyTexelPointer(computeShader(R"(
        #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
        #extension GL_EXT_shader_image_int64 : require
        layout(binding = 0, r64ui) uniform u64image2D blocks;
        layout(binding = 1) buffer Flags { uint hasStarted; uint mayWrite; };
        void main() {
            atomicExchange(hasStarted, 1);
            while (atomicAdd(mayWrite, 0) == 0) {}
            imageAtomicExchange(blocks, ivec2(0), )" + std::to_string(kGreenBlock) +
                                                              "ul); }")));
    Resource blocks = flags;
    blocks.image = {VK_NULL_HANDLE, target.blocks, kGeneral};
    const Owned<VkCommandBuffer> write = recordCommands(gpu, [&](VkCommandBuffer commands) {
        writer.bind(commands);
        layout.bind(commands, layout.createSet({blocks, flags}), VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    submit(gpu, {.commands = write, .queue = 1});
    while (std::atomic_ref(flags.as<uint32_t>()[0]) == 0) {
        std::this_thread::yield();
    }
    dispatch(gpu, "void main() {}", {flags});
    std::atomic_ref(flags.as<uint32_t>()[1]).store(1);
    check(vkDeviceWaitIdle(gpu), "wait");
    CHECK(target.sample() == Color{0, 1, 0, 1});
}

TEST_CASE("Sampling sees the blocks that a copy, a shader or a render pass wrote") {
    const Gpu gpu;
    const BlockImage target(gpu);
    const Buffer block(gpu, Words{kRedBlock, 0});
    gpu.run([&](VkCommandBuffer commands) {
        const VkBufferImageCopy all = {0, 0, 0, kTopLevel, {}, {4, 4, 1}};
        vkCmdCopyBufferToImage(commands, block, target.image, kGeneral, 1, &all);
    });
    CHECK(target.sample() == Color{1, 0, 0, 1});

    target.compute(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, target.blocks,
                   R"(
        layout(binding = 0, rg32ui) uniform uimage2D blocks;
        void main() { imageStore(blocks, ivec2(0), uvec4()" +
                       std::to_string(kGreenBlock) + ", 0, 0, 0)); }");
    CHECK(target.sample() == Color{0, 1, 0, 1});

    gpu.run([&](VkCommandBuffer commands) {
        const VkRenderingAttachmentInfo attachment = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                      .imageView = target.blocks,
                                                      .imageLayout = kGeneral,
                                                      .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                      .clearValue = {.color = {.uint32 = {kBlueBlock}}}};
        const VkRenderingInfo pass = {VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 1, &attachment};
        vkCmdBeginRendering(commands, &pass);
        vkCmdEndRendering(commands);
    });
    CHECK(target.sample() == Color{0, 0, 1, 1});
}

TEST_CASE("A blit flips, scales and converts, and leaves the rest alone") {
    const Gpu gpu;
    Image source(gpu, {{2, 1}, VK_FORMAT_R8_UNORM, kTextureUsage});
    Image destination(gpu, {{6, 1}, VK_FORMAT_R32_SFLOAT, kTextureUsage});
    source.upload({gpu, std::vector<uint8_t>{0, 255}});
    destination.upload({gpu, std::vector<float>(6, 7)});
    gpu.run([&](VkCommandBuffer commands) {
        source.transition(commands, kGeneral);
        destination.transition(commands, kGeneral);
        const VkImageBlit flip = {kTopLevel, {{}, {2, 1, 1}}, kTopLevel, {{5, 0, 0}, {1, 1, 1}}};
        vkCmdBlitImage(commands, source, kGeneral, destination, kGeneral, 1, &flip, VK_FILTER_NEAREST);
    });
    CHECK(destination.read<float>() == std::vector<float>{7, 1, 1, 0, 0, 7});
}

TEST_CASE("A copy that would run past its buffer is refused", "[scoria]") {
    const Gpu gpu({.validate = false});
    const Image image(gpu, {{4, 4}, VK_FORMAT_R32_UINT, kTextureUsage});
    const Buffer buffer(gpu, 15 * sizeof(uint32_t));
    CHECK_THROWS(gpu.run([&](VkCommandBuffer commands) {
        const VkBufferImageCopy all = {0, 0, 0, kTopLevel, {}, {4, 4, 1}};
        vkCmdCopyImageToBuffer(commands, image, kGeneral, buffer, 1, &all);
    }));
}

TEST_CASE("A copy to an address takes its whole region, whatever size the range gives", "[scoria]") {
    const Gpu gpu({.api = Api::Recent, .validate = false});
    Image image(gpu, {{1, 2}, VK_FORMAT_R32_UINT, kTextureUsage});
    image.upload({gpu, Words{5, 6}});
    const Buffer to(gpu, Words{0, 0, 7});
    gpu.run([&](VkCommandBuffer commands) {
        image.transition(commands, kGeneral);
        const VkDeviceMemoryImageCopyKHR out = {.sType = VK_STRUCTURE_TYPE_DEVICE_MEMORY_IMAGE_COPY_KHR,
                                                .addressRange = {to.address(), sizeof(uint32_t)},
                                                .imageSubresource = kTopLevel,
                                                .imageLayout = kGeneral,
                                                .imageExtent = {1, 2, 1}};
        const VkCopyDeviceMemoryImageInfoKHR info = {VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_IMAGE_INFO_KHR, nullptr,
                                                     image, 1, &out};
        gpu.function<PFN_vkCmdCopyImageToMemoryKHR>("vkCmdCopyImageToMemoryKHR")(commands, &info);
    });
    CHECK(to.read<uint32_t>() == Words{5, 6, 7});
}

TEST_CASE("A shader's 64-bit texel fills both words of a two-word view", "[scoria]") {
    const Gpu gpu({.validate = false});
    Image image(gpu, {{2, 1}, VK_FORMAT_R32G32_UINT, kTextureUsage | VK_IMAGE_USAGE_STORAGE_BIT});
    image.upload({gpu, Words{0xFFFFFFFF, 2, 0, 0}});
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE});
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
        #extension GL_EXT_shader_image_int64 : require
        layout(binding = 0, r64ui) uniform u64image2D texels;
        void main() { imageStore(texels, ivec2(1, 0), imageLoad(texels, ivec2(0)) + 2ul); })"));
    gpu.run([&](VkCommandBuffer commands) {
        image.transition(commands, kGeneral);
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({image}), VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(image.read<uint64_t>() == std::vector<uint64_t>{0x2FFFFFFFF, 0x300000001});
}

} // namespace scoria::test
