// VK_EXT_headless_surface: a window of any size that nobody sees.
#include "icd/wsi/window_surface.hpp"

namespace scoria {
namespace {

constexpr VkFormat kFormats[] = {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,
                                 VK_FORMAT_R8G8B8A8_UNORM};

class HeadlessPresenter : public Presenter {
public:
    void show(const Surface& /*pixels*/, const PresentRequest& /*request*/) override {}
};

class HeadlessWindow : public NativeWindow {
public:
    HeadlessWindow() : NativeWindow({kFormats, kAllPresentModes}) {}

    [[nodiscard]] std::string identity() const override {
        return "headless " + std::to_string(reinterpret_cast<uintptr_t>(this));
    }

    [[nodiscard]] std::unique_ptr<Presenter> createPresenter(const VkSwapchainCreateInfoKHR& /*info*/) const override {
        return std::make_unique<HeadlessPresenter>();
    }
};

} // namespace

VkResult api::vkCreateHeadlessSurfaceEXT(VkInstance instance, const VkHeadlessSurfaceCreateInfoEXT* /*info*/,
                                         const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return createObject<WindowSurface>(instance, callbacks, surface, std::make_shared<HeadlessWindow>());
}

} // namespace scoria
