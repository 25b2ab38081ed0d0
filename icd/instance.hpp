// VkInstance, with its one physical device and the application's debug messengers.
#pragma once

#include "icd/extensions.hpp"
#include "icd/object.hpp"
#include "icd/offer.hpp"
#include "icd/wsi/frame_writer.hpp"
#include "scoria/settings.hpp"

#include <mutex>

namespace scoria {

struct PhysicalDevice : Object<PhysicalDevice, VkPhysicalDevice> {
    explicit PhysicalDevice(Instance& owner) : instance(owner) {}

    Instance& instance;
};

class Instance : public Object<Instance, VkInstance> {
public:
    static constexpr VkSystemAllocationScope kScope = VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE;

    Instance(const VkInstanceCreateInfo& info, const Allocator& allocator);

    [[nodiscard]] const Allocator& allocator() const { return allocator_; }
    [[nodiscard]] const Settings& settings() const { return settings_; }
    /// The version that the application asked for.
    [[nodiscard]] uint32_t apiVersion() const { return apiVersion_; }
    [[nodiscard]] const ExtensionSet& extensions() const { return extensions_; }
    [[nodiscard]] const Offer& offer() const { return offer_; }
    PhysicalDevice& physicalDevice() { return physicalDevice_; }
    FrameWriter& frameWriter() { return frameWriter_; }

    void addMessenger(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
    void removeMessenger(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
    void sendToMessengers(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT& data);
    /// Writes one line to standard error, and sends it to the messengers. Safe to call from any thread.
    void reportError(const std::string& message);

private:
    Allocator allocator_;
    Settings settings_;
    uint32_t apiVersion_;
    ExtensionSet extensions_;
    Offer offer_;
    PhysicalDevice physicalDevice_;
    FrameWriter frameWriter_;
    std::mutex messengersMutex_;
    std::vector<const VkDebugUtilsMessengerCreateInfoEXT*> messengers_;
};

} // namespace scoria
