// Command buffers, the queue and its synchronisation, render passes and indirect commands.
#include "support/canvas.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

Owned<VkCommandBuffer> recordCommands(const Gpu& gpu, const Recorder& record, VkCommandBufferUsageFlags flags = 0,
                                      const VkCommandBufferInheritanceInfo* inheritance = nullptr) {
    Owned<VkCommandBuffer> commands = gpu.allocateCommands(inheritance != nullptr ? VK_COMMAND_BUFFER_LEVEL_SECONDARY
                                                                                  : VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, flags, inheritance};
    check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
    record(commands);
    check(vkEndCommandBuffer(commands), "end a command buffer");
    return commands;
}

/// Commands that turn x into 10 x + digit, so that the result spells the order in which they ran.
struct Digits {
    void append(VkCommandBuffer commands, uint32_t digit) const {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        layout.push(commands, digit);
        vkCmdDispatch(commands, 1, 1, 1);
        barrier(commands);
    }

    Owned<VkCommandBuffer> appending(uint32_t digit, VkCommandBufferUsageFlags flags = 0,
                                     const VkCommandBufferInheritanceInfo* inheritance = nullptr) const {
        return recordCommands(gpu, [&](VkCommandBuffer commands) { append(commands, digit); }, flags, inheritance);
    }

    void submit(VkCommandBuffer commands, VkSemaphore wait, VkSemaphore signal, VkFence fence) const {
        // A timeline is waited for at 1 and signalled to 2. Binary semaphores ignore the values.
        const VkSemaphoreSubmitInfo waits{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, wait, 1,
                                          VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        const VkSemaphoreSubmitInfo signals{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, signal, 2,
                                            VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        const VkCommandBufferSubmitInfo buffers{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
        const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                 .waitSemaphoreInfoCount = wait != VK_NULL_HANDLE ? 1U : 0U,
                                 .pWaitSemaphoreInfos = &waits,
                                 .commandBufferInfoCount = 1,
                                 .pCommandBufferInfos = &buffers,
                                 .signalSemaphoreInfoCount = signal != VK_NULL_HANDLE ? 1U : 0U,
                                 .pSignalSemaphoreInfos = &signals};
        check(vkQueueSubmit2(gpu.queue(), 1, &info, fence), "submit");
    }

    Owned<VkSemaphore> createSemaphore(VkSemaphoreType type) const {
        const VkSemaphoreTypeCreateInfo typeInfo{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type};
        return gpu.create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &typeInfo});
    }

    uint32_t value() const { return number.as<uint32_t>()[0]; }

    Gpu gpu;
    Buffer number{gpu, sizeof(uint32_t)};
    Layout layout{gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}};
    VkDescriptorSet set = layout.createSet({number});
    Pipeline pipeline{gpu, layout, computeShader(R"(
        layout(binding = 0) buffer Number { uint number; };
        layout(push_constant) uniform Digit { uint digit; };
        void main() { number = 10 * number + digit; })")};
    Owned<VkFence> finished = gpu.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
};

