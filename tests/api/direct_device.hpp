// An instance and a device, made by calling the driver's entry points with no loader.
#pragma once

#include "icd/core/api.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {

struct DirectDevice {
    explicit DirectDevice(uint32_t apiVersion = VK_API_VERSION_1_4, const std::vector<const char*>& extensions = {}) {
        const VkApplicationInfo application = {.apiVersion = apiVersion};
        const char* debugUtils = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
        const VkInstanceCreateInfo instanceInfo = {
            .pApplicationInfo = &application, .enabledExtensionCount = 1, .ppEnabledExtensionNames = &debugUtils};
        api::vkCreateInstance(&instanceInfo, nullptr, &instance);
        uint32_t count = 1;
        api::vkEnumeratePhysicalDevices(instance, &count, &physicalDevice);
        const VkDeviceQueueCreateInfo queues = {.queueCount = 2};
        const VkDeviceCreateInfo deviceInfo = {.queueCreateInfoCount = 1,
                                               .pQueueCreateInfos = &queues,
                                               .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                               .ppEnabledExtensionNames = extensions.data()};
        api::vkCreateDevice(physicalDevice, &deviceInfo, nullptr, &device);
        const VkCommandPoolCreateInfo poolInfo = {};
        api::vkCreateCommandPool(device, &poolInfo, nullptr, &pool);
    }

    ~DirectDevice() {
        api::vkDestroyCommandPool(device, pool, nullptr);
        api::vkDestroyDevice(device, nullptr);
        api::vkDestroyInstance(instance, nullptr);
    }

    /// An entry point with its guard, as an application gets it.
    template <typename Function>
    Function guarded(const char* name) const {
        return reinterpret_cast<Function>(api::vkGetInstanceProcAddr(instance, name));
    }

    [[nodiscard]] VkCommandBuffer beginCommands() const {
        const VkCommandBufferAllocateInfo info = {.commandPool = pool, .commandBufferCount = 1};
        VkCommandBuffer commands = VK_NULL_HANDLE;
        api::vkAllocateCommandBuffers(device, &info, &commands);
        const VkCommandBufferBeginInfo begin = {};
        api::vkBeginCommandBuffer(commands, &begin);
        return commands;
    }

    [[nodiscard]] VkQueue queue(uint32_t index) const {
        VkQueue found = VK_NULL_HANDLE;
        api::vkGetDeviceQueue(device, 0, index, &found);
        return found;
    }

    VkResult submit(uint32_t queueIndex, VkCommandBuffer commands) const {
        const VkSubmitInfo info = {.commandBufferCount = 1, .pCommandBuffers = &commands};
        return api::vkQueueSubmit(queue(queueIndex), 1, &info, VK_NULL_HANDLE);
    }

    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    VkCommandPool pool = VK_NULL_HANDLE;
};

/// Gathers the errors that an instance sends through debug utils.
struct ErrorLog {
    explicit ErrorLog(VkInstance source) : instance(source) {
        const VkDebugUtilsMessengerCreateInfoEXT info = {
            .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
            .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
            .pfnUserCallback =
                [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* log) {
                    static_cast<std::string*>(log)->append(data->pMessage).append("\n");
                    return VK_FALSE;
                },
            .pUserData = &text};
        api::vkCreateDebugUtilsMessengerEXT(instance, &info, nullptr, &messenger);
    }

    ~ErrorLog() { api::vkDestroyDebugUtilsMessengerEXT(instance, messenger, nullptr); }

    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    std::string text;
};

} // namespace scoria::test
