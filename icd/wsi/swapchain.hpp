// VkSwapchainKHR. An image is free, held by the application, or waiting on a queue to be shown. Only a free one is
// acquired, so its semaphore and fence are signalled at once.
#pragma once

#include "base/platform/shared_memory.hpp"
#include "icd/image/image.hpp"
#include "icd/wsi/window_claim.hpp"
#include "icd/wsi/window_surface.hpp"
#include "src/queue/submission_queue.hpp"

namespace scoria {

class Device;

class Swapchain : public Object<Swapchain, VkSwapchainKHR> {
public:
    Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);
    /// Waits for the images that are still to be shown.
    ~Swapchain();

    [[nodiscard]] std::vector<VkImage> images() const;
    /// Throws Error unless the image has so many bytes.
    [[nodiscard]] std::byte* imageAddress(uint32_t index, VkDeviceSize sizeBytes) const;
    /// VK_SUCCESS, or why no more images can be acquired or presented. A failure lasts.
    [[nodiscard]] VkResult status() const { return status_; }
    [[nodiscard]] bool showsWithinCall() const { return window_->traits().showsWithinCall; }
    /// Images that were acquired before this can still be presented.
    void retire() { claim_.reset(); }

    VkResult acquire(uint64_t timeoutNanoseconds, uint32_t& index);
    void release(uint32_t index) { slot(index).isAcquired = false; }
    /// Adds to a submission the work that shows an image and then frees it. A new mode lasts until the next.
    /// It only frees the image if the status has turned to a failure.
    void present(uint32_t index, std::optional<VkPresentModeKHR> newMode, std::span<const VkRectLayerKHR> changes,
                 Submission& submission);
    /// Also returns when the device is lost.
    void waitUntilShown() const;

private:
    struct Slot {
        explicit Slot(const VkImageCreateInfo& info);

        [[nodiscard]] bool isQueued() const { return shown->value() != presented; }

        Image image;
        SharedMemory memory;
        bool isAcquired = false;
        uint64_t presented = 0;
        std::shared_ptr<Payload> shown = std::make_shared<Payload>(0, 0);
    };

    [[nodiscard]] Slot& slot(uint32_t index) const;
    /// Asks the window whether it still suits the swapchain, and gives the status.
    VkResult checkWindow();
    void show(const PresentRequest& request);

    Device& device_;
    std::shared_ptr<const NativeWindow> window_;
    std::optional<WindowClaim> claim_; ///< Empty once the swapchain is retired.
    VkExtent2D extent_;
    VkPresentModeKHR mode_;
    std::vector<std::unique_ptr<Slot>> slots_;
    std::mutex presenterMutex_; ///< Two queues may each be showing an image.
    std::unique_ptr<Presenter> presenter_;
    uint32_t nextIndex_ = 0;
    std::atomic<VkResult> status_ = VK_SUCCESS;
};

} // namespace scoria
