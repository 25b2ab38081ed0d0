// Passes whose attachments are more than targets: read by shaders as they are drawn to, or given samples for the pass.
#include "support/canvas.hpp"

namespace scoria::test {
namespace {

/// More than one tile, with edges that cut quads.
constexpr VkExtent2D kExtent{71, 9};
constexpr VkFormat kFormat = VK_FORMAT_R32G32B32A32_SFLOAT;

/// One subpass, with a colour and a depth attachment that stay in one layout.
struct PassInfo {
    VkImageLayout layout = VK_IMAGE_LAYOUT_GENERAL;
    VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_CLEAR;
    bool readsAsInputs = false;
    VkSubpassDescriptionFlags flags = 0;
    const void* subpassChain = nullptr;
    VkDependencyFlags barrierFlags = VK_DEPENDENCY_BY_REGION_BIT;
};

class Pass {
public:
    Pass(const Gpu& gpu, Image& color, Image& depth, const PassInfo& info)
        : gpu_(gpu), color_(color), depth_(depth), info_(info), renderPass_(createRenderPass()) {
        const VkImageView views[] = {color.view(), depth.view()};
        framebuffer_ = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                                  {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, renderPass_, 2, views,
                                   kExtent.width, kExtent.height, 1});
    }

    Pipeline pipeline(const Layout& layout, GraphicsInfo info) const {
        info.renderPass = renderPass_;
        info.depthFormat = depth_.info().format;
        return {gpu_, layout, info};
    }

    /// Colour clears to kBlue, and depth to 1.
    void run(const Buffer& vertices, const std::function<void(VkCommandBuffer)>& record) const {
        const VkClearValue clears[] = {{.color = {{0, 0, 1, 1}}}, {.depthStencil = {1, 0}}};
        const VkRenderPassBeginInfo begin{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, renderPass_, framebuffer_, {{}, kExtent}, 2, clears};
        gpu_.run([&](VkCommandBuffer commands) {
            color_.transition(commands, info_.layout);
            depth_.transition(commands, info_.layout);
            setViewportAndScissor(commands, kExtent);
            bindVertexBuffer(commands, 0, vertices);
            vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
            record(commands);
            vkCmdEndRenderPass(commands);
        });
    }

    void barrier(VkCommandBuffer commands) const {
        const VkMemoryBarrier access{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, kWrite, kRead};
        vkCmdPipelineBarrier(commands, kWriter, kReader, info_.barrierFlags, 1, &access, 0, nullptr, 0, nullptr);
    }

private:
    static constexpr VkFlags kWriter = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    static constexpr VkFlags kReader = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT;
    static constexpr VkFlags kWrite = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT;
    static constexpr VkFlags kRead = VK_ACCESS_SHADER_READ_BIT;

    Owned<VkRenderPass> createRenderPass() const {
        std::vector<VkAttachmentDescription2> attachments;
        std::vector<VkAttachmentReference2> uses;
        for (const Image* image : {&color_, &depth_}) {
            uses.push_back(
                {VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, count(uses), info_.layout, image->aspects()});
            attachments.push_back({.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                                   .format = image->info().format,
                                   .samples = VK_SAMPLE_COUNT_1_BIT,
                                   .loadOp = image == &color_ ? info_.load : VK_ATTACHMENT_LOAD_OP_CLEAR,
                                   .initialLayout = info_.layout,
                                   .finalLayout = info_.layout});
        }
        const VkSubpassDescription2 subpass{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                            .pNext = info_.subpassChain,
                                            .flags = info_.flags,
                                            .inputAttachmentCount = info_.readsAsInputs ? 2U : 0U,
                                            .pInputAttachments = uses.data(),
                                            .colorAttachmentCount = 1,
                                            .pColorAttachments = uses.data(),
                                            .pDepthStencilAttachment = &uses[1]};
        const VkSubpassDependency2 toItself{
            VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2, nullptr, 0, 0, kWriter, kReader, kWrite, kRead, info_.barrierFlags};
        return gpu_.create(vkCreateRenderPass2, vkDestroyRenderPass,
                           {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 2, attachments.data(), 1, &subpass,
                            1, &toItself});
    }

