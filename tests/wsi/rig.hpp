// What the presentation tests share: a device with every surface extension, and swapchains of known pictures.
#pragma once

#include "common/device.hpp"
#include "common/picture.hpp"

namespace scoria::test {

using harness::Owned;
using harness::Picture;

/// Opaque. Its pixels differ with their place and with the seed.
Picture pattern(VkExtent2D extent, uint8_t seed);
bool isSame(const Picture& first, const Picture& second);

struct Rig {
    Rig();

    template <typename Info>
    Owned<VkSurfaceKHR> createSurface(VkResult (*create)(VkInstance, const Info*, const VkAllocationCallbacks*,
                                                         VkSurfaceKHR*),
                                      const Info& info) const {
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        harness::check(create(instance, &info, nullptr, &surface), "create a surface");
        return {surface, [this](VkSurfaceKHR owned) { vkDestroySurfaceKHR(instance, owned, nullptr); }};
    }

    template <typename Handle, typename Info>
    Owned<Handle> create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                         void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) const {
        Handle handle = VK_NULL_HANDLE;
        harness::check(make(device, &info, nullptr, &handle), "create an object");
        return {handle, [this, destroy](Handle owned) { destroy(device, owned, nullptr); }};
    }

    /// What vkCreateSwapchainKHR gives. The swapchain is destroyed at once.
    [[nodiscard]] VkResult trySwapchain(const VkSwapchainCreateInfoKHR& info) const;
    [[nodiscard]] Owned<VkFence> createFence() const;
    /// Leaves the image ready to present.
    void fill(VkImage image, VkFormat format, Picture picture) const;

    std::vector<std::string> errors; ///< What the driver sent through debug utils.
    Owned<VkInstance> instance;
    Owned<VkDebugUtilsMessengerEXT> messenger;
    VkPhysicalDevice physical = VK_NULL_HANDLE;
    Owned<VkDevice> device;
    VkQueue queue = VK_NULL_HANDLE;
};

/// Two images.
VkSwapchainCreateInfoKHR swapchainInfo(VkSurfaceKHR surface, VkExtent2D extent,
                                       VkFormat format = VK_FORMAT_B8G8R8A8_UNORM);

struct Chain {
    Chain(const Rig& owner, const VkSwapchainCreateInfoKHR& info);

    /// Waits for the image's fence too.
    VkResult acquire(uint64_t timeoutNanoseconds = UINT64_MAX);
    /// Presents the image that was acquired last.
    VkResult present(VkSemaphore wait = VK_NULL_HANDLE, VkFence done = VK_NULL_HANDLE) const;
    /// Acquires, fills and presents an image, and waits until it is shown.
    void show(const Picture& picture);

    const Rig& rig;
    VkFormat format;
    Owned<VkSwapchainKHR> handle;
    std::vector<VkImage> images;
    uint32_t index = 0;
    std::vector<VkRectLayerKHR> changes; ///< Given with each present.
};

} // namespace scoria::test
