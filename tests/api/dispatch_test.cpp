// Entry points, and how failures leave the driver.
#include "direct_device.hpp"

#include "icd/commands/recording.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/offer.hpp"
#include "src/sync/monitor.hpp"
#include "tests/fake_shader.hpp"

#include <latch>
#include <set>

namespace scoria::test {
namespace {

using Catch::Contains;

/// Allocation callbacks that refuse once `remaining` has run out, and know what has not been freed.
struct CountingHeap {
    [[nodiscard]] VkAllocationCallbacks callbacks() {
        return {.pUserData = this,
                .pfnAllocation = [](void* self, size_t sizeBytes, size_t, VkSystemAllocationScope) -> void* {
                    auto& heap = *static_cast<CountingHeap*>(self);
                    return heap.remaining-- > 0 ? *heap.live.insert(std::malloc(sizeBytes)).first : nullptr;
                },
                .pfnFree =
                    [](void* self, void* memory) {
                        static_cast<CountingHeap*>(self)->live.erase(memory);
                        std::free(memory);
                    }};
    }

    int remaining = 0;
    std::set<void*> live;
};

/// A dispatch that calls a function when it runs.
struct Callback {
    Callback(VkCommandBuffer commands, std::function<void()> function) {
        auto shader = std::make_shared<FakeShader>();
        shader->whenUsed = std::move(function);
        program.shader = shader;
        commandsOf(commands).record(
            command::Dispatch{.program = &program, .bindings = noBindings(), .groupCount = {1, 1, 1}});
    }

    Program program;
};

// The generated table, read with only the names and levels kept.
enum class Level { Global, Instance, PhysicalDevice, Device };
template <auto>
constexpr int guarded = 0;
struct Row {
    const char* name;
    int function;
    Level level;
    uint32_t version;
    const char* extension;
};
constexpr Row kRows[] = {
#include "icd/generated/entry_points.inc"
};

} // namespace

TEST_CASE("Every command of every advertised version and extension has an entry point at its level") {
    std::vector<const char*> all;
    const Offer offer;
    for (const VkExtensionProperties& extension : offer.extensions()) {
        all.push_back(extension.extensionName);
    }
    const DirectDevice gpu(VK_API_VERSION_1_4, all);
    for (const Row& row : kRows) {
        INFO(row.name);
        CHECK(api::vkGetInstanceProcAddr(gpu.instance, row.name) != nullptr);
        CHECK((api::vkGetDeviceProcAddr(gpu.device, row.name) != nullptr) == (row.level == Level::Device));
    }
}

TEST_CASE("A device hides the commands of later versions and of extensions that are off") {
    const DirectDevice gpu(VK_API_VERSION_1_1, {"VK_EXT_shader_object"});
    CHECK(api::vkGetDeviceProcAddr(gpu.device, "vkTrimCommandPool") != nullptr);
    CHECK(api::vkGetDeviceProcAddr(gpu.device, "vkCmdSetCullModeEXT") != nullptr);
    CHECK(api::vkGetDeviceProcAddr(gpu.device, "vkCmdSetCullMode") == nullptr);
    CHECK(api::vkGetDeviceProcAddr(gpu.device, "vkCmdDrawMultiEXT") == nullptr);
    CHECK(api::vkGetDeviceProcAddr(gpu.device, "vkNoSuchCommand") == nullptr);
}

TEST_CASE_METHOD(DirectDevice, "An unsupported feature or extension is refused by name") {
    const ErrorLog log(instance);
    const auto create = guarded<PFN_vkCreateDevice>("vkCreateDevice");
    VkDevice refused = VK_NULL_HANDLE;
    const VkPhysicalDeviceFeatures features = {.sparseResidency16Samples = VK_TRUE};
    const VkDeviceCreateInfo withFeature = {.pEnabledFeatures = &features};
    CHECK(create(physicalDevice, &withFeature, nullptr, &refused) == VK_ERROR_FEATURE_NOT_PRESENT);
    const char* name = "VK_KHR_video_queue";
    const VkDeviceCreateInfo withExtension = {.enabledExtensionCount = 1, .ppEnabledExtensionNames = &name};
    CHECK(create(physicalDevice, &withExtension, nullptr, &refused) == VK_ERROR_EXTENSION_NOT_PRESENT);
    CHECK_THAT(log.text, Contains("sparseResidency16Samples") && Contains(name));
}

TEST_CASE("An optional extension is listed, has its feature and can be enabled unless the setting withholds it") {
    const char* name = VK_KHR_MAINTENANCE_11_EXTENSION_NAME;
    const auto [setting, isOffered] =
        GENERATE(table<const char*, bool>({{"VK_KHR_unheard_of", true},
                                           {"VK_KHR_maintenance11", true},
                                           {"VK_KHR_unheard_of,-VK_KHR_maintenance11", false}}));
    setenv("SCORIA_EXTENSIONS", setting, 1);
    const DirectDevice gpu;
    unsetenv("SCORIA_EXTENSIONS");

    std::vector<VkExtensionProperties> listed(1000);
    auto count = static_cast<uint32_t>(listed.size());
    api::vkEnumerateDeviceExtensionProperties(gpu.physicalDevice, nullptr, &count, listed.data());
    const auto matches = [&](const VkExtensionProperties& each) {
        return std::string_view(name) == each.extensionName;
    };
    CHECK(std::any_of(listed.begin(), listed.end(), matches) == isOffered);

    VkPhysicalDeviceMaintenance11FeaturesKHR feature = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_11_FEATURES_KHR};
    VkPhysicalDeviceFeatures2 features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &feature};
    api::vkGetPhysicalDeviceFeatures2(gpu.physicalDevice, &features);
    CHECK((feature.maintenance11 == VK_TRUE) == isOffered);

    const auto canCreate = [&](const VkDeviceCreateInfo& info) {
        VkDevice made = VK_NULL_HANDLE;
        const VkResult result =
            gpu.guarded<PFN_vkCreateDevice>("vkCreateDevice")(gpu.physicalDevice, &info, nullptr, &made);
        api::vkDestroyDevice(made, nullptr);
        return result == VK_SUCCESS;
    };
    feature.maintenance11 = VK_TRUE;
    CHECK(canCreate({.pNext = &feature}) == isOffered);
    CHECK(canCreate({.enabledExtensionCount = 1, .ppEnabledExtensionNames = &name}) == isOffered);
}

