#include "icd/instance/extensions.hpp"

#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

constexpr VkExtensionProperties kInstanceExtensions[] = {
#include "icd/generated/instance_extensions.inc"
};

constexpr VkExtensionProperties kDeviceExtensions[] = {
#include "icd/generated/device_extensions.inc"
};

} // namespace

std::span<const VkExtensionProperties> instanceExtensions() {
    return kInstanceExtensions;
}

std::span<const VkExtensionProperties> deviceExtensions() {
    return kDeviceExtensions;
}

ExtensionSet::ExtensionSet(std::span<const VkExtensionProperties> supported, std::span<const char* const> names) {
    for (const std::string_view name : names) {
        const auto found = std::find_if(supported.begin(), supported.end(),
                                        [&](const VkExtensionProperties& each) { return each.extensionName == name; });
        if (found == supported.end()) {
            throw Error(VK_ERROR_EXTENSION_NOT_PRESENT, "the extension " + std::string(name) + " is not supported");
        }
        names_.emplace_back(found->extensionName);
    }
}

bool ExtensionSet::contains(std::string_view name) const {
    return std::find(names_.begin(), names_.end(), name) != names_.end();
}

VkResult api::vkEnumerateInstanceExtensionProperties(const char* layer, uint32_t* count,
                                                     VkExtensionProperties* extensions) {
    return layer != nullptr ? VK_ERROR_LAYER_NOT_PRESENT : enumerate(kInstanceExtensions, count, extensions);
}

VkResult api::vkEnumerateDeviceExtensionProperties(VkPhysicalDevice physicalDevice, const char* layer, uint32_t* count,
                                                   VkExtensionProperties* extensions) {
    const Offer& offer = PhysicalDevice::from(physicalDevice)->instance.offer();
    return layer != nullptr ? VK_ERROR_LAYER_NOT_PRESENT : enumerate(offer.extensions(), count, extensions);
}

VkResult api::vkEnumerateInstanceLayerProperties(uint32_t* count, VkLayerProperties* /*layers*/) {
    *count = 0;
    return VK_SUCCESS;
}

VkResult api::vkEnumerateDeviceLayerProperties(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                               VkLayerProperties* layers) {
    return api::vkEnumerateInstanceLayerProperties(count, layers);
}

} // namespace scoria
