#include "icd/instance/features.hpp"

#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

constexpr Features kSupported = [] {
    Features features = {};
#define SCORIA_FEATURE(member) features.member = VK_TRUE;
#include "icd/generated/supported_features.inc"
    return features;
}();

#define SCORIA_MEMBER(member)                                                                                          \
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, offsetof(VkPhysicalDeviceFeatures2, features.member),               \
     offsetof(Features, core.member), sizeof(VkBool32), #member},
#define SCORIA_FIELD(Structure, member, flat)                                                                          \
    {StructureType<Structure>::kValue, offsetof(Structure, member), offsetof(Features, flat), sizeof(VkBool32), #flat},

constexpr Field kFields[] = {
#include "icd/generated/core_features.inc"
#include "icd/generated/features.inc"
};

void enable(Features& features, const Field& field) {
    *reinterpret_cast<VkBool32*>(reinterpret_cast<std::byte*>(&features) + field.flatOffsetBytes) = VK_TRUE;
}

bool isOffered(const Field& feature, const Offer& offer) {
    return isSupported(feature) && !offer.withholds(feature.name);
}

Features offeredFeatures(VkPhysicalDevice physicalDevice) {
    const Offer& offer = PhysicalDevice::from(physicalDevice)->instance.offer();
    Features features = {};
    for (const Field& field : kFields) {
        if (isOffered(field, offer)) {
            enable(features, field);
        }
    }
    return features;
}

void enableRequested(Features& features, const VkBaseInStructure& structure, const Offer& offer) {
    const auto* bytes = reinterpret_cast<const std::byte*>(&structure);
    for (const Field& field : kFields) {
        if (field.structure != structure.sType || *reinterpret_cast<const VkBool32*>(bytes + field.offsetBytes) == 0) {
            continue;
        }
        if (!isOffered(field, offer)) {
            throw Error(VK_ERROR_FEATURE_NOT_PRESENT, std::string("the feature ") + field.name + " is not supported");
        }
        enable(features, field);
    }
}

} // namespace

std::span<const Field> featureFields() {
    return kFields;
}

bool isSupported(const Field& feature) {
    return readUnaligned<VkBool32>(&kSupported, feature.flatOffsetBytes) != VK_FALSE;
}

Features requestedFeatures(const VkDeviceCreateInfo& info, const Offer& offer) {
    const VkPhysicalDeviceFeatures2 core = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, const_cast<void*>(info.pNext),
                                            info.pEnabledFeatures != nullptr ? *info.pEnabledFeatures
                                                                             : VkPhysicalDeviceFeatures{}};
    Features features = {};
    for (const auto* link = reinterpret_cast<const VkBaseInStructure*>(&core); link != nullptr; link = link->pNext) {
        enableRequested(features, *link, offer);
    }
    return features;
}

void api::vkGetPhysicalDeviceFeatures2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures2* features) {
    const Features offered = offeredFeatures(physicalDevice);
    fillChain(features, kFields, &offered);
}

void api::vkGetPhysicalDeviceFeatures(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures* features) {
    *features = offeredFeatures(physicalDevice).core;
}

} // namespace scoria
