#include "common/device.hpp"

#include <algorithm>
#include <stdexcept>

namespace scoria::harness {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";
// CPU drivers have one queue family, and a GPU's first does everything.
constexpr uint32_t kQueueFamily = 0;

template <typename Item, typename Function, typename... Arguments>
std::vector<Item> enumerate(const char* action, Function function, Arguments... arguments) {
    uint32_t size = 0;
    check(function(arguments..., &size, nullptr), action);
    std::vector<Item> items(size);
    check(function(arguments..., &size, items.data()), action);
    items.resize(size);
    return items;
}

VkBool32 forwardMessage(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                        const VkDebugUtilsMessengerCallbackDataEXT* data, void* options) {
    static_cast<DeviceOptions*>(options)->onValidationMessage(data->pMessage);
    return VK_FALSE;
}

Owned<VkDebugUtilsMessengerEXT> createMessenger(VkInstance instance, DeviceOptions& options) {
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                     VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                  .pfnUserCallback = forwardMessage,
                                                  .pUserData = &options};
    const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    const auto destroy = reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(create(instance, &info, nullptr, &messenger), "create a debug messenger");
    return {messenger, [=](VkDebugUtilsMessengerEXT owned) { destroy(instance, owned, nullptr); }};
}

void dropMissingExtensions(VkPhysicalDevice physical, std::vector<Extension>& extensions) {
    const auto offered = enumerate<VkExtensionProperties>("list device extensions",
                                                          vkEnumerateDeviceExtensionProperties, physical, nullptr);
    std::erase_if(extensions, [&](const Extension& extension) {
        return std::none_of(offered.begin(), offered.end(), [&](const VkExtensionProperties& properties) {
            return std::string_view(properties.extensionName) == extension.name;
        });
    });
}

} // namespace

void check(VkResult result, const char* action) {
    if (result != VK_SUCCESS) {
        throw std::runtime_error(std::string("cannot ") + action + ": VkResult " + std::to_string(result));
    }
}

uint32_t validationLayerVersion() {
    for (const auto& layer : enumerate<VkLayerProperties>("list layers", vkEnumerateInstanceLayerProperties)) {
        if (std::string_view(layer.layerName) == kValidationLayer) {
            return layer.specVersion;
        }
    }
    return 0;
}

Device::Device(DeviceOptions options) : options_(std::move(options)) {
    createInstance();
    const auto devices = enumerate<VkPhysicalDevice>("list devices", vkEnumeratePhysicalDevices, instance());
    if (devices.empty()) {
        throw std::runtime_error("the Vulkan loader found no device");
    }
    physical_ = devices.front();
    vkGetPhysicalDeviceProperties(physical_, &properties_);
    dropMissingExtensions(physical_, options_.extensions);
    createDevice();
    vkGetDeviceQueue(device_, kQueueFamily, 0, &queue_);
    pool_ = create(vkCreateCommandPool, vkDestroyCommandPool,
                   {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                    .queueFamilyIndex = kQueueFamily});
    commands_ = allocateCommands();
    fence_ = create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
}

void Device::createInstance() {
    const uint32_t validate = options_.onValidationMessage ? 1 : 0;
    const char* const debugUtils = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = options_.apiVersion};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledLayerCount = validate,
                                    .ppEnabledLayerNames = &kValidationLayer,
                                    .enabledExtensionCount = 1,
                                    .ppEnabledExtensionNames = &debugUtils};
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&info, options_.allocator, &instance), "create a Vulkan instance");
    instance_ = {instance, [allocator = options_.allocator](VkInstance owned) { vkDestroyInstance(owned, allocator); }};
    if (validate) {
        messenger_ = createMessenger(instance, options_);
    }
}

void Device::createDevice() {
    VkPhysicalDeviceVulkan13Features features13{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceVulkan12Features features12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &features13};
    VkPhysicalDeviceVulkan11Features features11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &features12};
    VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &features11};
    vkGetPhysicalDeviceFeatures2(physical_, &features);
    features.features.robustBufferAccess = options_.robustAccess;
    features13.robustImageAccess = options_.robustAccess;

    std::vector<const char*> names;
    for (Extension& extension : options_.extensions) {
        names.push_back(extension.name);
        if (!extension.features.empty()) {
            // The second word of every feature structure is its pNext.
            std::memcpy(&extension.features[1], &features13.pNext, sizeof features13.pNext);
            features13.pNext = extension.features.data();
        }
    }
    const std::vector<float> priorities(options_.queueCount, 1);
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = kQueueFamily,
                                        .queueCount = options_.queueCount,
                                        .pQueuePriorities = priorities.data()};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &features,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = count(names),
                                  .ppEnabledExtensionNames = names.data()};
    VkDevice device = VK_NULL_HANDLE;
    check(vkCreateDevice(physical_, &info, nullptr, &device), "create a device");
    device_ = {device, [](VkDevice owned) { vkDestroyDevice(owned, nullptr); }};
}

bool Device::has(std::string_view extension) const {
    return std::any_of(options_.extensions.begin(), options_.extensions.end(),
                       [&](const Extension& enabled) { return extension == enabled.name; });
}

PFN_vkVoidFunction Device::findFunction(const char* name) const {
    const PFN_vkVoidFunction found = vkGetDeviceProcAddr(device_, name);
    if (found == nullptr) {
        throw std::runtime_error(std::string("the driver has no ") + name);
    }
    return found;
}

Owned<VkDeviceMemory> Device::allocate(const VkMemoryRequirements& requirements, const void* next) const {
    constexpr VkMemoryPropertyFlags kWanted =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(physical_, &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        const bool allowed = (requirements.memoryTypeBits >> type & 1) != 0;
        if (allowed && (memory.memoryTypes[type].propertyFlags & kWanted) == kWanted) {
            return create(vkAllocateMemory, vkFreeMemory,
                          {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, requirements.size, type});
        }
    }
    throw std::runtime_error("the device has no host-visible memory for this resource");
}

Owned<VkCommandBuffer> Device::allocateCommands(VkCommandBufferLevel level) const {
    const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool_, level, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vkAllocateCommandBuffers(device_, &info, &commands), "allocate a command buffer");
    return {commands, [this](VkCommandBuffer owned) { vkFreeCommandBuffers(device_, pool_, 1, &owned); }};
}

void Device::run(const std::function<void(VkCommandBuffer)>& record) const {
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    check(vkBeginCommandBuffer(commands_, &begin), "begin a command buffer");
    record(commands_);
    barrier(commands_);
    check(vkEndCommandBuffer(commands_), "end a command buffer");
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = commands_.pointer()};
    check(vkQueueSubmit(queue_, 1, &submit, fence_), "submit");
    check(vkWaitForFences(device_, 1, fence_.pointer(), VK_TRUE, UINT64_MAX), "wait for a fence");
    check(vkResetFences(device_, 1, fence_.pointer()), "reset a fence");
}

void barrier(VkCommandBuffer commands) {
    const VkMemoryBarrier memory{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                 .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                 .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, nullptr, 0,
                         nullptr);
}

} // namespace scoria::harness