    const Gpu& gpu_;
    Image& color_;
    Image& depth_;
    PassInfo info_;
    Owned<VkRenderPass> renderPass_;
    Owned<VkFramebuffer> framebuffer_;
};

} // namespace

TEST_CASE("A feedback loop samples the clear, and then what was drawn before each barrier", "[raster][scoria]") {
    const VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT hasLayout{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT, nullptr, VK_TRUE};
    const VkPhysicalDeviceAttachmentFeedbackLoopDynamicStateFeaturesEXT hasState{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT, nullptr, VK_TRUE};
    const Gpu gpu({.api = Api::Recent,
                   .extensions = {{VK_EXT_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_EXTENSION_NAME, hasLayout},
                                  {VK_EXT_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_EXTENSION_NAME, hasState}}});
    const bool isDynamic = GENERATE(false, true);
    constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
    Canvas canvas(gpu, {.extent = kExtent, .bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}});
    Image color(gpu, {kExtent, kFormat, kColorUsage | VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT});
    Image depth(gpu, {kExtent, VK_FORMAT_D32_SFLOAT, kDepthUsage | VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT});
    const Pass pass(
        gpu, color, depth,
        {.layout = kLayout, .barrierFlags = VK_DEPENDENCY_BY_REGION_BIT | VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT});
    GraphicsInfo info = canvas.state("layout(binding = 0) uniform sampler2D target;\n"
                                     "void main() { color = 2 * texelFetch(target, ivec2(gl_FragCoord), 0) + tint; }");
    info.depthCompare = VK_COMPARE_OP_ALWAYS;
    info.dynamic.assign(isDynamic ? 1 : 0, VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT);
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        create.flags = isDynamic ? 0 : VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    };
    const Pipeline pipeline = pass.pipeline(canvas.layout, info);
    const Owned<VkSampler> sampler = createSampler(gpu);
    Resource target(color, sampler);
    target.image.imageLayout = kLayout;
    const VkDescriptorSet set = canvas.layout.createSet({target});
    pass.run(Buffer(gpu, canvas.rectangle(canvas.whole(), kRed)), [&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        canvas.layout.bind(commands, set);
        if (isDynamic) {
            gpu.function<PFN_vkCmdSetAttachmentFeedbackLoopEnableEXT>("vkCmdSetAttachmentFeedbackLoopEnableEXT")(
                commands, VK_IMAGE_ASPECT_COLOR_BIT);
        }
        for (int round = 0; round < 3; ++round) {
            vkCmdDraw(commands, 6, 1, 0, 0);
            pass.barrier(commands);
        }
    });
    expectPixels(color, [](int, int) { return Color{7, 0, 8, 15}; });
}

