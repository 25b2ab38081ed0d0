#include "rig.hpp"

namespace scoria::test {

using harness::check;
using harness::count;

namespace {

Owned<VkInstance> createInstance() {
    const std::array extensions = {"VK_KHR_surface",
                                   "VK_EXT_headless_surface",
                                   "VK_KHR_xcb_surface",
                                   "VK_KHR_xlib_surface",
                                   "VK_EXT_debug_utils",
                                   "VK_KHR_get_surface_capabilities2",
                                   "VK_EXT_surface_maintenance1",
                                   "VK_EXT_swapchain_colorspace",
                                   "VK_KHR_surface_protected_capabilities"};
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application,
                                       .enabledExtensionCount = count(extensions),
                                       .ppEnabledExtensionNames = extensions.data()};
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&info, nullptr, &instance), "create an instance");
    return {instance, [](VkInstance owned) { vkDestroyInstance(owned, nullptr); }};
}

Owned<VkDebugUtilsMessengerEXT> gatherErrors(VkInstance instance, std::vector<std::string>& errors) {
    const VkDebugUtilsMessengerCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        .pfnUserCallback =
            [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* list) {
                static_cast<std::vector<std::string>*>(list)->emplace_back(data->pMessage);
                return VK_FALSE;
            },
        .pUserData = &errors};
    const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
    const auto destroy = reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
        vkGetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"));
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    check(create(instance, &info, nullptr, &messenger), "create a messenger");
    return {messenger, [=](VkDebugUtilsMessengerEXT owned) { destroy(instance, owned, nullptr); }};
}

Owned<VkDevice> createDevice(VkPhysicalDevice physical) {
    const std::array extensions = {"VK_KHR_swapchain", "VK_KHR_swapchain_mutable_format",
                                   "VK_EXT_swapchain_maintenance1", "VK_EXT_hdr_metadata",
                                   "VK_KHR_incremental_present"};
    const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, nullptr, VK_TRUE};
    const std::array priorities = {1.0F, 1.0F};
    const VkDeviceQueueCreateInfo queues = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                            .queueCount = count(priorities),
                                            .pQueuePriorities = priorities.data()};
    const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                     .pNext = &maintenance,
                                     .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queues,
                                     .enabledExtensionCount = count(extensions),
                                     .ppEnabledExtensionNames = extensions.data()};
    VkDevice device = VK_NULL_HANDLE;
    check(vkCreateDevice(physical, &info, nullptr, &device), "create a device");
    return {device, [](VkDevice owned) { vkDestroyDevice(owned, nullptr); }};
}

void recordFill(VkCommandBuffer commands, VkBuffer source, VkImage image, VkExtent3D extent) {
    const auto changeLayout = [&](VkImageLayout from, VkImageLayout to) {
        const VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                              .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                              .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                              .oldLayout = from,
                                              .newLayout = to,
                                              .image = image,
                                              .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                             nullptr, 0, nullptr, 1, &barrier);
    };
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin), "begin commands");
    changeLayout(VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = extent};
    vkCmdCopyBufferToImage(commands, source, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    changeLayout(VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    check(vkEndCommandBuffer(commands), "end commands");
}

} // namespace

Picture pattern(VkExtent2D extent, uint8_t seed) {
    Picture picture = {extent.width, extent.height};
    for (uint32_t y = 0; y < extent.height; ++y) {
        for (uint32_t x = 0; x < extent.width; ++x) {
            picture.pixels.push_back({uint8_t(x + seed), uint8_t(y), uint8_t(seed + x / 256 + y / 256 * 16), 255});
        }
    }
    return picture;
}

bool isSame(const Picture& first, const Picture& second) {
    return first.width == second.width && first.pixels == second.pixels;
}

Rig::Rig() : instance(createInstance()), messenger(gatherErrors(instance, errors)) {
    uint32_t wanted = 1;
    check(vkEnumeratePhysicalDevices(instance, &wanted, &physical), "find the device");
    device = createDevice(physical);
    vkGetDeviceQueue(device, 0, 0, &queue);
}

