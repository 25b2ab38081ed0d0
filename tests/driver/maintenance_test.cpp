// The transfers and views of the later extensions: indirect copies, slices of volumes, depth as colour, resolve modes
// and attachments of three words.
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kColor = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkImageSubresourceLayers kDepth = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 0, 1};

GpuOptions withMaintenance() {
    return {.api = Api::Recent,
            .extensions = {
                {VK_KHR_MAINTENANCE_8_EXTENSION_NAME,
                 VkPhysicalDeviceMaintenance8FeaturesKHR{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR,
                                                         nullptr, VK_TRUE}},
                {VK_KHR_MAINTENANCE_10_EXTENSION_NAME,
                 VkPhysicalDeviceMaintenance10FeaturesKHR{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_FEATURES_KHR,
                                                          nullptr, VK_TRUE}},
                {VK_KHR_COPY_MEMORY_INDIRECT_EXTENSION_NAME,
                 VkPhysicalDeviceCopyMemoryIndirectFeaturesKHR{
                     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COPY_MEMORY_INDIRECT_FEATURES_KHR, nullptr, VK_TRUE, VK_TRUE}},
                {VK_EXT_IMAGE_SLICED_VIEW_OF_3D_EXTENSION_NAME,
                 VkPhysicalDeviceImageSlicedViewOf3DFeaturesEXT{
                     VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_SLICED_VIEW_OF_3D_FEATURES_EXT, nullptr, VK_TRUE}}}};
}

/// An image of words in the general layout. They start as 0, 1, 2 and so on.
class WordImage {
public:
    WordImage(const Gpu& gpu, VkImageType type, VkExtent3D extent, VkImageCreateFlags flags = 0)
        : gpu_(gpu), texels_(gpu, sequence<uint32_t>(size_t{extent.width} * extent.height * extent.depth)),
          whole_{.imageSubresource = kColor, .imageExtent = extent},
          image_(gpu.create(vkCreateImage, vkDestroyImage,
                            {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                             .flags = flags,
                             .imageType = type,
                             .format = VK_FORMAT_R32_UINT,
                             .extent = extent,
                             .mipLevels = 1,
                             .arrayLayers = 1,
                             .samples = VK_SAMPLE_COUNT_1_BIT,
                             .usage = kTextureUsage | VK_IMAGE_USAGE_STORAGE_BIT})) {
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(gpu, image_, &requirements);
        memory_ = gpu.allocate(requirements);
        check(vkBindImageMemory(gpu, image_, memory_, 0), "bind an image");
        gpu.run([&](VkCommandBuffer commands) {
            const VkImageMemoryBarrier start = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                                .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                                .newLayout = kGeneral,
                                                .image = image_,
                                                .subresourceRange = kRange};
            constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
            vkCmdPipelineBarrier(commands, kAll, kAll, 0, 0, nullptr, 0, nullptr, 1, &start);
            vkCmdCopyBufferToImage(commands, texels_, image_, kGeneral, 1, &whole_);
        });
    }

    operator VkImage() const { return image_; }

    [[nodiscard]] Words read() const {
        gpu_.run(
            [&](VkCommandBuffer commands) { vkCmdCopyImageToBuffer(commands, image_, kGeneral, texels_, 1, &whole_); });
        return texels_.read<uint32_t>();
    }

    /// Runs one invocation that has a view as storage image 0 and as sampled image 1. Gives its `result`.
    [[nodiscard]] Words compute(VkImageViewType type, const void* viewChain, const std::string& glsl) const {
        const Owned<VkImageView> view = gpu_.create(
            vkCreateImageView, vkDestroyImageView,
            {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, viewChain, 0, image_, type, VK_FORMAT_R32_UINT, {}, kRange});
        Layout layout(gpu_, {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                             VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
        const Pipeline pipeline(gpu_, layout,
                                computeShader("layout(binding = 2) buffer Result { uvec4 result; };" + glsl));
        const Owned<VkSampler> sampler = createSampler(gpu_, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST});
        const Buffer result(gpu_, Words(4));
        Resource image = result;
        image.image = {sampler, view, kGeneral};
        gpu_.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            layout.bind(commands, layout.createSet({image, image, result}), VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return result.read<uint32_t>();
    }

private:
    static constexpr VkImageSubresourceRange kRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

    const Gpu& gpu_;
    Buffer texels_;
    VkBufferImageCopy whole_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkImage> image_;
};

void copyIndirectly(const Gpu& gpu, VkCommandBuffer commands, const Buffer& regions, uint32_t regionCount,
                    VkDeviceSize strideBytes) {
    const VkCopyMemoryIndirectInfoKHR info = {.sType = VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,
                                              .copyCount = regionCount,
                                              .copyAddressRange = {regions.address(), regions.size(), strideBytes}};
    gpu.function<PFN_vkCmdCopyMemoryIndirectKHR>("vkCmdCopyMemoryIndirectKHR")(commands, &info);
}

/// Leaves depths of 1/2, 1/4, 1 and 3/8 in the samples of a texel.
void drawSampleDepths(const Gpu& gpu, Image& depth) {
    const Layout layout(gpu);
    const Pipeline pipeline(
        gpu, layout,
        {.vertex = vertexShader(R"(void main() {
                                 gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); })"),
         .fragment = fragmentShader("void main() { gl_FragDepth = vec4(0.5, 0.25, 1, 0.375)[gl_SampleID]; }"),
         .samples = VK_SAMPLE_COUNT_4_BIT,
         .colorFormat = VK_FORMAT_UNDEFINED,
         .depthFormat = depth.info().format});
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.depth = &depth});
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        gpu.function<PFN_vkCmdEndRendering2KHR>("vkCmdEndRendering2KHR")(commands, nullptr);
    });
}

} // namespace