/// Two subpasses, of which the second draws into attachment 1 and may read attachment 0.
Owned<VkRenderPass> createTwoSubpasses(const Gpu& gpu, VkFormat format) {
    const VkAttachmentDescription cleared{.format = format,
                                          .samples = VK_SAMPLE_COUNT_1_BIT,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                          .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    VkAttachmentDescription attachments[] = {cleared, cleared};
    attachments[1].loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    const VkAttachmentReference first{0, VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentReference second{1, VK_IMAGE_LAYOUT_GENERAL};
    const VkSubpassDescription subpasses[] = {{.colorAttachmentCount = 1, .pColorAttachments = &first},
                                              {.inputAttachmentCount = 1,
                                               .pInputAttachments = &first,
                                               .colorAttachmentCount = 1,
                                               .pColorAttachments = &second}};
    const VkSubpassDependency dependency{.srcSubpass = 0,
                                         .dstSubpass = 1,
                                         .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                         .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                         .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                         .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
                                         .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT};
    return gpu.create(
        vkCreateRenderPass, vkDestroyRenderPass,
        {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 2, subpasses, 1, &dependency});
}

} // namespace

TEST_CASE_METHOD(Digits, "Secondary command buffers run in place, as often as they are called") {
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    const auto two = appending(2, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT, &inheritance);
    const auto three = appending(3, 0, &inheritance);
    gpu.run([&](VkCommandBuffer commands) {
        append(commands, 1);
        vkCmdExecuteCommands(commands, 3, std::vector<VkCommandBuffer>{two, three, two}.data());
        append(commands, 4);
    });
    CHECK(value() == 12324);
}

TEST_CASE_METHOD(Digits, "Submissions run in order, through a binary semaphore, and signal their fence") {
    const auto one = appending(1, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    const auto two = appending(2);
    const auto semaphore = createSemaphore(VK_SEMAPHORE_TYPE_BINARY);
    CHECK(vkGetFenceStatus(gpu, finished) == VK_NOT_READY);
    submit(one, VK_NULL_HANDLE, semaphore, VK_NULL_HANDLE);
    submit(two, semaphore, VK_NULL_HANDLE, VK_NULL_HANDLE);
    submit(one, VK_NULL_HANDLE, VK_NULL_HANDLE, finished);
    CHECK(vkWaitForFences(gpu, 1, finished.pointer(), VK_TRUE, UINT64_MAX) == VK_SUCCESS);
    CHECK(value() == 121);
    CHECK(vkResetFences(gpu, 1, finished.pointer()) == VK_SUCCESS);
    CHECK(vkGetFenceStatus(gpu, finished) == VK_NOT_READY);
}

TEST_CASE_METHOD(Digits, "A submission returns at once, and its work waits for the host to signal a timeline") {
    const auto commands = appending(7);
    const auto timeline = createSemaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    submit(commands, timeline, timeline, finished);
    CHECK(vkWaitForFences(gpu, 1, finished.pointer(), VK_TRUE, 5'000'000) == VK_TIMEOUT);
    CHECK(value() == 0);

    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline, 1};
    CHECK(vkSignalSemaphore(gpu, &signal) == VK_SUCCESS);
    const uint64_t awaited = 2;
    const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, timeline.pointer(), &awaited};
    CHECK(vkWaitSemaphores(gpu, &wait, UINT64_MAX) == VK_SUCCESS);
    CHECK(value() == 7);
    CHECK(vkQueueWaitIdle(gpu.queue()) == VK_SUCCESS);
    CHECK(vkGetFenceStatus(gpu, finished) == VK_SUCCESS);
}

TEST_CASE("Secondary command buffers draw in order inside their primary's pass") {
    const Gpu gpu;
    Canvas canvas(gpu);
    const Pipeline pipeline(gpu, canvas.layout, canvas.state());
    const Buffer vertices(gpu,
                          join({canvas.rectangle({0, 0, 20, 20}, kRed), canvas.rectangle({10, 10, 30, 30}, kBlue)}));
    const VkCommandBufferInheritanceRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &canvas.color.info().format,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &rendering};
    const auto drawing = [&](uint32_t rectangle) {
        const Recorder record = [&](VkCommandBuffer commands) {
            setViewportAndScissor(commands, canvas.color.extent());
            pipeline.bind(commands);
            bindVertexBuffer(commands, 0, vertices, sizeof(Corner) * 6 * rectangle);
            vkCmdDraw(commands, 6, 1, 0, 0);
        };
        return recordCommands(gpu, record, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inheritance);
    };
    const auto red = drawing(0);
    const auto blue = drawing(1);
    canvas.render(
        [&](VkCommandBuffer commands) {
            vkCmdExecuteCommands(commands, 2, std::vector<VkCommandBuffer>{blue, red}.data());
        },
        VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
    canvas.expectBoxes({{{10, 10, 30, 30}, kBlue}, {{0, 0, 20, 20}, kRed}});
}

TEST_CASE("A render pass clears and loads its area, and one subpass reads what another drew") {
    const Gpu gpu;
    Canvas canvas(gpu);
    canvas.draw(canvas.state(), canvas.rectangle(canvas.whole(), kWhite));
    const VkFormat format = canvas.color.info().format;
    Image between(gpu, {{32, 32}, format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
    const Owned<VkRenderPass> pass = createTwoSubpasses(gpu, format);
    const VkImageView views[] = {between.view(), canvas.color.view()};
    const auto framebuffer =
        gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                   {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views, 32, 32, 1});
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT});
    const VkDescriptorSet set = layout.createSet({between});
    const auto create = [&](GraphicsInfo info, uint32_t subpass) {
        info.renderPass = pass;
        info.subpass = subpass;
        return Pipeline(gpu, layout, info);
    };
    const Pipeline first = create(canvas.state(), 0);
    const Pipeline second = create(canvas.state(R"(
        layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
        void main() { color = subpassLoad(earlier).brga; })"),
                                   1);
    const Buffer vertices(gpu, join({canvas.rectangle({8, 8, 16, 16}, kRed), canvas.rectangle({0, 0, 20, 32}, kRed)}));

    gpu.run([&](VkCommandBuffer commands) {
        between.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        canvas.color.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
        const VkClearValue green{.color = {{0, 1, 0, 1}}};
        const VkRenderPassBeginInfo begin{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{3, 5}, {24, 21}}, 1, &green};
        setViewportAndScissor(commands, {32, 32});
        vkCmdSetScissor(commands, 0, 1, &begin.renderArea);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
        first.bind(commands);
        vkCmdDraw(commands, 6, 1, 0, 0);
        vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
        second.bind(commands);
        layout.bind(commands, set);
        vkCmdDraw(commands, 6, 1, 6, 0);
        vkCmdEndRenderPass(commands);
    });
    canvas.expectBoxes({{canvas.whole(), kWhite}, {{3, 5, 20, 26}, kBlue}, {{8, 8, 16, 16}, kGreen}});
}

