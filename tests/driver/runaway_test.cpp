// Work that runs long: to its end without SCORIA_TIMEOUT, and to the loss of the device with it.
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/queueing.hpp"
#include "support/stages.hpp"

#include <future>
#include <thread>

namespace scoria::test {
namespace {

using Catch::Contains;
using Words = std::vector<uint32_t>;

const std::string kEndless = "while (words[0] == 0) {}";
const std::string kDeviceLost = "VkResult " + std::to_string(VK_ERROR_DEVICE_LOST);

/// The layer is off, since it would wait for the lost device too.
struct Limited {
    /// Compiling counts towards the limit, and takes any time on a busy machine. So the limit grows until the shader
    /// was running when it ran out, which `attempt` says.
    static void untilReached(const std::function<bool(Limited&)>& attempt) {
        for (int milliseconds = 100; milliseconds < 30'000; milliseconds *= 2) {
            if (Limited limited{{"SCORIA_TIMEOUT", std::to_string(milliseconds) + "e-3"}}; attempt(limited)) {
                return;
            }
        }
        FAIL("the shader never started");
    }

    /// Gives the one message of the loss.
    std::string lose(const std::function<void(VkCommandBuffer)>& record) {
        CHECK_THROWS_WITH(gpu.run(record), Contains(kDeviceLost));
        REQUIRE(messages.list().size() == 1);
        return messages.list()[0];
    }

    Setting limit{"SCORIA_TIMEOUT", "0.1"};
    Gpu gpu{{.validate = false}};
    DriverMessages messages{gpu};
    Buffer words{gpu, Words{0, 0}};
};

} // namespace

TEST_CASE("Loops of a million rounds run to their end in each stage, with no time limit or a generous one") {
    const Setting limit("SCORIA_TIMEOUT", GENERATE("0", "1e300"));
    const Gpu gpu;
    for (const VkShaderStageFlagBits stage : kClassicStages) {
        CAPTURE(stage);
        const Buffer words(gpu, Words{1'000'000, 1000, 0, 0});
        InStage counting(gpu, stage, R"(
            const uvec2 limits = uvec2(words[0], words[1]);
            vec2 rounds = vec2(0);
            for (uint i = 0; i < limits.x; ++i) { rounds.x += 1; }
            for (uint i = 0; i < limits.y; ++i) {
                for (uint j = 0; j < limits.y; ++j) { rounds.y += 1; }
            }
            words[2] = uint(rounds.x);
            words[3] = uint(rounds.y);)",
                         words);
        gpu.run([&](VkCommandBuffer commands) { counting.record(commands); });
        CHECK(words.read<uint32_t>() == Words{1'000'000, 1000, 1'000'000, 1'000'000});
    }
}

TEST_CASE("An endless shader in any stage loses the device, and its pipeline is named", "[scoria]") {
    const VkShaderStageFlagBits stage = GENERATE(from_range(kClassicStages));
    CAPTURE(stage);
    Limited::untilReached([&](Limited& limited) {
        InStage endless(limited.gpu, stage, "words[1] = 1;" + kEndless + "words[1] = 2;", limited.words);
        setDebugName(limited.gpu, VK_OBJECT_TYPE_PIPELINE, VkPipeline{endless.pipeline}, "spinner");
        const std::string message = limited.lose([&](VkCommandBuffer commands) { endless.record(commands); });
        CHECK_THAT(message, Contains("SCORIA_TIMEOUT") && Contains("with pipeline \"spinner\""));
        CHECK(limited.words.as<uint32_t>()[1] != 2);
        return limited.words.as<uint32_t>()[1] != 0;
    });
}

TEST_CASE("Endless loops end at the time limit whatever is in them", "[scoria]") {
    const std::string loop =
        GENERATE("for (;;) {}", "while (words[0] == 0) { barrier(); }",
                 "if (gl_LocalInvocationIndex == 19) { while (atomicOr(words[0], 0) == 0) {} } barrier();");
    CAPTURE(loop);
    Limited::untilReached([&](Limited& limited) {
        InStage endless(limited.gpu, VK_SHADER_STAGE_COMPUTE_BIT, "words[1] = 1;" + loop, limited.words);
        CHECK_THAT(limited.lose([&](VkCommandBuffer commands) { endless.record(commands, 3); }),
                   Contains("stopped a dispatch with pipeline 0x"));
        return limited.words.as<uint32_t>()[1] != 0;
    });
}