TEST_CASE("An indirect copy reads its regions when it runs", "[maintenance]") {
    const Gpu gpu(withMaintenance());
    const Buffer from(gpu, sequence<uint32_t>(8, 10));
    const Buffer to(gpu, Words(6));
    const std::vector<uint64_t> values = {from.address() + 4,  to.address() + 16, 8, 0,
                                          from.address() + 28, to.address(),      4, 0};
    const Buffer regions(gpu, std::vector<uint64_t>(values.size()));
    gpu.run([&](VkCommandBuffer commands) {
        vkCmdUpdateBuffer(commands, regions, 0, regions.size(), values.data());
        barrier(commands);
        copyIndirectly(gpu, commands, regions, 2, 32);
    });
    CHECK(to.read<uint32_t>() == Words{17, 0, 0, 0, 11, 12});
}

TEST_CASE("More indirect copies than their range holds are refused", "[maintenance][scoria]") {
    GpuOptions options = withMaintenance();
    options.validate = false;
    const Gpu gpu(options);
    const Buffer regions(gpu, 2 * sizeof(VkCopyMemoryIndirectCommandKHR) - 4);
    CHECK_THROWS(gpu.run([&](VkCommandBuffer commands) {
        copyIndirectly(gpu, commands, regions, 2, sizeof(VkCopyMemoryIndirectCommandKHR));
    }));
}

TEST_CASE("The layers of an indirect copy name the slices of a volume", "[maintenance]") {
    const Gpu gpu(withMaintenance());
    const WordImage volume(gpu, VK_IMAGE_TYPE_3D, {2, 1, 4});
    const Buffer from(gpu, sequence<uint32_t>(8, 100));
    const VkImageSubresourceLayers slices = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 2};
    const Buffer regions(
        gpu, std::vector{VkCopyMemoryToImageIndirectCommandKHR{from.address(), 3, 0, slices, {1, 0, 0}, {1, 1, 1}}});
    gpu.run([&](VkCommandBuffer commands) {
        const VkCopyMemoryToImageIndirectInfoKHR info = {
            .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
            .copyCount = 1,
            .copyAddressRange = {regions.address(), regions.size(), regions.size()},
            .dstImage = volume,
            .dstImageLayout = kGeneral,
            .pImageSubresources = &slices};
        gpu.function<PFN_vkCmdCopyMemoryToImageIndirectKHR>("vkCmdCopyMemoryToImageIndirectKHR")(commands, &info);
    });
    CHECK(volume.read() == Words{0, 1, 2, 100, 4, 103, 6, 7});
}

