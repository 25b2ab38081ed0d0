#include "icd/wsi/swapchain.hpp"

#include "base/settings/trace.hpp"
#include "icd/device/queue.hpp"
#include "icd/sync/sync.hpp"

namespace scoria {
namespace {

/// The image that the specification says a swapchain's is equal to, so that an application can create an alias.
VkImageCreateInfo imageInfoOf(const VkSwapchainCreateInfoKHR& info) {
    const bool isMutable = (info.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0;
    return {.flags = isMutable ? VkImageCreateFlags{VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT} : 0,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = info.imageFormat,
            .extent = {info.imageExtent.width, info.imageExtent.height, 1},
            .mipLevels = 1,
            .arrayLayers = info.imageArrayLayers,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .tiling = VK_IMAGE_TILING_OPTIMAL,
            .usage = info.imageUsage};
}

void signalAcquired(Monitor& monitor, VkSemaphore semaphoreHandle, VkFence fenceHandle) {
    if (Semaphore* semaphore = Semaphore::from(semaphoreHandle)) {
        signalFromHost(monitor, semaphore->addSignal());
    }
    if (Fence* fence = Fence::from(fenceHandle)) {
        signalFromHost(monitor, fence->signalPoint());
    }
}

/// Empty if the whole image may have changed.
std::span<const VkRectLayerKHR> changesOf(const VkPresentInfoKHR& info, uint32_t swapchain) {
    const auto* regions = findInChain<VkPresentRegionsKHR>(info.pNext);
    if (regions == nullptr || regions->pRegions == nullptr || regions->pRegions[swapchain].pRectangles == nullptr) {
        return {};
    }
    return {regions->pRegions[swapchain].pRectangles, regions->pRegions[swapchain].rectangleCount};
}

/// The waits happen and the fences are signalled even for a swapchain that is out of date.
Submission lower(const VkPresentInfoKHR& info) {
    Submission submission;
    for (VkSemaphore handle : std::span(info.pWaitSemaphores, info.waitSemaphoreCount)) {
        submission.waits.push_back(Semaphore::from(handle)->addWait());
    }
    const auto* modes = findInChain<VkSwapchainPresentModeInfoKHR>(info.pNext);
    for (uint32_t index = 0; index < info.swapchainCount; ++index) {
        const auto mode = modes != nullptr ? std::optional(modes->pPresentModes[index]) : std::nullopt;
        Swapchain::from(info.pSwapchains[index])
            ->present(info.pImageIndices[index], mode, changesOf(info, index), submission);
    }
    if (const auto* fences = findInChain<VkSwapchainPresentFenceInfoKHR>(info.pNext)) {
        for (VkFence handle : std::span(fences->pFences, fences->swapchainCount)) {
            if (Fence* fence = Fence::from(handle)) {
                submission.signals.push_back(fence->signalPoint());
            }
        }
    }
    return submission;
}

} // namespace

Swapchain::Slot::Slot(const VkImageCreateInfo& info) : image(info), memory("scoria swapchain", image.sizeBytes()) {
    image.bind(memory.address());
}

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : device_(device), window_(WindowSurface::from(info.surface)->window), claim_(window_->identity()),
      extent_(info.imageExtent), mode_(info.presentMode) {
    const std::span<const VkFormat> formats = window_->traits().formats;
    if (std::find(formats.begin(), formats.end(), info.imageFormat) == formats.end() || !window_->canPresent()) {
        throw Error(VK_ERROR_INITIALIZATION_FAILED,
                    "the surface cannot show format " + std::to_string(info.imageFormat));
    }
    requireRange("swapchain images", 0, info.minImageCount, kMaxSwapchainImages);
    presenter_ = window_->createPresenter(info);
    for (uint32_t index = 0; index < info.minImageCount; ++index) {
        slots_.push_back(std::make_unique<Slot>(imageInfoOf(info)));
        presenter_->addImage(slots_.back()->memory);
    }
}

Swapchain::~Swapchain() {
    waitUntilShown();
}

Swapchain::Slot& Swapchain::slot(uint32_t index) const {
    requireRange("swapchain images", index, 1, slots_.size());
    return *slots_[index];
}

std::vector<VkImage> Swapchain::images() const {
    std::vector<VkImage> handles;
    for (const std::unique_ptr<Slot>& each : slots_) {
        handles.push_back(each->image.handle());
    }
    return handles;
}

std::byte* Swapchain::imageAddress(uint32_t index, VkDeviceSize sizeBytes) const {
    requireRange("bytes of a swapchain image", 0, sizeBytes, slot(index).image.sizeBytes());
    return slot(index).memory.address();
}

VkResult Swapchain::checkWindow() {
    try {
        const VkExtent2D current = status_ == VK_SUCCESS ? window_->extent().value_or(extent_) : extent_;
        if (current.width != extent_.width || current.height != extent_.height) {
            status_ = VK_ERROR_OUT_OF_DATE_KHR;
        }
    } catch (const Error&) {
        status_ = reportCurrentException(&device_.instance().messengers());
    }
    return status_;
}

VkResult Swapchain::acquire(uint64_t timeoutNanoseconds, uint32_t& index) {
    if (checkWindow() != VK_SUCCESS) {
        return status_;
    }
    if (!claim_) {
        return VK_ERROR_OUT_OF_DATE_KHR;
    }
    const auto findFree = [&] {
        for (size_t step = 0; step < slots_.size(); ++step) {
            index = (nextIndex_ + step) % slots_.size();
            if (!slots_[index]->isAcquired && !slots_[index]->isQueued()) {
                return true;
            }
        }
        return false;
    };
    const VkResult result = toResult(device_.monitor().wait(findFree, timeoutNanoseconds));
    if (result == VK_SUCCESS) {
        slots_[index]->isAcquired = true;
        nextIndex_ = index + 1;
    }
    return result == VK_TIMEOUT && timeoutNanoseconds == 0 ? VK_NOT_READY : result;
}

void Swapchain::present(uint32_t index, std::optional<VkPresentModeKHR> newMode,
                        std::span<const VkRectLayerKHR> changes, Submission& submission) {
    Slot& presented = slot(index);
    mode_ = newMode.value_or(mode_);
    if (checkWindow() == VK_SUCCESS) {
        PresentRequest request = {index, mode_, {changes.begin(), changes.end()}};
        submission.afterCommands = [this, request = std::move(request), earlier = std::move(submission.afterCommands)] {
            if (earlier) {
                earlier();
            }
            show(request);
        };
    }
    submission.signals.push_back({presented.shown, ++presented.presented});
    presented.isAcquired = false;
}

void Swapchain::waitUntilShown() const {
    device_.monitor().wait(
        [&] { return std::none_of(slots_.begin(), slots_.end(), [](const auto& each) { return each->isQueued(); }); });
}

void Swapchain::show(const PresentRequest& request) {
    const TraceSpan span("present");
    const Surface pixels = slots_[request.index]->image.storage().surface({.extent = kWholeLevel});
    try {
        device_.instance().frameWriter().write(pixels);
    } catch (const std::runtime_error& error) {
        device_.instance().messengers().reportError(error.what());
    }
    try {
        const std::scoped_lock lock(presenterMutex_);
        // A present that succeeded is shown even if the window has been resized since.
        if (status_ == VK_SUCCESS || status_ == VK_ERROR_OUT_OF_DATE_KHR) {
            presenter_->show(pixels, request);
        }
    } catch (const Error&) {
        status_ = reportCurrentException(&device_.instance().messengers());
    }
}

VkResult api::vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                   const VkAllocationCallbacks* callbacks, VkSwapchainKHR* swapchain) {
    if (Swapchain* old = Swapchain::from(info->oldSwapchain)) {
        old->retire();
    }
    return createObject<Swapchain>(device, callbacks, swapchain, *Device::from(device), *info);
}

void api::vkDestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* callbacks) {
    destroyObject<Swapchain>(device, swapchain, callbacks);
}

