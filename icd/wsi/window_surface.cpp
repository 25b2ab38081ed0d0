#include "icd/wsi/window_surface.hpp"

#include "scoria/limits.hpp"

#include <array>

namespace scoria {
namespace {

constexpr VkExtent2D kLargestExtent = {kMaxImageExtent, kMaxImageExtent};
constexpr VkExtent2D kChosenBySwapchain = {UINT32_MAX, UINT32_MAX};
constexpr VkImageUsageFlags kUsages = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                      VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                      VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;

const NativeWindow& windowOf(VkSurfaceKHR surface) {
    return *WindowSurface::from(surface)->window;
}

/// An image's bytes reach the window as they are, which is all that the pass-through colour space promises.
std::vector<VkSurfaceFormatKHR> formatsOf(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface) {
    std::vector<VkSurfaceFormatKHR> formats;
    const auto addAllIn = [&](VkColorSpaceKHR space) {
        for (const VkFormat format : windowOf(surface).traits().formats) {
            formats.push_back({format, space});
        }
    };
    addAllIn(VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    const Instance& instance = PhysicalDevice::from(physicalDevice)->instance;
    if (instance.extensions().contains(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME)) {
        addAllIn(VK_COLOR_SPACE_PASS_THROUGH_EXT);
    }
    return formats;
}

/// A swapchain can change between any two modes. The one asked about comes first, so that a short list has it.
void listCompatibleModes(const NativeWindow& window, const VkSurfacePresentModeKHR* asked,
                         VkSurfacePresentModeCompatibilityKHR& compatibility) {
    std::vector<VkPresentModeKHR> modes(window.traits().modes.begin(), window.traits().modes.end());
    if (asked != nullptr) {
        std::partition(modes.begin(), modes.end(), [&](VkPresentModeKHR mode) { return mode == asked->presentMode; });
    }
    enumerate(modes, &compatibility.presentModeCount, compatibility.pPresentModes);
}

} // namespace

void api::vkDestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* callbacks) {
    destroyObject<WindowSurface>(instance, surface, callbacks);
}

VkResult api::vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t /*family*/,
                                                   VkSurfaceKHR surface, VkBool32* supported) {
    *supported = windowOf(surface).canPresent() ? VK_TRUE : VK_FALSE;
    return VK_SUCCESS;
}

VkResult api::vkGetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice /*physicalDevice*/, VkSurfaceKHR surface,
                                                        VkSurfaceCapabilitiesKHR* capabilities) {
    const std::optional<VkExtent2D> extent = windowOf(surface).extent();
    *capabilities = {.minImageCount = 2,
                     .maxImageCount = kMaxSwapchainImages,
                     .currentExtent = extent.value_or(kChosenBySwapchain),
                     .minImageExtent = extent.value_or(VkExtent2D{1, 1}),
                     .maxImageExtent = extent.value_or(kLargestExtent),
                     .maxImageArrayLayers = 1,
                     .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                     .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                     .supportedCompositeAlpha = windowOf(surface).compositeAlphas(),
                     .supportedUsageFlags = kUsages};
    return VK_SUCCESS;
}

VkResult api::vkGetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physicalDevice,
                                                         const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                         VkSurfaceCapabilities2KHR* capabilities) {
    VkSurfaceCapabilitiesKHR& core = capabilities->surfaceCapabilities;
    api::vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physicalDevice, info->surface, &core);
    if (auto* scaling = findInChain<VkSurfacePresentScalingCapabilitiesKHR>(capabilities->pNext)) {
        *scaling = {.sType = scaling->sType,
                    .pNext = scaling->pNext,
                    .minScaledImageExtent = core.minImageExtent,
                    .maxScaledImageExtent = core.maxImageExtent};
    }
    if (auto* protection = findInChain<VkSurfaceProtectedCapabilitiesKHR>(capabilities->pNext)) {
        protection->supportsProtected = VK_FALSE;
    }
    if (auto* flags = findInChain<VkSwapchainFlagsSurfaceCapabilitiesEXT>(capabilities->pNext)) {
        flags->swapchainSupportedFlags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR |
                                         VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR |
                                         VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
    }
    if (auto* compatibility = findInChain<VkSurfacePresentModeCompatibilityKHR>(capabilities->pNext)) {
        listCompatibleModes(windowOf(info->surface), findInChain<VkSurfacePresentModeKHR>(info->pNext), *compatibility);
    }
    return VK_SUCCESS;
}

VkResult api::vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physicalDevice, VkSurfaceKHR surface,
                                                   uint32_t* count, VkSurfaceFormatKHR* formats) {
    return enumerate(formatsOf(physicalDevice, surface), count, formats);
}

VkResult api::vkGetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice physicalDevice,
                                                    const VkPhysicalDeviceSurfaceInfo2KHR* info, uint32_t* count,
                                                    VkSurfaceFormat2KHR* formats) {
    return enumerate(formatsOf(physicalDevice, info->surface), count, formats,
                     [](VkSurfaceFormat2KHR& to, VkSurfaceFormatKHR format) { to.surfaceFormat = format; });
}

VkResult api::vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice /*physicalDevice*/, VkSurfaceKHR surface,
                                                        uint32_t* count, VkPresentModeKHR* modes) {
    return enumerate(windowOf(surface).traits().modes, count, modes);
}

VkResult api::vkGetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice /*physicalDevice*/, VkSurfaceKHR surface,
                                                      uint32_t* count, VkRect2D* rectangles) {
    const VkRect2D whole = {.extent = windowOf(surface).extent().value_or(kLargestExtent)};
    return enumerate(std::array{whole}, count, rectangles);
}

VkResult api::vkGetDeviceGroupPresentCapabilitiesKHR(VkDevice /*device*/,
                                                     VkDeviceGroupPresentCapabilitiesKHR* capabilities) {
    *capabilities = {capabilities->sType, capabilities->pNext, {1}, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR};
    return VK_SUCCESS;
}

VkResult api::vkGetDeviceGroupSurfacePresentModesKHR(VkDevice /*device*/, VkSurfaceKHR /*surface*/,
                                                     VkDeviceGroupPresentModeFlagsKHR* modes) {
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

} // namespace scoria