VkResult Rig::trySwapchain(const VkSwapchainCreateInfoKHR& info) const {
    VkSwapchainKHR swapchain = VK_NULL_HANDLE;
    const VkResult result = vkCreateSwapchainKHR(device, &info, nullptr, &swapchain);
    vkDestroySwapchainKHR(device, swapchain, nullptr);
    return result;
}

Owned<VkFence> Rig::createFence() const {
    return create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
}

void Rig::fill(VkImage image, VkFormat format, Picture picture) const {
    if (format == VK_FORMAT_B8G8R8A8_UNORM || format == VK_FORMAT_B8G8R8A8_SRGB) {
        for (harness::Rgba8& pixel : picture.pixels) {
            std::swap(pixel[0], pixel[2]);
        }
    }
    const size_t sizeBytes = picture.pixels.size() * sizeof(harness::Rgba8);
    const auto buffer = create(
        vkCreateBuffer, vkDestroyBuffer,
        {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeBytes, .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT});
    VkMemoryRequirements needs = {};
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    const auto memory = create(vkAllocateMemory, vkFreeMemory,
                               {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size});
    check(vkBindBufferMemory(device, buffer, memory, 0), "bind memory");
    void* mapping = nullptr;
    check(vkMapMemory(device, memory, 0, sizeBytes, 0, &mapping), "map memory");
    std::memcpy(mapping, picture.pixels.data(), sizeBytes);

    const auto pool =
        create(vkCreateCommandPool, vkDestroyCommandPool, {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO});
    const VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vkAllocateCommandBuffers(device, &one, &commands), "allocate commands");
    recordFill(commands, buffer, image, {picture.width, picture.height, 1});
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    check(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE), "submit");
    check(vkQueueWaitIdle(queue), "wait for the queue");
}

VkSwapchainCreateInfoKHR swapchainInfo(VkSurfaceKHR surface, VkExtent2D extent, VkFormat format) {
    return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface,
            .minImageCount = 2,
            .imageFormat = format,
            .imageExtent = extent,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
            .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
            .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

Chain::Chain(const Rig& owner, const VkSwapchainCreateInfoKHR& info)
    : rig(owner), format(info.imageFormat), handle(rig.create(vkCreateSwapchainKHR, vkDestroySwapchainKHR, info)),
      images(info.minImageCount) {
    uint32_t imageCount = count(images);
    check(vkGetSwapchainImagesKHR(rig.device, handle, &imageCount, images.data()), "get the images");
}

VkResult Chain::acquire(uint64_t timeoutNanoseconds) {
    const Owned<VkFence> fence = rig.createFence();
    const VkResult result = vkAcquireNextImageKHR(rig.device, handle, timeoutNanoseconds, nullptr, fence, &index);
    return result == VK_SUCCESS ? vkWaitForFences(rig.device, 1, fence.pointer(), VK_TRUE, UINT64_MAX) : result;
}

VkResult Chain::present(VkSemaphore wait, VkFence done) const {
    const VkPresentRegionKHR region = {count(changes), changes.data()};
    VkPresentRegionsKHR regions = {VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &region};
    const VkSwapchainPresentFenceInfoEXT fence = {VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, &regions, 1,
                                                  &done};
    const VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .pNext = &fence,
                                   .waitSemaphoreCount = wait != VK_NULL_HANDLE ? 1U : 0U,
                                   .pWaitSemaphores = &wait,
                                   .swapchainCount = 1,
                                   .pSwapchains = handle.pointer(),
                                   .pImageIndices = &index};
    return vkQueuePresentKHR(rig.queue, &info);
}

void Chain::show(const Picture& picture) {
    check(acquire(), "acquire an image");
    rig.fill(images[index], format, picture);
    check(present(), "present");
    check(vkQueueWaitIdle(rig.queue), "wait for the queue");
}

} // namespace scoria::test