TEST_CASE_METHOD(Limited, "An enormous draw or dispatch with no loop ends at the time limit", "[scoria]") {
    const auto [stage, size] =
        GENERATE(std::pair(VK_SHADER_STAGE_VERTEX_BIT, 1U << 28), std::pair(VK_SHADER_STAGE_COMPUTE_BIT, 65535U));
    InStage enormous(gpu, stage, "words[1] = 1;", words);
    setDebugName(gpu, VK_OBJECT_TYPE_PIPELINE, VkPipeline{enormous.pipeline}, "crowd");
    CHECK_THAT(lose([&, count = size](VkCommandBuffer commands) { enormous.record(commands, count); }),
               Contains("\"crowd\""));
}

TEST_CASE("The time limit names a shader object", "[scoria]") {
    const Setting limit("SCORIA_TIMEOUT", "0.1");
    const VkPhysicalDeviceShaderObjectFeaturesEXT feature{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT,
                                                          nullptr, VK_TRUE};
    const Gpu gpu({.validate = false, .extensions = {{VK_EXT_SHADER_OBJECT_EXTENSION_NAME, feature}}});
    const DriverMessages messages(gpu);
    const Spirv code = computeShader("void main() { for (;;) {} }");
    const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                     .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                     .codeSize = code.size_bytes(),
                                     .pCode = code.data(),
                                     .pName = "main"};
    VkShaderEXT handle = VK_NULL_HANDLE;
    check(gpu.function<PFN_vkCreateShadersEXT>("vkCreateShadersEXT")(gpu, 1, &info, nullptr, &handle),
          "create a shader");
    const auto shader = gpu.own(handle, gpu.function<PFN_vkDestroyShaderEXT>("vkDestroyShaderEXT"));
    setDebugName(gpu, VK_OBJECT_TYPE_SHADER_EXT, handle, "spinner");
    const auto record = [&](VkCommandBuffer commands) {
        gpu.function<PFN_vkCmdBindShadersEXT>("vkCmdBindShadersEXT")(commands, 1, &info.stage, shader.pointer());
        vkCmdDispatch(commands, 1, 1, 1);
    };
    CHECK_THROWS_WITH(gpu.run(record), Contains(kDeviceLost));
    CHECK_THAT(messages.list().at(0), Catch::EndsWith("a dispatch with shader object \"spinner\""));
}

