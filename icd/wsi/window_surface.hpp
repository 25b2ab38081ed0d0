// VkSurfaceKHR, and what each window system implements for it. A window or a server that is gone is an Error with
// VK_ERROR_SURFACE_LOST_KHR.
#pragma once

#include "icd/instance/instance.hpp"

#include <optional>

namespace scoria {

class SharedMemory;
struct Surface;

inline constexpr uint32_t kMaxSwapchainImages = 32;

/// What the application asked of one present.
struct PresentRequest {
    uint32_t index = 0;
    VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
    /// All that differs from the image before. Empty if any pixel may. The rest of the image is valid too.
    std::vector<VkRectLayerKHR> changes;
};

/// Takes one swapchain's images to its window.
class Presenter {
public:
    virtual ~Presenter() = default;

    /// Called for each image in turn, before any is shown.
    virtual void addImage(const SharedMemory& /*memory*/) {}
    /// Runs on a queue's thread. The image may be drawn to again once this returns.
    virtual void show(const Surface& pixels, const PresentRequest& request) = 0;
};

struct WindowTraits {
    std::span<const VkFormat> formats;
    std::span<const VkPresentModeKHR> modes;
    /// Whether an image must be shown before vkQueuePresentKHR returns.
    bool showsWithinCall = false;
};

inline constexpr VkFormat kBlueFirstFormats[] = {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM};
inline constexpr VkPresentModeKHR kAllPresentModes[] = {VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                                        VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR};

class NativeWindow {
public:
    explicit NativeWindow(const WindowTraits& traits) : traits_(traits) {}
    virtual ~NativeWindow() = default;

    [[nodiscard]] const WindowTraits& traits() const { return traits_; }
    /// The same for all surfaces of one window, and for no others.
    [[nodiscard]] virtual std::string identity() const = 0;
    [[nodiscard]] virtual bool canPresent() const { return true; }
    /// Empty if the window takes the size of its swapchain.
    [[nodiscard]] virtual std::optional<VkExtent2D> extent() const { return std::nullopt; }
    [[nodiscard]] virtual VkCompositeAlphaFlagsKHR compositeAlphas() const {
        return VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    }
    [[nodiscard]] virtual std::unique_ptr<Presenter> createPresenter(const VkSwapchainCreateInfoKHR& info) const = 0;

private:
    WindowTraits traits_;
};

struct WindowSurface : Object<WindowSurface, VkSurfaceKHR> {
    explicit WindowSurface(std::shared_ptr<const NativeWindow> native) : window(std::move(native)) {}

    std::shared_ptr<const NativeWindow> window;
};

} // namespace scoria