VkResult api::vkGetSwapchainImagesKHR(VkDevice /*device*/, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images) {
    return enumerate(Swapchain::from(swapchain)->images(), count, images);
}

VkResult api::vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeoutNanoseconds,
                                    VkSemaphore semaphore, VkFence fence, uint32_t* index) {
    uint32_t found = 0;
    const VkResult result = Swapchain::from(swapchain)->acquire(timeoutNanoseconds, found);
    if (result == VK_SUCCESS) {
        *index = found;
        signalAcquired(Device::from(device)->monitor(), semaphore, fence);
    }
    return result;
}

VkResult api::vkAcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
    return api::vkAcquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

VkResult api::vkReleaseSwapchainImagesKHR(VkDevice /*device*/, const VkReleaseSwapchainImagesInfoKHR* info) {
    for (const uint32_t index : std::span(info->pImageIndices, info->imageIndexCount)) {
        Swapchain::from(info->swapchain)->release(index);
    }
    return VK_SUCCESS;
}

/// The metadata is a hint to a display's tone mapping. No surface has an HDR colour space, so none has a use for it.
void api::vkSetHdrMetadataEXT(VkDevice /*device*/, uint32_t /*count*/, const VkSwapchainKHR* /*swapchains*/,
                              const VkHdrMetadataEXT* /*metadata*/) {}

VkResult api::vkQueuePresentKHR(VkQueue handle, const VkPresentInfoKHR* info) {
    Queue& queue = *Queue::from(handle);
    Monitor& monitor = queue.device.monitor();
    try {
        queue.submissions.submit(lower(*info));
    } catch (const std::exception& error) {
        // Some images may already count as queued, and would never be free again.
        monitor.loseDevice(std::string("cannot present: ") + error.what());
    }
    VkResult overall = VK_SUCCESS;
    for (uint32_t index = 0; index < info->swapchainCount; ++index) {
        const Swapchain& swapchain = *Swapchain::from(info->pSwapchains[index]);
        const bool mustWait = swapchain.showsWithinCall() || monitor.isFailing();
        if (mustWait) {
            swapchain.waitUntilShown();
        }
        const VkResult result = monitor.isLost() ? VK_ERROR_DEVICE_LOST : swapchain.status();
        if (info->pResults != nullptr) {
            info->pResults[index] = result;
        }
        overall = overall == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST ? result : overall;
    }
    return overall;
}

} // namespace scoria