TEST_CASE("Of the draws in a pass, the endless one is blamed", "[scoria]") {
    Limited::untilReached([](Limited& limited) {
        Canvas canvas(limited.gpu, {.bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
        const Pipeline innocent(limited.gpu, canvas.layout, canvas.state());
        const Pipeline endless(limited.gpu, canvas.layout,
                               canvas.state("layout(binding = 0) buffer Words { uint words[]; };"
                                            "void main() { words[1] = 1;" +
                                            kEndless + "}"));
        setDebugName(limited.gpu, VK_OBJECT_TYPE_PIPELINE, VkPipeline{endless}, "spinner");
        const Buffer corners(limited.gpu, canvas.rectangle(canvas.whole(), kRed));
        const std::string message = limited.lose([&](VkCommandBuffer commands) {
            beginRendering(commands, {.color = &canvas.color});
            canvas.layout.bind(commands, canvas.layout.createSet({limited.words}));
            bindVertexBuffer(commands, 0, corners);
            for (const Pipeline* pipeline : {&innocent, &endless, &innocent}) {
                pipeline->bind(commands);
                vkCmdDraw(commands, 6, pipeline == &endless ? 1 : 2, 0, 0);
            }
            vkCmdEndRendering(commands);
        });
        const bool isReached = limited.words.as<uint32_t>()[1] != 0;
        if (isReached) {
            CHECK_THAT(message, Catch::EndsWith("a render pass at a draw with pipeline \"spinner\""));
        }
        return isReached;
    });
}

TEST_CASE("The time limit wakes every waiter, is told on standard error, and spares the next device", "[scoria]") {
    const std::string printed = standardErrorOf([] {
        Limited limited;
        const Gpu& gpu = limited.gpu;
        const auto fence = gpu.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
        const VkSemaphoreTypeCreateInfo timeline{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                                 VK_SEMAPHORE_TYPE_TIMELINE};
        const auto semaphore =
            gpu.create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline});
        const auto queries =
            gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                       {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
        const uint64_t one = 1;
        const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, semaphore.pointer(), &one};
        uint32_t time = 0;
        std::future<VkResult> waiters[] = {
            std::async(std::launch::async, vkWaitForFences, VkDevice{gpu}, 1, fence.pointer(), VK_TRUE, UINT64_MAX),
            std::async(std::launch::async, vkWaitSemaphores, VkDevice{gpu}, &wait, UINT64_MAX),
            std::async(std::launch::async, vkGetQueryPoolResults, VkDevice{gpu}, VkQueryPool{queries}, 0, 1,
                       sizeof time, &time, 0, VK_QUERY_RESULT_WAIT_BIT)};
        InStage endless(gpu, VK_SHADER_STAGE_COMPUTE_BIT, kEndless, limited.words);
        limited.lose([&](VkCommandBuffer commands) { endless.record(commands); });
        for (std::future<VkResult>& waiter : waiters) {
            CHECK(waiter.get() == VK_ERROR_DEVICE_LOST);
        }
        CHECK(vkDeviceWaitIdle(gpu) == VK_ERROR_DEVICE_LOST);
        CHECK(vkQueueSubmit(gpu.queue(), 0, nullptr, fence) == VK_ERROR_DEVICE_LOST);
    });
    CHECK_THAT(printed, Contains("scoria: the device is lost: SCORIA_TIMEOUT=0.1 stopped a dispatch"));

    Limited next{{"SCORIA_TIMEOUT", "600"}};
    InStage counting(next.gpu, VK_SHADER_STAGE_COMPUTE_BIT, "atomicAdd(words[1], 1);", next.words);
    next.gpu.run([&](VkCommandBuffer commands) { counting.record(commands); });
    CHECK(next.words.as<uint32_t>()[1] == 20);
}

TEST_CASE("The time limit also stops a queue that runs, and one that waits", "[scoria]") {
    const Setting limit("SCORIA_TIMEOUT", "0.2");
    const Gpu gpu({.validate = false, .queueCount = 3});
    const DriverMessages messages(gpu);
    const Buffer words(gpu, Words{0});
    InStage endless(gpu, VK_SHADER_STAGE_COMPUTE_BIT, kEndless, words);
    const auto spin = [&] { return recordCommands(gpu, [&](VkCommandBuffer commands) { endless.record(commands); }); };
    const Owned<VkCommandBuffer> commands[] = {spin(), spin(), spin()};
    const Owned<VkSemaphore> unsignalled = createSemaphore(gpu, VK_SEMAPHORE_TYPE_TIMELINE);
    const Owned<VkFence> fences[] = {createFence(gpu), createFence(gpu), createFence(gpu)};
    submit(gpu, {.wait = {unsignalled, 1}, .commands = commands[0], .fence = fences[0], .queue = 0});
    submit(gpu, {.commands = commands[1], .fence = fences[1], .queue = 1});
    // On a busy machine, the device can be lost by now.
    try {
        submit(gpu, {.commands = commands[2], .fence = fences[2], .queue = 2});
    } catch (const std::exception& error) {
        CHECK_THAT(error.what(), Contains(kDeviceLost));
    }
    for (const Owned<VkFence>& fence : fences) {
        CHECK(waitFor(gpu, fence) == VK_ERROR_DEVICE_LOST);
    }
    CHECK(vkDeviceWaitIdle(gpu) == VK_ERROR_DEVICE_LOST);
    CHECK(messages.list().size() == 1);
}

TEST_CASE_METHOD(Limited, "Waiting for the host does not count towards the time limit", "[scoria]") {
    const auto event = gpu.create(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    InStage nothing(gpu, VK_SHADER_STAGE_COMPUTE_BIT, "", words);
    const std::jthread host([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(300));
        vkSetEvent(gpu, event);
    });
    CHECK_NOTHROW(gpu.run([&](VkCommandBuffer commands) {
        nothing.record(commands, 0);
        vkCmdWaitEvents(commands, 1, event.pointer(), VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0,
                        nullptr, 0, nullptr, 0, nullptr);
    }));
}

} // namespace scoria::test
