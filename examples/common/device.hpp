// A Vulkan instance, device and queue, opened through the system's loader on the first driver that it finds.
// Everything in this harness throws std::runtime_error when Vulkan reports an error.
#pragma once

#include <vulkan/vulkan.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace scoria::harness {

/// Throws unless `result` is VK_SUCCESS.
void check(VkResult result, const char* action);

/// The size of a container, as the type that Vulkan counts in.
template <typename Container>
uint32_t count(const Container& container) {
    return static_cast<uint32_t>(std::size(container));
}

/// Owns one Vulkan object, and converts to its handle.
template <typename Handle>
class Owned {
public:
    Owned() = default;
    Owned(Handle handle, std::function<void(Handle)> destroy) : handle_(handle), destroy_(std::move(destroy)) {}
    Owned(Owned&& other) noexcept { swap(other); }
    Owned& operator=(Owned&& other) noexcept {
        swap(other);
        return *this;
    }
    ~Owned() {
        if (handle_ != VK_NULL_HANDLE) {
            destroy_(handle_);
        }
    }

    operator Handle() const { return handle_; }
    /// The handle as an array of one.
    const Handle* pointer() const { return &handle_; }

private:
    void swap(Owned& other) noexcept {
        std::swap(handle_, other.handle_);
        std::swap(destroy_, other.destroy_);
    }

    Handle handle_ = VK_NULL_HANDLE;
    std::function<void(Handle)> destroy_;
};

/// A device extension, and the feature structure that turns on what is wanted of it.
struct Extension {
    Extension(const char* extensionName) : name(extensionName) {}
    template <typename Features>
    Extension(const char* extensionName, const Features& wanted)
        : name(extensionName), features(sizeof wanted / sizeof(uint64_t)) {
        std::memcpy(features.data(), &wanted, sizeof wanted);
    }

    const char* name;
    std::vector<uint64_t> features;
};

struct DeviceOptions {
    uint32_t apiVersion = VK_API_VERSION_1_3;
    /// Those that the driver lacks are left out: ask Device::has.
    std::vector<Extension> extensions;
    /// Every other core feature that the driver has is always on.
    bool robustAccess = false;
    /// If set, the validation layer is on, and its warnings and errors come here.
    std::function<void(const char* message)> onValidationMessage;
    /// For the instance, and so for all that is made from it.
    const VkAllocationCallbacks* allocator = nullptr;
    /// `Device::queue` is the first, and vkGetDeviceQueue has the others, in family 0.
    uint32_t queueCount = 1;
};

/// The Vulkan version that the installed validation layer was written for, or 0 if there is none.
uint32_t validationLayerVersion();

class Device {
public:
    explicit Device(DeviceOptions options = {});
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;

    operator VkDevice() const { return device_; }
    VkInstance instance() const { return instance_; }
    VkPhysicalDevice physical() const { return physical_; }
    VkQueue queue() const { return queue_; }
    const VkPhysicalDeviceProperties& properties() const { return properties_; }
    bool has(std::string_view extension) const;

    /// Looks up a command that the loader may be too old to export.
    template <typename Function>
    Function function(const char* name) const {
        return reinterpret_cast<Function>(findFunction(name));
    }

    /// Fills a structure that extends VkPhysicalDeviceProperties2.
    template <typename Properties>
    Properties query(VkStructureType type) const {
        Properties wanted{type};
        VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &wanted};
        vkGetPhysicalDeviceProperties2(physical_, &all);
        return wanted;
    }

    /// Creates any object, as in `device.create(vkCreateFence, vkDestroyFence, {.sType = ...})`.
    template <typename Handle, typename Info>
    Owned<Handle> create(VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                         void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) const {
        Handle handle = VK_NULL_HANDLE;
        check(make(device_, &info, nullptr, &handle), "create an object");
        return own(handle, destroy);
    }

    template <typename Handle>
    Owned<Handle> own(Handle handle, void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*)) const {
        return {handle, [device = VkDevice{device_}, destroy](Handle owned) { destroy(device, owned, nullptr); }};
    }

    /// Host-visible, coherent memory. `next` extends VkMemoryAllocateInfo.
    Owned<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements, const void* next = nullptr) const;
    Owned<VkCommandBuffer> allocateCommands(VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY) const;

    /// Records commands, submits them, and waits until the host can read what they wrote.
    void run(const std::function<void(VkCommandBuffer)>& record) const;

private:
    void createInstance();
    void createDevice();
    PFN_vkVoidFunction findFunction(const char* name) const;

    DeviceOptions options_;
    Owned<VkInstance> instance_;
    Owned<VkDebugUtilsMessengerEXT> messenger_;
    VkPhysicalDevice physical_ = VK_NULL_HANDLE;
    VkPhysicalDeviceProperties properties_{};
    Owned<VkDevice> device_;
    VkQueue queue_ = VK_NULL_HANDLE;
    Owned<VkCommandPool> pool_;
    Owned<VkCommandBuffer> commands_;
    Owned<VkFence> fence_;
};

/// Orders everything before it against everything after it, reads by the host included.
void barrier(VkCommandBuffer commands);

} // namespace scoria::harness