TEST_CASE_METHOD(DirectDevice, "When one of several allocations fails, all are freed and the handles are null") {
    CountingHeap heap = {.remaining = 3};
    const VkAllocationCallbacks callbacks = heap.callbacks();
    const VkCommandPoolCreateInfo poolInfo = {};
    VkCommandPool counted = VK_NULL_HANDLE;
    api::vkCreateCommandPool(device, &poolInfo, &callbacks, &counted);
    const VkCommandBufferAllocateInfo info = {.commandPool = counted, .commandBufferCount = 4};
    std::vector<VkCommandBuffer> handles(4, beginCommands());
    CHECK(guarded<PFN_vkAllocateCommandBuffers>("vkAllocateCommandBuffers")(device, &info, handles.data()) ==
          VK_ERROR_OUT_OF_HOST_MEMORY);
    CHECK(handles == std::vector<VkCommandBuffer>(4, VK_NULL_HANDLE));
    CHECK(heap.live.size() == 1);
    api::vkDestroyCommandPool(device, counted, &callbacks);
    CHECK(heap.live.empty());
}

TEST_CASE_METHOD(DirectDevice, "A truncated shader fails its own pipeline, with a message") {
    const ErrorLog log(instance);
    const uint32_t words[] = {0x07230203, 0x10000};
    const VkShaderModuleCreateInfo code = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, sizeof(words),
                                           words};
    const VkComputePipelineCreateInfo info = {
        .stage = {.pNext = &code, .stage = VK_SHADER_STAGE_COMPUTE_BIT, .pName = "main"}};
    VkPipeline pipeline = VK_NULL_HANDLE;
    CHECK(api::vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline) == VK_ERROR_UNKNOWN);
    CHECK(pipeline == VK_NULL_HANDLE);
    CHECK_THAT(log.text, Contains("cannot use the shader 'main'"));
}