TEST_CASE("Only storage descriptors see the slices of a sliced view", "[maintenance]") {
    const Gpu gpu(withMaintenance());
    const WordImage volume(gpu, VK_IMAGE_TYPE_3D, {1, 1, 5});
    const uint32_t sliceCount = GENERATE(2U, VK_REMAINING_3D_SLICES_EXT);
    const VkImageViewSlicedCreateInfoEXT sliced = {VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT, nullptr, 2,
                                                   sliceCount};
    CHECK(volume.compute(VK_IMAGE_VIEW_TYPE_3D, &sliced, R"(
        layout(binding = 0, r32ui) uniform uimage3D slices;
        layout(binding = 1) uniform usampler3D whole;
        void main() {
            result = uvec4(imageSize(slices).z, imageLoad(slices, ivec3(0)).x,
                           textureSize(whole, 0).z, texelFetch(whole, ivec3(0, 0, 1), 0).x);
            imageStore(slices, ivec3(0, 0, 1), uvec4(9));
        })") == Words{std::min(sliceCount, 3U), 2, 5, 1});
    CHECK(volume.read() == Words{0, 1, 2, 9, 4});
}

TEST_CASE("A shader may take a view of one layer as an array or not", "[maintenance]") {
    const Gpu gpu(
        {.api = Api::Recent,
         .extensions = {{VK_KHR_MAINTENANCE_11_EXTENSION_NAME,
                         VkPhysicalDeviceMaintenance11FeaturesKHR{
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_11_FEATURES_KHR, nullptr, VK_TRUE}}}});
    const WordImage image(gpu, VK_IMAGE_TYPE_2D, {3, 2, 1}, VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR);
    CHECK(image.compute(GENERATE(VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY), nullptr, R"(
        layout(binding = 0, r32ui) uniform uimage2D plain;
        layout(binding = 1) uniform usampler2DArray arrayed;
        void main() {
            result = uvec4(imageSize(plain).x, imageLoad(plain, ivec2(2, 1)).x,
                           textureSize(arrayed, 0).z, textureLod(arrayed, vec3(0.5, 0.75, 7), 0).x);
        })") == Words{3, 5, 1, 4});
}

TEST_CASE("A blit goes between a slice of a volume and a flat image", "[maintenance]") {
    const Gpu gpu(withMaintenance());
    const WordImage volume(gpu, VK_IMAGE_TYPE_3D, {2, 1, 3});
    const WordImage flat(gpu, VK_IMAGE_TYPE_2D, {2, 1, 1});
    gpu.run([&](VkCommandBuffer commands) {
        const VkImageBlit out = {kColor, {{0, 0, 2}, {2, 1, 3}}, kColor, {{}, {2, 1, 1}}};
        vkCmdBlitImage(commands, volume, kGeneral, flat, kGeneral, 1, &out, VK_FILTER_NEAREST);
        barrier(commands);
        const VkImageBlit back = {kColor, {{}, {2, 1, 1}}, kColor, {{2, 0, 2}, {0, 1, 1}}};
        vkCmdBlitImage(commands, flat, kGeneral, volume, kGeneral, 1, &back, VK_FILTER_NEAREST);
    });
    CHECK(volume.read() == Words{0, 1, 5, 4, 4, 5});
}

TEST_CASE("Depth resolves by command in each mode, and copies to colour", "[maintenance]") {
    const Gpu gpu(withMaintenance());
    Image samples(gpu, {{1, 1}, VK_FORMAT_D32_SFLOAT, kDepthUsage, 1, VK_SAMPLE_COUNT_4_BIT});
    Image resolved(gpu, {{1, 1}, VK_FORMAT_D32_SFLOAT, kDepthUsage});
    Image color(gpu, {{1, 1}, VK_FORMAT_R32_SFLOAT});
    drawSampleDepths(gpu, samples);
    const auto resolve = [&](VkResolveModeFlagBits mode) {
        gpu.run([&](VkCommandBuffer commands) {
            for (Image* image : {&samples, &resolved, &color}) {
                image->transition(commands, kGeneral);
            }
            const VkResolveImageModeInfoKHR modes = {.sType = VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR,
                                                     .resolveMode = mode};
            const VkImageResolve2 all = {VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, kDepth, {}, kDepth, {}, {1, 1, 1}};
            const VkResolveImageInfo2 info = {
                VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2, &modes, samples, kGeneral, resolved, kGeneral, 1, &all};
            vkCmdResolveImage2(commands, &info);
            barrier(commands);
            const VkImageCopy copy = {kDepth, {}, kColor, {}, {1, 1, 1}};
            vkCmdCopyImage(commands, resolved, kGeneral, color, kGeneral, 1, &copy);
        });
        return color.read<float>()[0];
    };
    CHECK(resolve(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) == 0.5F);
    CHECK(resolve(VK_RESOLVE_MODE_MIN_BIT) == 0.25F);
    CHECK(resolve(VK_RESOLVE_MODE_MAX_BIT) == 1);
    CHECK(resolve(VK_RESOLVE_MODE_AVERAGE_BIT) == 0.53125F);
}

TEST_CASE("An attachment of three floats is loaded, blended and stored", "[maintenance]") {
    const Gpu gpu;
    // Whole pairs of quads move in another way than single texels.
    const VkExtent2D extent = GENERATE(VkExtent2D{8, 4}, VkExtent2D{7, 3});
    Image image(gpu, {extent, VK_FORMAT_R32G32B32_SFLOAT});
    const std::vector<float> texels = sequence<float>(size_t{3} * extent.width * extent.height);
    image.upload({gpu, texels});
    const Canvas canvas(gpu);
    GraphicsInfo state = canvas.state();
    state.colorFormat = VK_FORMAT_R32G32B32_SFLOAT;
    state.blend = kAdditive;
    const Pipeline pipeline(gpu, canvas.layout, state);
    const Buffer vertices(gpu, canvas.rectangle(canvas.whole(), {1000, 2000, 3000, 0}));
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &image, .load = VK_ATTACHMENT_LOAD_OP_LOAD});
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 6, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    const auto blended = image.read<std::array<float, 3>>();
    for (size_t index = 0; index < texels.size(); ++index) {
        CHECK(blended[index / 3][index % 3] == Approx(texels[index] + 1000.0 * (index % 3 + 1)));
    }
}

} // namespace scoria::test