TEST_CASE("With rasterization order access, input attachments show every earlier fragment", "[raster]") {
    const VkPhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT, nullptr, VK_TRUE,
        VK_TRUE};
    const Gpu gpu(
        {.api = Api::Recent, .extensions = {{VK_EXT_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_EXTENSION_NAME, features}}});
    Canvas canvas(gpu, {.extent = kExtent, .bindings = std::vector(2, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT)});
    Image color(gpu, {kExtent, kFormat, kColorUsage | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
    Image depth(gpu, {kExtent, VK_FORMAT_D32_SFLOAT, kDepthUsage | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
    const Pass pass(gpu, color, depth,
                    {.readsAsInputs = true,
                     .flags = VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT |
                              VK_SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT});
    GraphicsInfo info = canvas.state(R"(
        layout(binding = 0, input_attachment_index = 0) uniform subpassInput colors;
        layout(binding = 1, input_attachment_index = 1) uniform subpassInput depths;
        void main() { color = 2 * subpassLoad(colors) + vec4(tint.r, subpassLoad(depths).r, 0, 0); })");
    VkPipelineColorBlendStateCreateInfo blend;
    VkPipelineDepthStencilStateCreateInfo tests;
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        blend = *std::exchange(create.pColorBlendState, &blend);
        blend.flags = VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
        tests = *std::exchange(create.pDepthStencilState, &tests);
        tests.flags = VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT;
    };
    const Pipeline pipeline = pass.pipeline(canvas.layout, info);
    const VkDescriptorSet set = canvas.layout.createSet({color, depth});
    const std::vector<std::pair<Box, float>> layers = {{canvas.whole(), 0.75F}, {{3, 1, 70, 8}, 0.5F},
                                                       {{0, 0, 40, 9}, 0.625F}, {{62, 4, 65, 5}, 0.375F},
                                                       {{62, 4, 65, 5}, 0.25F}, {canvas.whole(), 0.125F}};
    Corners corners;
    for (const auto& [box, z] : layers) {
        corners = join({corners, canvas.rectangle(box, {z}, z)});
    }
    pass.run(Buffer(gpu, corners), [&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        canvas.layout.bind(commands, set);
        vkCmdDraw(commands, count(corners), 1, 0, 0);
    });
    expectPixels(color, [&](int x, int y) {
        Color pixel = kBlue;
        float nearest = 1;
        for (const auto& [box, z] : layers) {
            if (box.contains(x, y) && z < nearest) {
                pixel = {2 * pixel[0] + z, 2 * pixel[1] + std::exchange(nearest, z), 2 * pixel[2], 2 * pixel[3]};
            }
        }
        return pixel;
    });
}

TEST_CASE("A single-sampled attachment is drawn with the pass's samples, and a barrier loses none",
          "[raster][scoria]") {
    const VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT, nullptr, VK_TRUE};
    const Gpu gpu(
        {.api = Api::Recent, .extensions = {{VK_EXT_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_EXTENSION_NAME, features}}});
    const bool hasBarrier = GENERATE(false, true);
    constexpr VkImageCreateFlags kFlags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
    Canvas canvas(gpu, {.extent = kExtent});
    Image color(gpu, {.extent = kExtent, .format = kFormat, .flags = kFlags});
    Image depth(gpu, {.extent = kExtent, .format = VK_FORMAT_D32_SFLOAT, .usage = kDepthUsage, .flags = kFlags});
    color.upload(Buffer(gpu, std::vector(size_t{kExtent.width} * kExtent.height, kBlue)));
    const VkSubpassDescriptionDepthStencilResolve resolve{
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
        .depthResolveMode = VK_RESOLVE_MODE_MAX_BIT};
    const VkMultisampledRenderToSingleSampledInfoEXT samples{
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, &resolve, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
    const Pass pass(gpu, color, depth, {.load = VK_ATTACHMENT_LOAD_OP_LOAD, .subpassChain = &samples});
    GraphicsInfo info = canvas.state();
    info.samples = VK_SAMPLE_COUNT_4_BIT;
    const Pipeline pipeline = pass.pipeline(canvas.layout, info);
    // The near triangle stays in the first tile.
    const std::array<Point, 6> places = {{{1, 1}, {50, 2}, {9, 8}, {0, 0}, {71, 9}, {0, 9}}};
    Corners corners;
    for (size_t i = 0; i < places.size(); ++i) {
        corners.push_back(canvas.corner(places[i], i < 3 ? kRed : kGreen, i < 3 ? 0.25F : 0.5F));
    }
    pass.run(Buffer(gpu, corners), [&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        if (hasBarrier) {
            pass.barrier(commands);
        }
        vkCmdDraw(commands, 3, 1, 3, 0);
    });
    const std::vector<float> depths = depth.read<float>();
    int wrongDepths = 0;
    expectPixels(color, [&](int x, int y) {
        Color mean{0, 0, 0, 1};
        float farthest = 0;
        for (const Point offset : {Point{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}}) {
            const auto isIn = [&](size_t i) {
                return covers(places[i], places[i + 1], places[i + 2], {x + offset.x, y + offset.y});
            };
            const int shown = isIn(0) ? 0 : (isIn(3) ? 1 : 2);
            mean[shown] += 0.25F;
            farthest = std::max(farthest, std::array{0.25F, 0.5F, 1.0F}[shown]);
        }
        wrongDepths += depths[y * kExtent.width + x] != farthest ? 1 : 0;
        return mean;
    });
    CHECK(wrongDepths == 0);
}

} // namespace scoria::test