TEST_CASE("Indirect draws take their parameters, and their count, from what a dispatch has just written") {
    const Gpu gpu;
    Canvas canvas(gpu, {.extent = {8, 4}, .bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    const Buffer parameters(gpu, 128);
    const VkDescriptorSet set = canvas.layout.createSet({parameters});
    // Three draws, 32 bytes apart, and then their count.
    const Pipeline writer(gpu, canvas.layout, computeShader(R"(
        layout(binding = 0) buffer Parameters { uvec4 slots[]; };
        void main() {
            slots[0] = uvec4(2, 1, 1, 0);
            slots[2] = uvec4(1, 2, 5, 2);
            slots[4] = uvec4(8, 4, 0, 0);
            slots[6].x = 2;
        })"));
    GraphicsInfo info = canvas.state();
    info.vertex = vertexShader(R"(
        layout(location = 0) out vec4 tint;
        void main() {
            gl_Position = vec4((vec2(gl_VertexIndex, gl_InstanceIndex) + 0.5) / vec2(4, 2) - 1, 0, 1);
            gl_PointSize = 1;
            tint = vec4(gl_DrawID, gl_BaseVertex, gl_BaseInstance, 1);
        })");
    info.input = {};
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    const Pipeline pipeline(gpu, canvas.layout, info);
    const bool countInBuffer = GENERATE(false, true);
    gpu.run([&](VkCommandBuffer commands) {
        writer.bind(commands);
        canvas.layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
        barrier(commands);
        beginRendering(commands, {.color = &canvas.color});
        pipeline.bind(commands);
        if (countInBuffer) {
            vkCmdDrawIndirectCount(commands, parameters, 0, parameters, 96, 3, 32);
        } else {
            vkCmdDrawIndirect(commands, parameters, 0, 2, 32);
        }
        vkCmdEndRendering(commands);
    });
    canvas.expectBoxes({{{1, 0, 3, 1}, {0, 1, 0, 1}}, {{5, 2, 6, 4}, {1, 5, 2, 1}}});
}

TEST_CASE("Each draw keeps the push constants and dynamic offsets that it was recorded with") {
    const Gpu gpu;
    Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC}});
    constexpr uint32_t kSlotBytes = 256;
    const Buffer numbers(gpu, sequence<float>(32 * kSlotBytes / sizeof(float)));
    const VkDescriptorSet set = canvas.layout.createSet({{numbers, 0, 16}});
    const Pipeline pipeline(gpu, canvas.layout, canvas.state(R"(
        layout(binding = 0) uniform Slot { vec4 slot; };
        layout(push_constant) uniform Pushed { float often; float once; };
        void main() { color = vec4(slot.y, often, once, 1); })"));
    const Buffer vertices(gpu, canvas.rectangle(canvas.whole(), kWhite));
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        canvas.layout.push(commands, std::array{-1.0F, 9.0F});
        for (int32_t row = 0; row < 32; ++row) {
            const VkRect2D fromHereDown{{0, row}, {32, static_cast<uint32_t>(32 - row)}};
            const uint32_t offset = kSlotBytes * row;
            vkCmdSetScissor(commands, 0, 1, &fromHereDown);
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, canvas.layout, 0, 1, &set, 1, &offset);
            canvas.layout.push(commands, static_cast<float>(row));
            vkCmdDraw(commands, 6, 1, 0, 0);
        }
    });
    canvas.expect([](int, int y) { return Color{static_cast<float>(64 * y + 1), static_cast<float>(y), 9, 1}; });
}

} // namespace scoria::test
