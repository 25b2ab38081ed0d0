// What a physical device reports, other than features, extensions and formats.
#include "base/platform/free_memory.hpp"
#include "base/settings/strict.hpp"
#include "icd/instance/fields.hpp"
#include "icd/instance/instance.hpp"
#include "icd/instance/memory_types.hpp"
#include "icd/instance/properties.hpp"
#include "scoria/limits.hpp"

#include <array>
#include <vector>

namespace scoria {
namespace {

#define SCORIA_FIELD(Structure, member, flat)                                                                          \
    {StructureType<Structure>::kValue, offsetof(Structure, member), offsetof(Properties, flat),                        \
     sizeof(Structure::member), #flat},

constexpr Field kPropertyFields[] = {
#include "icd/generated/properties.inc"
};

constexpr std::array<VkQueueFamilyProperties, 1> kQueueFamilies = {
    {{VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT,
      kQueueCount,
      64,
      {1, 1, 1}}}};

/// Layouts change nothing in memory, so host copies take them all.
constexpr VkImageLayout kHostCopyLayouts[] = {VK_IMAGE_LAYOUT_GENERAL,
                                              VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                              VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
                                              VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
                                              VK_IMAGE_LAYOUT_PREINITIALIZED,
                                              VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                              VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
                                              VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR,
                                              VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT};

template <typename Structure>
void listHostCopyLayouts(void* chain) {
    if (auto* lists = findInChain<Structure>(chain)) {
        enumerate(kHostCopyLayouts, &lists->copySrcLayoutCount, lists->pCopySrcLayouts);
        enumerate(kHostCopyLayouts, &lists->copyDstLayoutCount, lists->pCopyDstLayouts);
    }
}

void writeQueueFamily(VkQueueFamilyProperties2& output, const VkQueueFamilyProperties& family) {
    output.queueFamilyProperties = family;
    if (auto* global = findInChain<VkQueueFamilyGlobalPriorityProperties>(output.pNext)) {
        *global = {global->sType,
                   global->pNext,
                   4,
                   {VK_QUEUE_GLOBAL_PRIORITY_LOW, VK_QUEUE_GLOBAL_PRIORITY_MEDIUM, VK_QUEUE_GLOBAL_PRIORITY_HIGH,
                    VK_QUEUE_GLOBAL_PRIORITY_REALTIME}};
    }
    if (auto* ownership = findInChain<VkQueueFamilyOwnershipTransferPropertiesKHR>(output.pNext)) {
        ownership->optimalImageTransferToQueueFamilies = 1;
    }
    if (auto* optimal = findInChain<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR>(output.pNext)) {
        optimal->optimalImageTransferGranularity = family.minImageTransferGranularity;
    }
}

/// A, B and the sum, which is also the result.
struct MatrixTypes {
    VkComponentTypeKHR a;
    VkComponentTypeKHR b;
    VkComponentTypeKHR sum;
    bool saturates = false;
};

std::vector<MatrixTypes> matrixTypes() {
    if (StrictSettings::fromEnvironment().subgroupSize != kLanes) {
        return {};
    }
    std::vector<MatrixTypes> rows = {
        {VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR}};
    for (const VkComponentTypeKHR type :
         {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT, VK_COMPONENT_TYPE_FLOAT8_E5M2_EXT}) {
        rows.insert(rows.end(),
                    {{type, type, VK_COMPONENT_TYPE_FLOAT32_KHR}, {type, type, VK_COMPONENT_TYPE_FLOAT16_KHR}});
    }
    for (const VkComponentTypeKHR sum : {VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_BFLOAT16_KHR}) {
        rows.push_back({VK_COMPONENT_TYPE_BFLOAT16_KHR, VK_COMPONENT_TYPE_BFLOAT16_KHR, sum});
    }
    // The CTS at 1.4.6.1 crashes if the list ends with a row that saturates.
    for (const bool saturates : {true, false}) {
        rows.push_back(
            {VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT32_KHR, saturates});
        rows.push_back(
            {VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT32_KHR, saturates});
    }
    return rows;
}

} // namespace

VkResult api::vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                                VkCooperativeMatrixPropertiesKHR* properties) {
    return enumerate(
        matrixTypes(), count, properties, [](VkCooperativeMatrixPropertiesKHR& output, const MatrixTypes& row) {
            output = {output.sType,  output.pNext,         kLanes, kLanes, kLanes, row.a, row.b, row.sum, row.sum,
                      row.saturates, VK_SCOPE_SUBGROUP_KHR};
        });
}

VkResult api::vkGetPhysicalDeviceCooperativeMatrixFlexibleDimensionsPropertiesNV(
    VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
    VkCooperativeMatrixFlexibleDimensionsPropertiesNV* properties) {
    return enumerate(
        matrixTypes(), count, properties,
        [](VkCooperativeMatrixFlexibleDimensionsPropertiesNV& output, const MatrixTypes& row) {
            output = {output.sType,  output.pNext,          kLanes, kLanes, kLanes, row.a, row.b, row.sum, row.sum,
                      row.saturates, VK_SCOPE_SUBGROUP_KHR, 0};
        });
}

VkResult api::vkGetPhysicalDeviceFragmentShadingRatesKHR(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                         VkPhysicalDeviceFragmentShadingRateKHR* rates) {
    static constexpr VkExtent2D kSizes[] = {{2, 2}, {2, 1}, {1, 2}, {1, 1}};
    return enumerate(kSizes, count, rates, [](VkPhysicalDeviceFragmentShadingRateKHR& output, const VkExtent2D& size) {
        output.sampleCounts = size.width * size.height == 1 ? ~0U : VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT;
        output.fragmentSize = size;
    });
}

void api::vkGetPhysicalDeviceProperties2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceProperties2* properties) {
    Properties all = deviceProperties();
    const Settings& settings = PhysicalDevice::from(physicalDevice)->instance.settings();
    if (settings.deviceType != DeviceType::Cpu) {
        all.core.deviceType = settings.deviceType == DeviceType::Integrated ? VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU
                                                                            : VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    }
    const auto [major, minor, subminor, patch] = settings.conformanceVersion;
    all.conformanceVersion = {major, minor, subminor, patch};
    properties->properties = all.core;
    fillChain(properties->pNext, kPropertyFields, &all);
    listHostCopyLayouts<VkPhysicalDeviceVulkan14Properties>(properties->pNext);
    listHostCopyLayouts<VkPhysicalDeviceHostImageCopyProperties>(properties->pNext);
    if (auto* layered = findInChain<VkPhysicalDeviceLayeredApiPropertiesListKHR>(properties->pNext)) {
        layered->layeredApiCount = 0;
    }
}