TEST_CASE_METHOD(DirectDevice, "A command that cannot be recorded fails the command buffer until it is reset") {
    const ErrorLog log(instance);
    VkCommandBuffer commands = beginCommands();
    const VkBuffer none[2] = {};
    const VkDeviceSize offsets[2] = {};
    guarded<PFN_vkCmdBindVertexBuffers>("vkCmdBindVertexBuffers")(commands, 31, 2, none, offsets);
    guarded<PFN_vkCmdBindPipeline>("vkCmdBindPipeline")(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, VK_NULL_HANDLE);
    guarded<PFN_vkCmdDraw>("vkCmdDraw")(commands, 3, 1, 0, 0);
    CHECK(api::vkEndCommandBuffer(commands) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK_THAT(log.text, Contains("the pipeline to bind is null"));
    CHECK_THAT(log.text, Contains("2 vertex bindings starting at 31") && Contains("a draw needs"));
    api::vkResetCommandBuffer(commands, 0);
    CHECK(api::vkEndCommandBuffer(commands) == VK_SUCCESS);
}

TEST_CASE_METHOD(DirectDevice, "Running out of memory on one queue loses the device and wakes every waiter") {
    const ErrorLog log(instance);
    const VkEventCreateInfo eventInfo = {};
    VkEvent never = VK_NULL_HANDLE;
    api::vkCreateEvent(device, &eventInfo, nullptr, &never);
    VkCommandBuffer blocked = beginCommands();
    const VkDependencyInfo dependency = {};
    api::vkCmdWaitEvents2(blocked, 1, &never, &dependency);
    REQUIRE(submit(0, blocked) == VK_SUCCESS);

    VkCommandBuffer failing = beginCommands();
    const VkDebugUtilsLabelEXT label = {.pLabelName = "shadows"};
    api::vkCmdBeginDebugUtilsLabelEXT(failing, &label);
    const Callback failure(failing, [] { throw std::bad_alloc(); });
    submit(1, failing);

    CHECK(api::vkQueueWaitIdle(queue(0)) == VK_ERROR_DEVICE_LOST);
    CHECK(submit(1, failing) == VK_ERROR_DEVICE_LOST);
    CHECK(log.text == "the device is lost: out of memory, under the label \"shadows\"\n");
    api::vkDestroyEvent(device, never, nullptr);
}

TEST_CASE_METHOD(DirectDevice, "A report callback hears errors under their markers, and reports with its flags") {
    std::string heard;
    const VkDebugReportCallbackCreateInfoEXT info = {
        .flags = VK_DEBUG_REPORT_ERROR_BIT_EXT | VK_DEBUG_REPORT_DEBUG_BIT_EXT,
        .pfnCallback =
            [](auto, auto, auto, size_t location, auto, const char* layer, const char* message, void* text) {
                *static_cast<std::string*>(text) += layer + std::to_string(location) + " " + message + "\n";
                return VK_FALSE;
            },
        .pUserData = &heard};
    VkDebugReportCallbackEXT callback = VK_NULL_HANDLE;
    api::vkCreateDebugReportCallbackEXT(instance, &info, nullptr, &callback);
    api::vkDebugReportMessageEXT(instance, VK_DEBUG_REPORT_WARNING_BIT_EXT, {}, 0, 6, 0, "App", "unwanted");
    api::vkDebugReportMessageEXT(instance, VK_DEBUG_REPORT_DEBUG_BIT_EXT, {}, 0, 7, 0, "App", "wanted");

    VkCommandBuffer failing = beginCommands();
    for (const char* name : {"frame", "closed"}) {
        const VkDebugMarkerMarkerInfoEXT marker = {.pMarkerName = name};
        api::vkCmdDebugMarkerBeginEXT(failing, &marker);
    }
    api::vkCmdDebugMarkerEndEXT(failing);
    const Callback failure(failing, [] { throw std::bad_alloc(); });
    submit(0, failing);
    CHECK(api::vkDeviceWaitIdle(device) == VK_ERROR_DEVICE_LOST);
    api::vkDestroyDebugReportCallbackEXT(instance, callback, nullptr);
    CHECK(heard == "App7 wanted\nScoria0 the device is lost: out of memory, under the label \"frame\"\n");
}

TEST_CASE_METHOD(DirectDevice, "A deferred operation has nothing to do") {
    VkDeferredOperationKHR operation = VK_NULL_HANDLE;
    REQUIRE(api::vkCreateDeferredOperationKHR(device, nullptr, &operation) == VK_SUCCESS);
    CHECK(api::vkGetDeferredOperationMaxConcurrencyKHR(device, operation) == 0);
    CHECK(api::vkDeferredOperationJoinKHR(device, operation) == VK_SUCCESS);
    api::vkDestroyDeferredOperationKHR(device, operation, nullptr);
}

TEST_CASE_METHOD(DirectDevice, "A marker's name is the object's debug name") {
    const VkDebugMarkerObjectNameInfoEXT name = {.objectType = VK_DEBUG_REPORT_OBJECT_TYPE_COMMAND_POOL_EXT,
                                                 .object = reinterpret_cast<uint64_t>(pool),
                                                 .pObjectName = "frames"};
    api::vkDebugMarkerSetObjectNameEXT(device, &name);
    CHECK(ObjectBase::fromAnyHandle(name.object)->debugName() == "frames");
}

TEST_CASE_METHOD(DirectDevice, "A loss is not reported while another queue still runs a command") {
    std::latch started(1);
    std::latch mayFinish(1);
    VkCommandBuffer slow = beginCommands();
    const Callback pause(slow, [&] {
        started.count_down();
        mayFinish.wait();
    });
    submit(0, slow);
    started.wait();
    Monitor& monitor = Device::from(device)->monitor();
    monitor.loseDevice("");
    CHECK_FALSE(monitor.isLost());
    mayFinish.count_down();
    CHECK(api::vkDeviceWaitIdle(device) == VK_ERROR_DEVICE_LOST);
}

TEST_CASE_METHOD(DirectDevice, "One queue runs while another waits for it") {
    const VkEventCreateInfo eventInfo = {};
    VkEvent event = VK_NULL_HANDLE;
    api::vkCreateEvent(device, &eventInfo, nullptr, &event);
    std::string order;
    VkCommandBuffer waiting = beginCommands();
    const VkDependencyInfo dependency = {};
    api::vkCmdWaitEvents2(waiting, 1, &event, &dependency);
    const Callback second(waiting, [&order] { order += "second"; });
    VkCommandBuffer setting = beginCommands();
    const Callback first(setting, [&order] { order += "first "; });
    api::vkCmdSetEvent2(setting, event, nullptr);
    submit(0, waiting);
    submit(1, setting);
    CHECK(api::vkDeviceWaitIdle(device) == VK_SUCCESS);
    CHECK(order == "first second");
    api::vkDestroyEvent(device, event, nullptr);
}

} // namespace scoria::test