void api::vkGetPhysicalDeviceProperties(VkPhysicalDevice physicalDevice, VkPhysicalDeviceProperties* properties) {
    VkPhysicalDeviceProperties2 newest = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
    api::vkGetPhysicalDeviceProperties2(physicalDevice, &newest);
    *properties = newest.properties;
}

void api::vkGetPhysicalDeviceMultisamplePropertiesEXT(VkPhysicalDevice /*physicalDevice*/,
                                                      VkSampleCountFlagBits samples,
                                                      VkMultisamplePropertiesEXT* properties) {
    const Properties all = deviceProperties();
    const bool hasLocations = (all.sampleLocationSampleCounts & samples) != 0;
    properties->maxSampleLocationGridSize = hasLocations ? all.maxSampleLocationGridSize : VkExtent2D{};
}

void api::vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                    VkQueueFamilyProperties2* families) {
    enumerate(kQueueFamilies, count, families, writeQueueFamily);
}

void api::vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                   VkQueueFamilyProperties* families) {
    enumerate(kQueueFamilies, count, families);
}

void api::vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice /*physicalDevice*/,
                                              VkPhysicalDeviceMemoryProperties* properties) {
    constexpr VkMemoryPropertyFlags kFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                             VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    *properties = {2, {{kFlags, 0}, {kFlags, 0}}, 1, {{heapSizeBytes(), VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}}};
    if (const std::optional<uint32_t> incoherent = incoherentMemoryType()) {
        // As on many GPUs, ordinary memory is coherent or cached. Neither type then has to come before the other.
        properties->memoryTypeCount = kStrictMemoryType + 1;
        for (const uint32_t type : {kPrivateMemoryType, kStrictMemoryType}) {
            properties->memoryTypes[type] = {kFlags & ~(type == *incoherent ? VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                                                            : VK_MEMORY_PROPERTY_HOST_CACHED_BIT)};
        }
        properties->memoryTypes[kSparseMemoryType] = properties->memoryTypes[kPrivateMemoryType];
    }
}

void api::vkGetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physicalDevice,
                                               VkPhysicalDeviceMemoryProperties2* properties) {
    api::vkGetPhysicalDeviceMemoryProperties(physicalDevice, &properties->memoryProperties);
    if (auto* budget = findInChain<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(properties->pNext)) {
        const VkDeviceSize usage = heapUsageBytes();
        const VkDeviceSize room = std::min(freeMemoryBytes(""), heapSizeBytes());
        *budget = {budget->sType, budget->pNext, {std::clamp<VkDeviceSize>(usage + room, 1, heapSizeBytes())}, {usage}};
    }
}

void api::vkGetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice /*physicalDevice*/,
                                                      const VkPhysicalDeviceExternalBufferInfo* info,
                                                      VkExternalBufferProperties* properties) {
    properties->externalMemoryProperties =
        externalMemoryProperties(info->handleType, (info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0);
}

VkResult api::vkGetPhysicalDeviceToolProperties(VkPhysicalDevice /*physicalDevice*/, uint32_t* count,
                                                VkPhysicalDeviceToolProperties* /*tools*/) {
    *count = 0;
    return VK_SUCCESS;
}

} // namespace scoria
